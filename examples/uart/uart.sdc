# The serial port at 500 MHz, with registers on the same clock before and after it.
create_clock -period 2 clk
set_input_delay -clock clk -max 0.3 [get_ports {reset divisor* tx_* rx}]
set_output_delay -clock clk -max 0.3 [get_ports {*}]
