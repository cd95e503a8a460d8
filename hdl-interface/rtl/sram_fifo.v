// Queues the bytes of packets in an asynchronous 16-bit SRAM, so that the host may pause. Packets have even lengths.
//
// The bus writes for 31 clocks, rests for one while it turns round, and reads for 31, so each direction carries 31/32
// of a byte per clock. A small FIFO on either side bridges the other's turn.
`default_nettype none
module sram_fifo #(
    parameter ADDRESS_BITS = 18
) (
    input  wire                    i_clk,
    input  wire                    i_reset,
    // While it is high, only the newest bytes are kept.
    input  wire                    i_discard,
    // On both sides, a byte moves on each clock with valid and ready both high.
    input  wire                    i_valid,
    input  wire [7:0]              i_byte,
    output wire                    o_ready,
    output wire                    o_valid,
    output wire [7:0]              o_byte,
    input  wire                    i_ready,

    // The pads hold a register in each direction, so a word comes two clocks after its address.
    output wire [ADDRESS_BITS-1:0] o_sram_address,
    output wire [15:0]             o_sram_data,
    output wire                    o_sram_drive,
    output wire                    o_sram_write,
    output wire                    o_sram_enable,
    input  wire [15:0]             i_sram_data
);
    // The flag follows the count two clocks late.
    localparam [ADDRESS_BITS:0] MOST_USED = (1 << ADDRESS_BITS) - 4;
    // Longer than a frame: a receiver that waits for the end of a frame that was cut must get to the reply behind it.
    localparam [ADDRESS_BITS:0] KEPT_WORDS = 1024;

    reg  [ADDRESS_BITS:0] stored, fetched, used;
    reg  [5:0]            slot;
    reg  [1:0]            reads_under_way;
    reg  [7:0]            first_byte;
    reg                   room, second_in, second_out;
    wire                  word_waiting, outbox_room;
    wire [15:0]           word_out;

    wire reading = slot[5];
    wire turning = &slot[4:0];
    wire read = o_sram_enable && outbox_room && fetched != stored;

    assign o_sram_address = reading ? fetched[ADDRESS_BITS-1:0] : stored[ADDRESS_BITS-1:0];
    assign o_sram_drive = !reading && !turning;
    assign o_sram_enable = reading && !turning;
    assign o_sram_write = o_sram_drive && word_waiting && room;
    assign o_byte = word_out[8*second_out+:8];

    async_fifo #(.WIDTH(16), .DEPTH_LOG2(7)) inbox (
        .i_write_clk(i_clk), .i_write_reset(i_reset), .i_write(i_valid && o_ready && second_in),
        .i_data({i_byte, first_byte}), .o_room(o_ready),
        .i_read_clk(i_clk), .i_read_reset(i_reset), .o_valid(word_waiting), .o_data(o_sram_data), .i_ready(o_sram_write)
    );
    async_fifo #(.WIDTH(16), .DEPTH_LOG2(7)) outbox (
        .i_write_clk(i_clk), .i_write_reset(i_reset), .i_write(reads_under_way[1]), .i_data(i_sram_data),
        .o_room(outbox_room),
        .i_read_clk(i_clk), .i_read_reset(i_reset), .o_valid(o_valid), .o_data(word_out),
        .i_ready(i_ready && second_out)
    );

    always @(posedge i_clk) if (!second_in) first_byte <= i_byte;

    always @(posedge i_clk or posedge i_reset)
        if (i_reset) begin
            {stored, fetched, used, reads_under_way, room, second_in, second_out} <= 0;
            slot <= 6'h3F;
        end else begin
            slot <= slot + 1'b1;
            reads_under_way <= {reads_under_way[0], read};
            used <= stored - fetched;
            room <= used <= MOST_USED;
            if (i_valid && o_ready) second_in <= !second_in;
            if (o_valid && i_ready) second_out <= !second_out;
            if (o_sram_write) stored <= stored + 1'b1;
            if (read) fetched <= fetched + 1'b1;
            if (turning && i_discard && used >= 2 * KEPT_WORDS) fetched <= stored - KEPT_WORDS;
        end
endmodule
