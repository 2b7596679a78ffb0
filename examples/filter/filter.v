// An echo: each sample is scaled, and added to the one that came 256 samples before it.
module filter (
    input clk,
    input [11:0] sample,
    input [7:0] gain,
    output reg [19:0] result
);
  reg [11:0] line[0:255];
  reg [7:0] at = 0;
  reg [11:0] echo;
  reg [19:0] scaled;

  always @(posedge clk) begin
    echo <= line[at];
    line[at] <= sample;
    at <= at + 1;
    scaled <= sample * gain;
    result <= scaled + {echo, 6'b0};
  end
endmodule
