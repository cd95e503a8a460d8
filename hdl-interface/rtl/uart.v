// 8 data bits, no parity, one stop bit.
`default_nettype none
module uart #(
    parameter CLOCKS_PER_BIT = 20
) (
    input  wire       i_clk,
    input  wire       i_reset,
    input  wire       i_rx,
    output wire       o_tx,
    // One clock per byte; it cannot be held back.
    output reg        o_valid,
    output reg  [7:0] o_byte,
    // A byte is taken on each clock with i_valid and o_ready both high.
    input  wire       i_valid,
    input  wire [7:0] i_byte,
    output reg        o_ready
);
    localparam BITS = $clog2(CLOCKS_PER_BIT);
    localparam [31:0] WHOLE = CLOCKS_PER_BIT - 1;
    localparam [31:0] HALF = CLOCKS_PER_BIT / 2 - 1;

    reg [BITS-1:0] rx_wait, tx_wait;
    reg [3:0]      rx_left, tx_left;
    reg [8:0]      tx_bits;
    wire           rx_low;

    synchroniser line (i_clk, i_reset, !i_rx, rx_low);

    always @(posedge i_clk or posedge i_reset)
        if (i_reset) begin
            {rx_wait, rx_left, o_valid, o_byte} <= 0;
        end else begin
            o_valid <= 0;
            if (rx_left == 0) begin
                if (rx_low) {rx_left, rx_wait} <= {4'd10, HALF[BITS-1:0]};
            end else if (rx_wait != 0) begin
                rx_wait <= rx_wait - 1'b1;
            end else begin
                rx_wait <= WHOLE[BITS-1:0];
                rx_left <= rx_left == 10 && !rx_low ? 4'd0 : rx_left - 1'b1;  // a start bit that is gone was a glitch
                if (rx_left == 1) o_valid <= !rx_low;
                else o_byte <= {!rx_low, o_byte[7:1]};
            end
        end

    assign o_tx = tx_bits[0];

    always @(posedge i_clk or posedge i_reset)
        if (i_reset) begin
            {tx_wait, tx_left} <= 0;
            {tx_bits, o_ready} <= 10'h3FF;
        end else if (o_ready) begin
            if (i_valid) {tx_bits, tx_left, tx_wait, o_ready} <= {i_byte, 1'b0, 4'd9, WHOLE[BITS-1:0], 1'b0};
        end else if (tx_wait != 0) begin
            tx_wait <= tx_wait - 1'b1;
        end else begin
            {tx_bits, tx_left, tx_wait} <= {1'b1, tx_bits[8:1], tx_left - 1'b1, WHOLE[BITS-1:0]};
            o_ready <= tx_left == 0;
        end
endmodule
