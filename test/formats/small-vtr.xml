<architecture>
  <models/>
  <tiles>
    <tile name="io">
      <sub_tile name="io" capacity="3">
        <equivalent_sites><site pb_type="io"/></equivalent_sites>
        <input name="o" num_pins="1"/>
        <output name="i" num_pins="1"/>
        <fc in_type="frac" in_val="1" out_type="abs" out_val="2"/>
        <pinlocations pattern="custom">
          <loc side="top">io.o io.i</loc>
          <loc side="right">io.o io.i</loc>
          <loc side="bottom">io.o io.i</loc>
          <loc side="left">io.o io.i</loc>
        </pinlocations>
      </sub_tile>
    </tile>
    <tile name="clb">
      <sub_tile name="clb">
        <equivalent_sites><site pb_type="clb"/></equivalent_sites>
        <input name="I" num_pins="5" equivalent="full"/>
        <output name="O" num_pins="2"/>
        <clock name="clk" num_pins="1"/>
        <fc in_type="frac" in_val="0.5" out_type="frac" out_val="0.25"/>
      </sub_tile>
    </tile>
  </tiles>
  <layout>
    <auto_layout aspect_ratio="2">
      <perimeter type="io" priority="9"/>
      <fill type="clb" priority="1"/>
    </auto_layout>
  </layout>
  <device>
    <sizing R_minW_nmos="4000" R_minW_pmos="8000"/>
    <area grid_logic_tile_area="0"/>
    <switch_block type="wilton" fs="3"/>
    <connection_block input_switch_name="pin"/>
  </device>
  <switchlist>
    <switch type="mux" name="wire" R="500" Cin="1e-15" Cout="2e-15" Tdel="50e-12"/>
    <switch type="mux" name="pin" R="0" Cin="0" Cout="0" Tdel="70e-12"/>
  </switchlist>
  <segmentlist>
    <segment name="L2" length="2" type="unidir" freq="1" Rmetal="100" Cmetal="2e-14">
      <mux name="wire"/>
      <sb type="pattern">1 0 1</sb>
      <cb type="pattern">1 1</cb>
    </segment>
  </segmentlist>
  <complexblocklist>
    <pb_type name="io">
      <input name="o" num_pins="1"/>
      <output name="i" num_pins="1"/>
      <mode name="in">
        <pb_type name="in" blif_model=".input" num_pb="1"><output name="p" num_pins="1"/></pb_type>
        <interconnect><direct name="in" input="in.p" output="io.i"/></interconnect>
      </mode>
      <mode name="out">
        <pb_type name="out" blif_model=".output" num_pb="1"><input name="p" num_pins="1"/></pb_type>
        <interconnect><direct name="out" input="io.o" output="out.p"/></interconnect>
      </mode>
    </pb_type>
    <pb_type name="clb">
      <input name="I" num_pins="5" equivalent="full"/>
      <output name="O" num_pins="2"/>
      <clock name="clk" num_pins="1"/>
      <pb_type name="ble" num_pb="2">
        <input name="in" num_pins="3"/>
        <output name="out" num_pins="1"/>
        <clock name="clk" num_pins="1"/>
        <pb_type name="lut" blif_model=".names" num_pb="1" class="lut">
          <input name="in" num_pins="3" port_class="lut_in"/>
          <output name="out" num_pins="1" port_class="lut_out"/>
          <delay_matrix type="max" in_port="lut.in" out_port="lut.out">2e-10 2e-10 2e-10</delay_matrix>
        </pb_type>
        <pb_type name="ff" blif_model=".latch" num_pb="1" class="flipflop">
          <input name="D" num_pins="1" port_class="D"/>
          <output name="Q" num_pins="1" port_class="Q"/>
          <clock name="clk" num_pins="1" port_class="clock"/>
          <T_setup value="6e-11" port="ff.D" clock="clk"/>
          <T_clock_to_Q max="1e-10" port="ff.Q" clock="clk"/>
        </pb_type>
        <interconnect>
          <direct name="a" input="ble.in" output="lut.in"/>
          <direct name="b" input="lut.out" output="ff.D"/>
          <direct name="c" input="ble.clk" output="ff.clk"/>
          <mux name="d" input="ff.Q lut.out" output="ble.out"/>
        </interconnect>
      </pb_type>
      <interconnect>
        <complete name="crossbar" input="clb.I ble[1:0].out" output="ble[1:0].in">
          <delay_constant max="9e-11" in_port="clb.I" out_port="ble[1:0].in"/>
          <delay_constant max="7e-11" in_port="ble[1:0].out" out_port="ble[1:0].in"/>
        </complete>
        <complete name="clocks" input="clb.clk" output="ble[1:0].clk"/>
        <direct name="outputs" input="ble[1:0].out" output="clb.O"/>
      </interconnect>
    </pb_type>
  </complexblocklist>
</architecture>
