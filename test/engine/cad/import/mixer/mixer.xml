<architecture>
  <models>
    <model name="product">
      <input_ports>
        <port name="a" combinational_sink_ports="p"/>
        <port name="b" combinational_sink_ports="p"/>
      </input_ports>
      <output_ports><port name="p"/></output_ports>
    </model>
  </models>
  <tiles>
    <tile name="io">
      <sub_tile name="io" capacity="3">
        <equivalent_sites><site pb_type="io"/></equivalent_sites>
        <input name="o" num_pins="1"/>
        <output name="i" num_pins="1"/>
        <fc in_type="frac" in_val="1" out_type="abs" out_val="2"/>
        <pinlocations pattern="custom">
          <loc side="left">io.o io.i</loc>
          <loc side="top">io.o io.i</loc>
          <loc side="right">io.o io.i</loc>
          <loc side="bottom">io.o io.i</loc>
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
        <pinlocations pattern="spread"/>
      </sub_tile>
    </tile>
    <tile name="dsp" width="2" height="2">
      <switchblock_locations pattern="external_full_internal_straight" internal_switch="metal"/>
      <sub_tile name="dsp">
        <equivalent_sites><site pb_type="dsp"/></equivalent_sites>
        <input name="a" num_pins="3"/>
        <input name="b" num_pins="3"/>
        <output name="p" num_pins="6"/>
        <fc in_type="frac" in_val="0.5" out_type="frac" out_val="0.25"/>
        <pinlocations pattern="perimeter"/>
      </sub_tile>
    </tile>
  </tiles>
  <layout>
    <fixed_layout name="die" width="7" height="6">
      <perimeter type="io" priority="9"/>
      <corners type="EMPTY" priority="10"/>
      <fill type="clb" priority="1"/>
      <single type="dsp" x="2" y="2" priority="5"/>
    </fixed_layout>
  </layout>
  <device>
    <sizing R_minW_nmos="4000" R_minW_pmos="8000"/>
    <area grid_logic_tile_area="0"/>
    <chan_width_distr><x distr="uniform" peak="1"/><y distr="uniform" peak="1"/></chan_width_distr>
    <switch_block type="wilton" fs="3"/>
    <connection_block input_switch_name="pin"/>
  </device>
  <switchlist>
    <switch type="mux" name="wire" R="500" Cin="1e-15" Cout="2e-15" Cinternal="9e-15" Tdel="50e-12"/>
    <switch type="mux" name="pin" R="0" Cin="0" Cout="0" Tdel="70e-12"/>
    <switch type="short" name="metal" R="0" Cin="0" Cout="0" Tdel="0"/>
  </switchlist>
  <segmentlist>
    <segment name="L2" length="2" type="unidir" freq="1" Rmetal="100" Cmetal="2e-14">
      <mux name="wire"/>
      <sb type="pattern">1 1 1</sb>
      <cb type="pattern">1 1</cb>
    </segment>
  </segmentlist>
  <complexblocklist>
    <pb_type name="io">
      <input name="o" num_pins="1"/>
      <output name="i" num_pins="1"/>
      <mode name="in">
        <pb_type name="in" blif_model=".input" num_pb="1"><output name="inpad" num_pins="1"/></pb_type>
        <interconnect><direct name="in" input="in.inpad" output="io.i"/></interconnect>
      </mode>
      <mode name="out">
        <pb_type name="out" blif_model=".output" num_pb="1"><input name="outpad" num_pins="1"/></pb_type>
        <interconnect><direct name="out" input="io.o" output="out.outpad"/></interconnect>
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
          <delay_matrix type="max" in_port="lut.in" out_port="lut.out">
            2e-10
            2.2e-10
            2.4e-10
          </delay_matrix>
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
          <direct name="b" input="lut.out" output="ff.D">
            <pack_pattern name="ble" in_port="lut.out" out_port="ff.D"/>
          </direct>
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
    <pb_type name="dsp">
      <input name="a" num_pins="3"/>
      <input name="b" num_pins="3"/>
      <output name="p" num_pins="6"/>
      <pb_type name="core" blif_model=".subckt product" num_pb="1">
        <input name="a" num_pins="3"/>
        <input name="b" num_pins="3"/>
        <output name="p" num_pins="6"/>
        <delay_constant max="6e-10" in_port="core.a" out_port="core.p"/>
        <delay_constant max="7e-10" in_port="core.b" out_port="core.p"/>
      </pb_type>
      <interconnect>
        <direct name="a" input="dsp.a" output="core.a"/>
        <direct name="b" input="dsp.b" output="core.b"/>
        <direct name="p" input="core.p" output="dsp.p"/>
      </interconnect>
    </pb_type>
  </complexblocklist>
</architecture>
