<?xml version="1.0" encoding="UTF-8"?>
<!--
  k4-n4-full with a fifth LUT in each cluster, which the base design leaves empty. The cluster is
  that of DeHon and Mehta (2013), Section V-B.
-->
<architecture>
  <layout auto="1" />

  <typelist>
    <io capacity="4" t_inpad="24e-12" t_outpad="24e-12">
      <fc_in type="full" />
      <fc_out type="full" />
    </io>

    <type name=".clb">
      <gridlocations>
        <loc type="fill" priority="1" />
      </gridlocations>
      <subblocks max_subblocks="4" max_subblock_inputs="4">
        <timing>
          <T_comb>
            <trow>24e-12</trow>
            <trow>24e-12</trow>
            <trow>24e-12</trow>
            <trow>24e-12</trow>
          </T_comb>
          <T_seq_in><trow>12e-12</trow></T_seq_in>
          <T_seq_out><trow>24e-12</trow></T_seq_out>
        </timing>
      </subblocks>

      <!-- A minus sign makes a pin a spare. The spare output brings the fifth LUT with it. -->
      <pinclasses>
        <class type="in">0 1 2 3 4 5 6 7 8 9</class>
        <class type="out">10 11 12 13 -15</class>
        <class type="global">14</class>
      </pinclasses>
      <pinlocations>
        <loc side="bottom">0 4 8 12</loc>
        <loc side="left">1 5 9 13</loc>
        <loc side="top">2 6 10 14</loc>
        <loc side="right">3 7 11 15</loc>
      </pinlocations>
      <fc_in type="full" />
      <fc_out type="full" />

      <timing>
        <tedge type="T_fb_ipin_to_sblk_ipin">24e-12</tedge>
        <tedge type="T_sblk_opin_to_sblk_ipin">48e-12</tedge>
        <tedge type="T_sblk_opin_to_fb_opin">0</tedge>
      </timing>
    </type>
  </typelist>

  <segmentlist>
    <!-- Buffered, bidirectional wires that span four tiles. -->
    <segment type="bidir" length="4" freq="1" Rmetal="390" Cmetal="1.4e-15">
      <wire_switch name="buffer" />
      <opin_switch name="buffer" />
      <sb type="pattern">1 1 1 1 1</sb>
      <cb type="pattern">1 1 1 1</cb>
    </segment>
  </segmentlist>

  <switchlist>
    <switch name="buffer" type="buffer" R="6553" Cin="2e-16" Cout="2e-16" Tdel="24e-12" />
  </switchlist>

  <device>
    <switch_block type="subset" fs="3" />
    <timing C_ipin_cblock="2e-16" T_ipin_cblock="72e-12" />
  </device>
</architecture>
