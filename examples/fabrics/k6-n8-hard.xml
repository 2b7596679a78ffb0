<!--
  A fabric with hard blocks, in VTR's dialect. A logic block has eight elements, each of which is
  one 6-LUT, two 5-LUTs on the same inputs, or two bits of an adder on a carry chain. Columns hold
  memories of 32 Kbit and multipliers. The delays are round figures, and those of no real process.
-->
<architecture>
  <models>
    <model name="adder">
      <input_ports>
        <port name="a" combinational_sink_ports="sumout cout"/>
        <port name="b" combinational_sink_ports="sumout cout"/>
        <port name="cin" combinational_sink_ports="sumout cout"/>
      </input_ports>
      <output_ports>
        <port name="sumout"/>
        <port name="cout"/>
      </output_ports>
    </model>
    <model name="multiply">
      <input_ports>
        <port name="a" combinational_sink_ports="out"/>
        <port name="b" combinational_sink_ports="out"/>
      </input_ports>
      <output_ports>
        <port name="out"/>
      </output_ports>
    </model>
    <model name="single_port_ram">
      <input_ports>
        <port name="addr" clock="clk"/>
        <port name="data" clock="clk"/>
        <port name="we" clock="clk"/>
        <port name="clk" is_clock="1"/>
      </input_ports>
      <output_ports>
        <port name="out" clock="clk"/>
      </output_ports>
    </model>
    <model name="dual_port_ram">
      <input_ports>
        <port name="addr1" clock="clk"/>
        <port name="addr2" clock="clk"/>
        <port name="data1" clock="clk"/>
        <port name="data2" clock="clk"/>
        <port name="we1" clock="clk"/>
        <port name="we2" clock="clk"/>
        <port name="clk" is_clock="1"/>
      </input_ports>
      <output_ports>
        <port name="out1" clock="clk"/>
        <port name="out2" clock="clk"/>
      </output_ports>
    </model>
  </models>

  <tiles>
    <tile name="io">
      <sub_tile name="io" capacity="8">
        <equivalent_sites><site pb_type="io" pin_mapping="direct"/></equivalent_sites>
        <input name="leaving" num_pins="1"/>
        <output name="entering" num_pins="1"/>
        <fc in_type="frac" in_val="0.2" out_type="frac" out_val="0.125"/>
        <pinlocations pattern="custom">
          <loc side="top">io.leaving io.entering</loc>
          <loc side="right">io.leaving io.entering</loc>
          <loc side="bottom">io.leaving io.entering</loc>
          <loc side="left">io.leaving io.entering</loc>
        </pinlocations>
      </sub_tile>
    </tile>
    <tile name="logic">
      <sub_tile name="logic">
        <equivalent_sites><site pb_type="logic" pin_mapping="direct"/></equivalent_sites>
        <input name="in" num_pins="36" equivalent="full"/>
        <input name="carry_in" num_pins="1"/>
        <output name="out" num_pins="16"/>
        <output name="carry_out" num_pins="1"/>
        <clock name="clk" num_pins="2"/>
        <fc in_type="frac" in_val="0.2" out_type="frac" out_val="0.125">
          <fc_override port_name="carry_in" fc_type="frac" fc_val="0"/>
          <fc_override port_name="carry_out" fc_type="frac" fc_val="0"/>
        </fc>
        <pinlocations pattern="spread"/>
      </sub_tile>
    </tile>
    <tile name="multiplier" height="3">
      <sub_tile name="multiplier">
        <equivalent_sites><site pb_type="multiplier" pin_mapping="direct"/></equivalent_sites>
        <input name="a" num_pins="36"/>
        <input name="b" num_pins="36"/>
        <output name="product" num_pins="72"/>
        <fc in_type="frac" in_val="0.2" out_type="frac" out_val="0.125"/>
        <pinlocations pattern="spread"/>
      </sub_tile>
    </tile>
    <tile name="memory" height="4">
      <sub_tile name="memory">
        <equivalent_sites><site pb_type="memory" pin_mapping="direct"/></equivalent_sites>
        <input name="addr1" num_pins="14"/>
        <input name="addr2" num_pins="14"/>
        <input name="data1" num_pins="32"/>
        <input name="data2" num_pins="32"/>
        <input name="we1" num_pins="1"/>
        <input name="we2" num_pins="1"/>
        <output name="out1" num_pins="32"/>
        <output name="out2" num_pins="32"/>
        <clock name="clk" num_pins="1"/>
        <fc in_type="frac" in_val="0.2" out_type="frac" out_val="0.125"/>
        <pinlocations pattern="spread"/>
      </sub_tile>
    </tile>
  </tiles>

  <layout>
    <auto_layout aspect_ratio="1">
      <corners type="EMPTY" priority="5"/>
      <perimeter type="io" priority="4"/>
      <col type="memory" startx="2" starty="1" repeatx="7" priority="3"/>
      <col type="multiplier" startx="5" starty="1" repeatx="7" priority="3"/>
      <!-- What is left of those columns stays empty. -->
      <col type="EMPTY" startx="2" repeatx="7" priority="2"/>
      <col type="EMPTY" startx="5" repeatx="7" priority="2"/>
      <fill type="logic" priority="1"/>
    </auto_layout>
  </layout>

  <device>
    <sizing R_minW_nmos="9000" R_minW_pmos="16000"/>
    <area grid_logic_tile_area="0"/>
    <switch_block type="wilton" fs="3"/>
    <connection_block input_switch_name="to_pin"/>
  </device>

  <switchlist>
    <switch type="mux" name="to_wire" R="500" Cin="1e-15" Cout="4e-15" Tdel="60e-12"/>
    <switch type="mux" name="to_pin" R="2000" Cin="1e-15" Cout="0" Tdel="70e-12"/>
  </switchlist>

  <segmentlist>
    <segment name="L4" freq="1" length="4" type="unidir" Rmetal="100" Cmetal="20e-15">
      <mux name="to_wire"/>
      <sb type="pattern">1 1 1 1 1</sb>
      <cb type="pattern">1 1 1 1</cb>
    </segment>
  </segmentlist>

  <directlist>
    <direct name="carry" from_pin="logic.carry_out" to_pin="logic.carry_in" x_offset="0" y_offset="1" z_offset="0"/>
  </directlist>

  <complexblocklist>
    <pb_type name="io">
      <input name="leaving" num_pins="1"/>
      <output name="entering" num_pins="1"/>
      <mode name="input">
        <pb_type name="input" blif_model=".input" num_pb="1"><output name="inpad" num_pins="1"/></pb_type>
        <interconnect>
          <direct name="entering" input="input.inpad" output="io.entering">
            <delay_constant max="40e-12" in_port="input.inpad" out_port="io.entering"/>
          </direct>
        </interconnect>
      </mode>
      <mode name="output">
        <pb_type name="output" blif_model=".output" num_pb="1"><input name="outpad" num_pins="1"/></pb_type>
        <interconnect>
          <direct name="leaving" input="io.leaving" output="output.outpad">
            <delay_constant max="20e-12" in_port="io.leaving" out_port="output.outpad"/>
          </direct>
        </interconnect>
      </mode>
    </pb_type>

    <pb_type name="logic">
      <input name="in" num_pins="36" equivalent="full"/>
      <input name="carry_in" num_pins="1"/>
      <output name="out" num_pins="16"/>
      <output name="carry_out" num_pins="1"/>
      <clock name="clk" num_pins="2"/>
      <pb_type name="element" num_pb="8">
        <input name="in" num_pins="6"/>
        <input name="carry_in" num_pins="1"/>
        <output name="out" num_pins="2"/>
        <output name="carry_out" num_pins="1"/>
        <clock name="clk" num_pins="1"/>
        <mode name="one_lut">
          <pb_type name="lut6" blif_model=".names" num_pb="1" class="lut">
            <input name="in" num_pins="6" port_class="lut_in"/>
            <output name="out" num_pins="1" port_class="lut_out"/>
            <delay_matrix type="max" in_port="lut6.in" out_port="lut6.out">250e-12 250e-12 250e-12 250e-12 250e-12 250e-12</delay_matrix>
          </pb_type>
          <pb_type name="ff" blif_model=".latch" num_pb="1" class="flipflop">
            <input name="D" num_pins="1" port_class="D"/>
            <output name="Q" num_pins="1" port_class="Q"/>
            <clock name="clk" num_pins="1" port_class="clock"/>
            <T_setup value="50e-12" port="ff.D" clock="clk"/>
            <T_clock_to_Q max="100e-12" port="ff.Q" clock="clk"/>
          </pb_type>
          <interconnect>
            <direct name="inputs" input="element.in" output="lut6.in"/>
            <direct name="stored" input="lut6.out" output="ff.D">
              <pack_pattern name="lut6_ff" in_port="lut6.out" out_port="ff.D"/>
            </direct>
            <complete name="clock" input="element.clk" output="ff.clk"/>
            <mux name="registered0" input="lut6.out ff[0].Q" output="element.out[0]">
              <delay_constant max="30e-12" in_port="lut6.out ff[0].Q" out_port="element.out[0]"/>
            </mux>
          </interconnect>
        </mode>
        <mode name="two_luts">
          <pb_type name="lut5" blif_model=".names" num_pb="2" class="lut">
            <input name="in" num_pins="5" port_class="lut_in"/>
            <output name="out" num_pins="1" port_class="lut_out"/>
            <delay_matrix type="max" in_port="lut5.in" out_port="lut5.out">220e-12 220e-12 220e-12 220e-12 220e-12</delay_matrix>
          </pb_type>
          <pb_type name="ff" blif_model=".latch" num_pb="2" class="flipflop">
            <input name="D" num_pins="1" port_class="D"/>
            <output name="Q" num_pins="1" port_class="Q"/>
            <clock name="clk" num_pins="1" port_class="clock"/>
            <T_setup value="50e-12" port="ff.D" clock="clk"/>
            <T_clock_to_Q max="100e-12" port="ff.Q" clock="clk"/>
          </pb_type>
          <interconnect>
            <direct name="inputs" input="element.in[4:0]" output="lut5[0].in lut5[1].in"/>
            <direct name="stored0" input="lut5[0].out" output="ff[0].D">
              <pack_pattern name="lut5_ff" in_port="lut5[0].out" out_port="ff[0].D"/>
            </direct>
            <direct name="stored1" input="lut5[1].out" output="ff[1].D">
              <pack_pattern name="lut5_ff" in_port="lut5[1].out" out_port="ff[1].D"/>
            </direct>
            <complete name="clock" input="element.clk" output="ff.clk"/>
            <mux name="registered0" input="lut5[0].out ff[0].Q" output="element.out[0]">
              <delay_constant max="30e-12" in_port="lut5[0].out ff[0].Q" out_port="element.out[0]"/>
            </mux>
            <mux name="registered1" input="lut5[1].out ff[1].Q" output="element.out[1]">
              <delay_constant max="30e-12" in_port="lut5[1].out ff[1].Q" out_port="element.out[1]"/>
            </mux>
          </interconnect>
        </mode>
        <mode name="two_adders">
          <pb_type name="adder" blif_model=".subckt adder" num_pb="2">
            <input name="a" num_pins="1"/>
            <input name="b" num_pins="1"/>
            <input name="cin" num_pins="1"/>
            <output name="sumout" num_pins="1"/>
            <output name="cout" num_pins="1"/>
            <delay_constant max="200e-12" in_port="adder.a" out_port="adder.sumout"/>
            <delay_constant max="200e-12" in_port="adder.b" out_port="adder.sumout"/>
            <delay_constant max="200e-12" in_port="adder.cin" out_port="adder.sumout"/>
            <delay_constant max="200e-12" in_port="adder.a" out_port="adder.cout"/>
            <delay_constant max="200e-12" in_port="adder.b" out_port="adder.cout"/>
            <delay_constant max="20e-12" in_port="adder.cin" out_port="adder.cout"/>
          </pb_type>
          <pb_type name="ff" blif_model=".latch" num_pb="2" class="flipflop">
            <input name="D" num_pins="1" port_class="D"/>
            <output name="Q" num_pins="1" port_class="Q"/>
            <clock name="clk" num_pins="1" port_class="clock"/>
            <T_setup value="50e-12" port="ff.D" clock="clk"/>
            <T_clock_to_Q max="100e-12" port="ff.Q" clock="clk"/>
          </pb_type>
          <interconnect>
            <direct name="a" input="element.in[1:0]" output="adder.a"/>
            <direct name="b" input="element.in[3:2]" output="adder.b"/>
            <direct name="carry_in" input="element.carry_in" output="adder[0].cin">
              <pack_pattern name="chain" in_port="element.carry_in" out_port="adder[0].cin"/>
            </direct>
            <direct name="carry" input="adder[0].cout" output="adder[1].cin">
              <pack_pattern name="chain" in_port="adder[0].cout" out_port="adder[1].cin"/>
            </direct>
            <direct name="carry_out" input="adder[1].cout" output="element.carry_out">
              <pack_pattern name="chain" in_port="adder[1].cout" out_port="element.carry_out"/>
            </direct>
            <direct name="stored" input="adder.sumout" output="ff.D"/>
            <complete name="clock" input="element.clk" output="ff.clk"/>
            <mux name="registered0" input="adder[0].sumout ff[0].Q" output="element.out[0]">
              <delay_constant max="30e-12" in_port="adder[0].sumout ff[0].Q" out_port="element.out[0]"/>
            </mux>
            <mux name="registered1" input="adder[1].sumout ff[1].Q" output="element.out[1]">
              <delay_constant max="30e-12" in_port="adder[1].sumout ff[1].Q" out_port="element.out[1]"/>
            </mux>
          </interconnect>
        </mode>
      </pb_type>
      <interconnect>
        <complete name="crossbar" input="logic.in element.out" output="element.in">
          <delay_constant max="90e-12" in_port="logic.in" out_port="element.in"/>
          <delay_constant max="70e-12" in_port="element.out" out_port="element.in"/>
        </complete>
        <complete name="clocks" input="logic.clk" output="element.clk"/>
        <direct name="outputs" input="element.out" output="logic.out"/>
        <direct name="carry_in" input="logic.carry_in" output="element[0].carry_in">
          <pack_pattern name="chain" in_port="logic.carry_in" out_port="element[0].carry_in"/>
        </direct>
        <direct name="carry" input="element[6:0].carry_out" output="element[7:1].carry_in">
          <pack_pattern name="chain" in_port="element[6:0].carry_out" out_port="element[7:1].carry_in"/>
        </direct>
        <direct name="carry_out" input="element[7].carry_out" output="logic.carry_out">
          <pack_pattern name="chain" in_port="element[7].carry_out" out_port="logic.carry_out"/>
        </direct>
      </interconnect>
    </pb_type>

    <pb_type name="multiplier">
      <input name="a" num_pins="36"/>
      <input name="b" num_pins="36"/>
      <output name="product" num_pins="72"/>
      <mode name="one_36x36">
        <pb_type name="mult36" blif_model=".subckt multiply" num_pb="1">
          <input name="a" num_pins="36"/>
          <input name="b" num_pins="36"/>
          <output name="out" num_pins="72"/>
          <delay_constant max="2.4e-9" in_port="mult36.a" out_port="mult36.out"/>
          <delay_constant max="2.4e-9" in_port="mult36.b" out_port="mult36.out"/>
        </pb_type>
        <interconnect>
          <direct name="a" input="multiplier.a" output="mult36.a"/>
          <direct name="b" input="multiplier.b" output="mult36.b"/>
          <direct name="product" input="mult36.out" output="multiplier.product"/>
        </interconnect>
      </mode>
      <mode name="two_18x18">
        <pb_type name="mult18" blif_model=".subckt multiply" num_pb="2">
          <input name="a" num_pins="18"/>
          <input name="b" num_pins="18"/>
          <output name="out" num_pins="36"/>
          <delay_constant max="1.6e-9" in_port="mult18.a" out_port="mult18.out"/>
          <delay_constant max="1.6e-9" in_port="mult18.b" out_port="mult18.out"/>
        </pb_type>
        <interconnect>
          <direct name="a" input="multiplier.a" output="mult18.a"/>
          <direct name="b" input="multiplier.b" output="mult18.b"/>
          <direct name="product" input="mult18.out" output="multiplier.product"/>
        </interconnect>
      </mode>
    </pb_type>

    <pb_type name="memory">
      <input name="addr1" num_pins="14"/>
      <input name="addr2" num_pins="14"/>
      <input name="data1" num_pins="32"/>
      <input name="data2" num_pins="32"/>
      <input name="we1" num_pins="1"/>
      <input name="we2" num_pins="1"/>
      <output name="out1" num_pins="32"/>
      <output name="out2" num_pins="32"/>
      <clock name="clk" num_pins="1"/>
      <mode name="single_1024x32">
        <pb_type name="single_1024x32" blif_model=".subckt single_port_ram" class="memory" num_pb="1">
          <input name="addr" num_pins="10" port_class="address"/>
          <input name="data" num_pins="32" port_class="data_in"/>
          <input name="we" num_pins="1" port_class="write_en"/>
          <output name="out" num_pins="32" port_class="data_out"/>
          <clock name="clk" num_pins="1" port_class="clock"/>
          <T_setup value="400e-12" port="single_1024x32.addr" clock="clk"/>
          <T_setup value="400e-12" port="single_1024x32.data" clock="clk"/>
          <T_setup value="400e-12" port="single_1024x32.we" clock="clk"/>
          <T_clock_to_Q max="1e-9" port="single_1024x32.out" clock="clk"/>
        </pb_type>
        <interconnect>
          <direct name="addr" input="memory.addr1[9:0]" output="single_1024x32.addr"/>
          <direct name="data" input="memory.data1[31:0]" output="single_1024x32.data"/>
          <direct name="we" input="memory.we1" output="single_1024x32.we"/>
          <direct name="out" input="single_1024x32.out" output="memory.out1[31:0]"/>
          <direct name="clk" input="memory.clk" output="single_1024x32.clk"/>
        </interconnect>
      </mode>
      <mode name="single_16384x2">
        <pb_type name="single_16384x2" blif_model=".subckt single_port_ram" class="memory" num_pb="1">
          <input name="addr" num_pins="14" port_class="address"/>
          <input name="data" num_pins="2" port_class="data_in"/>
          <input name="we" num_pins="1" port_class="write_en"/>
          <output name="out" num_pins="2" port_class="data_out"/>
          <clock name="clk" num_pins="1" port_class="clock"/>
          <T_setup value="400e-12" port="single_16384x2.addr" clock="clk"/>
          <T_setup value="400e-12" port="single_16384x2.data" clock="clk"/>
          <T_setup value="400e-12" port="single_16384x2.we" clock="clk"/>
          <T_clock_to_Q max="1e-9" port="single_16384x2.out" clock="clk"/>
        </pb_type>
        <interconnect>
          <direct name="addr" input="memory.addr1[13:0]" output="single_16384x2.addr"/>
          <direct name="data" input="memory.data1[1:0]" output="single_16384x2.data"/>
          <direct name="we" input="memory.we1" output="single_16384x2.we"/>
          <direct name="out" input="single_16384x2.out" output="memory.out1[1:0]"/>
          <direct name="clk" input="memory.clk" output="single_16384x2.clk"/>
        </interconnect>
      </mode>
      <mode name="dual_1024x32">
        <pb_type name="dual_1024x32" blif_model=".subckt dual_port_ram" class="memory" num_pb="1">
          <input name="addr1" num_pins="10" port_class="address1"/>
          <input name="addr2" num_pins="10" port_class="address2"/>
          <input name="data1" num_pins="32" port_class="data_in1"/>
          <input name="data2" num_pins="32" port_class="data_in2"/>
          <input name="we1" num_pins="1" port_class="write_en1"/>
          <input name="we2" num_pins="1" port_class="write_en2"/>
          <output name="out1" num_pins="32" port_class="data_out1"/>
          <output name="out2" num_pins="32" port_class="data_out2"/>
          <clock name="clk" num_pins="1" port_class="clock"/>
          <T_setup value="400e-12" port="dual_1024x32.addr1" clock="clk"/>
          <T_setup value="400e-12" port="dual_1024x32.addr2" clock="clk"/>
          <T_setup value="400e-12" port="dual_1024x32.data1" clock="clk"/>
          <T_setup value="400e-12" port="dual_1024x32.data2" clock="clk"/>
          <T_setup value="400e-12" port="dual_1024x32.we1" clock="clk"/>
          <T_setup value="400e-12" port="dual_1024x32.we2" clock="clk"/>
          <T_clock_to_Q max="1e-9" port="dual_1024x32.out1" clock="clk"/>
          <T_clock_to_Q max="1e-9" port="dual_1024x32.out2" clock="clk"/>
        </pb_type>
        <interconnect>
          <direct name="addr1" input="memory.addr1[9:0]" output="dual_1024x32.addr1"/>
          <direct name="addr2" input="memory.addr2[9:0]" output="dual_1024x32.addr2"/>
          <direct name="data1" input="memory.data1[31:0]" output="dual_1024x32.data1"/>
          <direct name="data2" input="memory.data2[31:0]" output="dual_1024x32.data2"/>
          <direct name="we1" input="memory.we1" output="dual_1024x32.we1"/>
          <direct name="we2" input="memory.we2" output="dual_1024x32.we2"/>
          <direct name="out1" input="dual_1024x32.out1" output="memory.out1[31:0]"/>
          <direct name="out2" input="dual_1024x32.out2" output="memory.out2[31:0]"/>
          <direct name="clk" input="memory.clk" output="dual_1024x32.clk"/>
        </interconnect>
      </mode>
      <mode name="dual_16384x2">
        <pb_type name="dual_16384x2" blif_model=".subckt dual_port_ram" class="memory" num_pb="1">
          <input name="addr1" num_pins="14" port_class="address1"/>
          <input name="addr2" num_pins="14" port_class="address2"/>
          <input name="data1" num_pins="2" port_class="data_in1"/>
          <input name="data2" num_pins="2" port_class="data_in2"/>
          <input name="we1" num_pins="1" port_class="write_en1"/>
          <input name="we2" num_pins="1" port_class="write_en2"/>
          <output name="out1" num_pins="2" port_class="data_out1"/>
          <output name="out2" num_pins="2" port_class="data_out2"/>
          <clock name="clk" num_pins="1" port_class="clock"/>
          <T_setup value="400e-12" port="dual_16384x2.addr1" clock="clk"/>
          <T_setup value="400e-12" port="dual_16384x2.addr2" clock="clk"/>
          <T_setup value="400e-12" port="dual_16384x2.data1" clock="clk"/>
          <T_setup value="400e-12" port="dual_16384x2.data2" clock="clk"/>
          <T_setup value="400e-12" port="dual_16384x2.we1" clock="clk"/>
          <T_setup value="400e-12" port="dual_16384x2.we2" clock="clk"/>
          <T_clock_to_Q max="1e-9" port="dual_16384x2.out1" clock="clk"/>
          <T_clock_to_Q max="1e-9" port="dual_16384x2.out2" clock="clk"/>
        </pb_type>
        <interconnect>
          <direct name="addr1" input="memory.addr1[13:0]" output="dual_16384x2.addr1"/>
          <direct name="addr2" input="memory.addr2[13:0]" output="dual_16384x2.addr2"/>
          <direct name="data1" input="memory.data1[1:0]" output="dual_16384x2.data1"/>
          <direct name="data2" input="memory.data2[1:0]" output="dual_16384x2.data2"/>
          <direct name="we1" input="memory.we1" output="dual_16384x2.we1"/>
          <direct name="we2" input="memory.we2" output="dual_16384x2.we2"/>
          <direct name="out1" input="dual_16384x2.out1" output="memory.out1[1:0]"/>
          <direct name="out2" input="dual_16384x2.out2" output="memory.out2[1:0]"/>
          <direct name="clk" input="memory.clk" output="dual_16384x2.clk"/>
        </interconnect>
      </mode>
    </pb_type>
  </complexblocklist>
</architecture>
