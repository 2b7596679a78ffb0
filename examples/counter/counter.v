// An 8-bit counter that counts up or down, with a parallel load.
module counter (
    input            clk,
    input            reset,
    input            enable,
    input            down,
    input            load,
    input      [7:0] start,
    output reg [7:0] count,
    output           wraps
);
  assign wraps = enable && count == (down ? 8'h00 : 8'hff);

  always @(posedge clk)
    if (reset) count <= 0;
    else if (load) count <= start;
    else if (enable) count <= down ? count - 1 : count + 1;
endmodule
