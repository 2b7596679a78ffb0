// A 16-bit processor with eight registers, which runs one instruction in each clock.
// An instruction is an operation (4 bits), the registers d and s (3 each), and a signed constant (6).
module cpu (
    input             clk,
    input             reset,
    output reg [11:0] pc,
    input      [15:0] instruction,
    output     [15:0] address,
    input      [15:0] read_data,
    output     [15:0] write_data,
    output            write
);
  localparam ADD = 0, SUB = 1, AND = 2, OR = 3, XOR = 4, SHL = 5, SHR = 6, ADDI = 7;
  localparam LESS = 8, LOAD = 9, STORE = 10, CALL = 11, ZERO = 12, NONZERO = 13;

  reg  [15:0] r[0:7];
  wire [ 3:0] operation = instruction[15:12];
  wire [15:0] d = r[instruction[11:9]];
  wire [15:0] s = r[instruction[8:6]];
  wire [15:0] constant = {{10{instruction[5]}}, instruction[5:0]};

  assign address = s + constant;
  assign write_data = d;
  assign write = operation == STORE;

  reg [15:0] result;
  always @*
    case (operation)
      ADD: result = d + s;
      SUB: result = d - s;
      AND: result = d & s;
      OR: result = d | s;
      XOR: result = d ^ s;
      SHL: result = d << s[3:0];
      SHR: result = d >> s[3:0];
      ADDI: result = address;
      LESS: result = d < s;
      LOAD: result = read_data;
      CALL: result = pc + 1;
      default: result = d;
    endcase

  wire branch = operation == ZERO && d == 0 || operation == NONZERO && d != 0;

  always @(posedge clk) begin
    r[instruction[11:9]] <= result;
    if (reset) pc <= 0;
    else if (operation == CALL) pc <= address[11:0];
    else pc <= pc + (branch ? constant[11:0] : 12'd1);
  end
endmodule
