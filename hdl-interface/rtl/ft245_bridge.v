// Bytes to and from an FT232H in synchronous 245 FIFO mode, across to the system clock.
//
// The chip's flags come 9 ns after the clock and it wants 7.5 ns of set-up, so every output is a register and each
// flag passes one gate at most. A refused byte is therefore known too late to hold, and is replayed from a small ring.
`default_nettype none
module ft245_bridge #(
    // 1: the outputs to the chip come a clock early, and the board puts their registers into its pads.
    parameter PAD_REGISTERS = 0
) (
    input  wire       i_clk,
    input  wire       i_reset,
    // One clock per byte; it cannot be held back.
    output wire       o_valid,
    output wire [7:0] o_byte,
    // A byte is taken on each clock with i_valid and o_ready both high.
    input  wire       i_valid,
    input  wire [7:0] i_byte,
    output wire       o_ready,

    // The clock is absent until the host selects this mode.
    input  wire       i_ft_clk,
    input  wire       i_ft_rxf_n,
    input  wire       i_ft_txe_n,
    input  wire [7:0] i_ft_data,
    output wire [7:0] o_ft_data,
    output wire       o_ft_drive,
    output wire       o_ft_oe_n,
    output wire       o_ft_rd_n,
    output wire       o_ft_wr_n
);
    localparam [2:0] WRITE = 0, RELEASE = 1, ENABLE = 2, READ = 3, DISABLE = 4, RECLAIM = 5;

    wire       ft_reset, rx_room, tx_valid;
    wire [7:0] tx_byte;
    reg  [2:0] state;
    reg        waiting, full, received, accepted;
    reg        drive, oe_n, rd_n, wr_n;
    reg  [7:0] rx_byte, data;
    reg  [7:0] ring[0:3];
    reg  [2:0] filled, offered, confirmed;

    wire ring_room = filled != (confirmed ^ 3'b100);
    wire offer = state == WRITE && !waiting && !full && offered != filled;

    wire [7:0] next_data = ring[offered[1:0]];
    wire       next_drive = state == RECLAIM || (state == WRITE && !waiting);
    wire       next_rd_n = !(state == ENABLE || (state == READ && waiting));
    wire       next_oe_n = next_rd_n && state != RELEASE;
    // After a refusal nothing may be offered, or the next byte could overtake the refused one.
    wire       next_wr_n = !(offer && !i_ft_txe_n);

    assign {o_ft_data, o_ft_drive, o_ft_oe_n, o_ft_rd_n, o_ft_wr_n} =
        PAD_REGISTERS != 0 ? {next_data, next_drive, next_oe_n, next_rd_n, next_wr_n} : {data, drive, oe_n, rd_n, wr_n};

    reset_bridge ft_domain (i_ft_clk, i_reset, ft_reset);
    async_fifo from_host (
        .i_write_clk(i_ft_clk), .i_write_reset(ft_reset), .i_write(received), .i_data(rx_byte), .o_room(rx_room),
        .i_read_clk(i_clk), .i_read_reset(i_reset), .o_valid(o_valid), .o_data(o_byte), .i_ready(1'b1)
    );
    async_fifo to_host (
        .i_write_clk(i_clk), .i_write_reset(i_reset), .i_write(i_valid && o_ready), .i_data(i_byte), .o_room(o_ready),
        .i_read_clk(i_ft_clk), .i_read_reset(ft_reset), .o_valid(tx_valid), .o_data(tx_byte), .i_ready(ring_room)
    );

    always @(posedge i_ft_clk) begin
        rx_byte <= i_ft_data;
        data <= next_data;
        if (tx_valid && ring_room) ring[filled[1:0]] <= tx_byte;
    end

    always @(posedge i_ft_clk or posedge ft_reset)
        if (ft_reset) begin
            {waiting, received, accepted, filled, offered, confirmed, drive} <= 0;
            {full, oe_n, rd_n, wr_n} <= 4'hF;
            state <= DISABLE;
        end else begin
            waiting <= !i_ft_rxf_n && rx_room;
            full <= i_ft_txe_n;
            received <= !rd_n && !i_ft_rxf_n;
            accepted <= !wr_n && !i_ft_txe_n;
            {drive, oe_n, rd_n, wr_n} <= {next_drive, next_oe_n, next_rd_n, next_wr_n};

            if (tx_valid && ring_room) filled <= filled + 1'b1;
            if (accepted) confirmed <= confirmed + 1'b1;
            if (full) offered <= confirmed;
            else if (offer) offered <= offered + 1'b1;

            case (state)
                WRITE:   if (waiting) state <= RELEASE;
                RELEASE: state <= ENABLE;
                ENABLE:  state <= READ;
                READ:    if (!waiting) state <= DISABLE;
                DISABLE: state <= RECLAIM;
                default: state <= WRITE;
            endcase
        end
endmodule
