// A FIFO between two clocks, with Gray-coded pointers.
`default_nettype none
module async_fifo #(
    parameter WIDTH = 8,
    parameter DEPTH_LOG2 = 9,
    parameter ROOM = 8
) (
    input  wire             i_write_clk,
    input  wire             i_write_reset,
    input  wire             i_write,
    input  wire [WIDTH-1:0] i_data,
    // ROOM words were free two clocks ago. The writer allows for that delay: there is no other guard.
    output reg              o_room,

    input  wire             i_read_clk,
    input  wire             i_read_reset,
    // A word leaves on each clock with o_valid and i_ready both high.
    output reg              o_valid,
    output reg  [WIDTH-1:0] o_data,
    input  wire             i_ready
);
    localparam [31:0] MOST_USED = (1 << DEPTH_LOG2) - ROOM;

    reg  [WIDTH-1:0]    memory[0:(1 << DEPTH_LOG2) - 1];
    reg  [DEPTH_LOG2:0] written, written_gray, fetched, fetched_gray, fetched_seen, used;
    wire [DEPTH_LOG2:0] written_gray_seen, fetched_gray_seen;
    integer bit_index;

    synchroniser #(.WIDTH(DEPTH_LOG2 + 1)) to_reader (i_read_clk, i_read_reset, written_gray, written_gray_seen);
    synchroniser #(.WIDTH(DEPTH_LOG2 + 1)) to_writer (i_write_clk, i_write_reset, fetched_gray, fetched_gray_seen);

    always @(posedge i_write_clk) if (i_write) memory[written[DEPTH_LOG2-1:0]] <= i_data;

    always @(posedge i_write_clk or posedge i_write_reset)
        if (i_write_reset) begin
            {written, written_gray, fetched_seen, used, o_room} <= 0;
        end else begin
            if (i_write) written <= written + 1'b1;
            written_gray <= written ^ (written >> 1);
            for (bit_index = 0; bit_index <= DEPTH_LOG2; bit_index = bit_index + 1)
                fetched_seen[bit_index] <= ^(fetched_gray_seen >> bit_index);
            used <= written - fetched_seen;
            o_room <= used <= MOST_USED[DEPTH_LOG2:0];
        end

    wire [DEPTH_LOG2:0] following = fetched + 1'b1;
    wire fetch = fetched_gray != written_gray_seen && (!o_valid || i_ready);

    always @(posedge i_read_clk) if (fetch) o_data <= memory[fetched[DEPTH_LOG2-1:0]];

    always @(posedge i_read_clk or posedge i_read_reset)
        if (i_read_reset) begin
            {fetched, fetched_gray, o_valid} <= 0;
        end else begin
            if (fetch) {fetched, fetched_gray} <= {following, following ^ (following >> 1)};
            o_valid <= fetch || (o_valid && !i_ready);
        end
endmodule
