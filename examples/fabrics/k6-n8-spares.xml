<?xml version="1.0" encoding="UTF-8"?>
<!--
  The built-in fabric for 6-input LUTs, with the parameters of R. Y. Rubin's dissertation
  (University of Pennsylvania, 2018), Appendix B.3.

  A cluster has 8 LUTs and 27 inputs for the base design, and keeps 4 more LUTs and 16 more inputs
  for alternatives. No delay is given here: all are derived from the process under <device>.
-->
<architecture>
  <!-- A square grid, as small as the design allows. -->
  <layout auto="1" />

  <typelist>
    <io capacity="8">
      <fc_in type="full" />
      <fc_out type="full" />
    </io>

    <type name=".clb">
      <gridlocations>
        <loc type="fill" priority="1" />
      </gridlocations>
      <subblocks max_subblocks="8" max_subblock_inputs="6" />

      <!-- A minus sign makes a pin a spare. Each spare output brings a spare LUT with it. -->
      <pinclasses>
        <class type="in">
          0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26
          -36 -37 -38 -39 -40 -41 -42 -43 -44 -45 -46 -47 -48 -49 -50 -51
        </class>
        <class type="out">
          27 28 29 30 31 32 33 34
          -52 -53 -54 -55
        </class>
        <class type="global">35</class>
      </pinclasses>

      <!-- Pins go round the tile clockwise, starting at the bottom. -->
      <pinlocations>
        <loc side="bottom">0 4  8 12 16 20 24 28 32 36 40 44 48 52</loc>
        <loc side="left">  1 5  9 13 17 21 25 29 33 37 41 45 49 53</loc>
        <loc side="top">   2 6 10 14 18 22 26 30 34 38 42 46 50 54</loc>
        <loc side="right"> 3 7 11 15 19 23 27 31 35 39 43 47 51 55</loc>
      </pinlocations>

      <!-- The share of a channel's tracks that a pin reaches: base pins, then spare ones. -->
      <fc_in type="frac">0.15</fc_in>
      <fc_out type="frac">0.2</fc_out>
      <fc_in_extra_pins type="frac">0.25</fc_in_extra_pins>
      <fc_out_extra_pins type="frac">0.1</fc_out_extra_pins>
    </type>
  </typelist>

  <segmentlist>
    <!-- Every wire spans four tiles, has one driver, and can be tapped all along. -->
    <segment type="unidir" length="4" freq="1" Rmetal="498.759" Cmetal="2.71123e-15">
      <mux name="smallest" />
      <sb type="pattern">1 1 1 1 1</sb>
      <cb type="pattern">1 1 1 1</cb>
    </segment>
  </segmentlist>

  <switchlist>
    <!-- An inverter on each side of the multiplexer. For a chain, write sizes such as "1_4". -->
    <switch name="smallest" type="mux" mux_trans_size="1"
      cin_input_inverter_sizes="1" cin_output_inverter_sizes="1"
      cout_input_inverter_sizes="1" cout_output_inverter_sizes="1"
      sbox_input_inverter_sizes="1" sbox_output_inverter_sizes="1" />
  </switchlist>

  <device>
    <switch_block type="wilton" fs="3" />

    <!-- 22 nm at 0.8 V. Thresholds vary from transistor to transistor by 36.4 mV. -->
    <tech tech="22" vdd="0.8" vth_sigma="0.0364" p_to_n_ratio="1" />
    <nmos vth0="0.385" cgate="2.024e-17" cdrain="3.036e-17" csource="2.2e-17" />
    <pmos vth0="-0.412" cgate="1.782e-17" cdrain="3.058e-17" csource="2.662e-17" />
    <wire half_pitch="33" aspect_ratio="2" resistivity="6.01" cap_per_length="1.5" />
  </device>
</architecture>
