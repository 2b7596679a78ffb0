// One step of Ethernet's CRC-32: the remainder after 16 more bits. It has no flip-flops.
module crc (
    input      [31:0] remainder,
    input      [15:0] data,
    output reg [31:0] next
);
  localparam POLYNOMIAL = 32'hedb88320;

  integer i;
  always @* begin
    next = remainder;
    for (i = 0; i < 16; i = i + 1) next = (next >> 1) ^ ({32{next[0] ^ data[i]}} & POLYNOMIAL);
  end
endmodule
