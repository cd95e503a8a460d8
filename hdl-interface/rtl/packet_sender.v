// Sends replies and frames to one link, as header, words and CRC. Replies go first, between frames.
`default_nettype none
module packet_sender (
    input  wire         i_clk,
    input  wire         i_reset,
    // Bytes 4 to 15 of a reply's header, steady from i_reply until it has been sent.
    input  wire         i_reply,
    input  wire [95:0]  i_reply_header,
    // Bytes 4 to 23 of a frame's header, steady until o_frame_done. If i_frame falls earlier, the rest of the frame is
    // filler with a wrong CRC: the receiver keeps its place, and a stalled link holds nothing else up.
    input  wire         i_frame,
    input  wire [159:0] i_frame_header,
    output reg          o_frame_done,
    input  wire         i_word_valid,
    input  wire [31:0]  i_word,
    output wire         o_word_done,
    // A byte leaves on each clock with o_valid and i_ready both high.
    output reg          o_valid,
    output reg  [7:0]   o_byte,
    input  wire         i_ready
);
    localparam [31:0] SYNC_AND_VERSION = 32'h013B9CD5;
    localparam [1:0] IDLE = 0, HEADER = 1, WORDS = 2, CHECK = 3;

    reg  [1:0]  state;
    reg  [4:0]  position;
    reg  [8:0]  words_left;
    reg         reply_waiting, is_reply, abandoned;
    reg         next_valid, next_is_check, next_is_idle;
    reg  [7:0]  next_byte;
    reg  [31:0] crc;
    wire [31:0] crc_after;

    wire [191:0] header = {is_reply ? {64'd0, i_reply_header} : i_frame_header, SYNC_AND_VERSION};
    wire move = !o_valid || i_ready;
    wire step = move && state != IDLE && (state != WORDS || i_word_valid || abandoned);

    assign o_word_done = move && state == WORDS && &position[1:0] && !abandoned;

    crc32_byte checksum (crc, next_byte, crc_after);

    always @(posedge i_clk or posedge i_reset)
        if (i_reset) begin
            {state, position, words_left, reply_waiting, is_reply, abandoned, o_frame_done, next_valid, o_valid} <= 0;
        end else begin
            o_frame_done <= 0;
            if (move) {o_valid, next_valid} <= {next_valid, step};
            if (!is_reply && !i_frame && (state == HEADER || state == WORDS)) abandoned <= 1;
            if (state == IDLE) begin
                if (!next_valid && (reply_waiting || i_frame)) begin
                    {state, is_reply, reply_waiting, abandoned} <= {HEADER, reply_waiting, 2'b00};
                    {position, words_left} <= {5'd0, i_frame_header[56:48]};
                end
            end else if (step) begin
                position <= position + 1'b1;
                if (state == HEADER && position == 23) state <= is_reply ? CHECK : WORDS;
                if (state == WORDS && &position[1:0]) begin
                    words_left <= words_left - 1'b1;
                    if (words_left == 1) {state, o_frame_done} <= {CHECK, !abandoned};
                end
                if (state == CHECK && &position[1:0]) state <= IDLE;
            end
            if (i_reply) reply_waiting <= 1;
        end

    always @(posedge i_clk)
        if (move) begin
            next_byte <= state == HEADER ? header[8*position+:8] : i_word[8*position[1:0]+:8];
            {next_is_check, next_is_idle} <= {state == CHECK, state == IDLE};
            o_byte <= !next_is_check ? next_byte : abandoned ? crc[7:0] : ~crc[7:0];
            if (next_valid) crc <= next_is_check ? crc >> 8 : crc_after;
            else if (next_is_idle) crc <= 32'hFFFFFFFF;
        end
endmodule
