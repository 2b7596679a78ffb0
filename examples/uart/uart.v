// A serial port with 8 data bits, no parity and one stop bit. A bit lasts divisor + 1 clocks.
module uart (
    input             clk,
    input             reset,
    input      [11:0] divisor,
    input      [ 7:0] tx_data,
    input             tx_start,
    output            tx_busy,
    output            tx,
    input             rx,
    output reg [ 7:0] rx_data,
    output reg        rx_ready,
    output reg        rx_error
);
  reg [ 9:0] tx_frame;
  reg [ 3:0] tx_bits;
  reg [11:0] tx_timer;

  assign tx_busy = tx_bits != 0;
  assign tx = !tx_busy || tx_frame[0];

  always @(posedge clk)
    if (reset) tx_bits <= 0;
    else if (!tx_busy) begin
      tx_frame <= {1'b1, tx_data, 1'b0};
      tx_timer <= divisor;
      if (tx_start) tx_bits <= 10;
    end else if (tx_timer != 0) tx_timer <= tx_timer - 1;
    else begin
      tx_frame <= tx_frame >> 1;
      tx_timer <= divisor;
      tx_bits  <= tx_bits - 1;
    end

  reg [ 1:0] rx_sync;
  reg [ 7:0] rx_frame;
  reg [ 3:0] rx_bits;
  reg [11:0] rx_timer;

  always @(posedge clk) begin
    rx_sync  <= {rx_sync[0], rx};
    rx_ready <= 0;
    if (reset) begin
      rx_bits  <= 0;
      rx_error <= 0;
    end else if (rx_bits == 0) begin
      // Half a bit after the falling edge, every sample falls in the middle of its bit.
      rx_timer <= divisor >> 1;
      if (!rx_sync[1]) rx_bits <= 10;
    end else if (rx_timer != 0) rx_timer <= rx_timer - 1;
    else begin
      rx_frame <= {rx_sync[1], rx_frame[7:1]};
      rx_timer <= divisor;
      rx_bits  <= rx_bits - 1;
      if (rx_bits == 1) begin
        rx_data  <= rx_frame;
        rx_ready <= rx_sync[1];
        rx_error <= !rx_sync[1];
      end
    end
  end
endmodule
