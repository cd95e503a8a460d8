// Cuts words into frames. A frame is begun only when the buffers can take all of it, so a frame never has a hole.
`default_nettype none
module framer (
    input  wire         i_clk,
    input  wire         i_clear,
    input  wire         i_shots,
    input  wire         i_trigger,
    input  wire         i_shot_start,
    // Room for a whole frame, and for its description.
    input  wire         i_room,

    input  wire         i_valid,
    input  wire         i_clipped,
    input  wire         i_last,
    input  wire [2:0]   i_channel,
    input  wire [63:0]  i_index,
    input  wire [23:0]  i_position,

    output wire         o_keep_word,
    output wire         o_describe,
    // {index, detail, words, channel, last, trigger, clipped, overflow}
    output wire [103:0] o_description
);
    reg [63:0] index;
    reg [23:0] detail;
    reg [15:0] trigger_age;
    reg [8:0]  words;
    reg        open, complete, last, triggered, clipped, overflow, trigger_waiting, dropped;

    // A trigger ends the frame early, so that the next one starts with it.
    wire cut = i_valid && open && trigger_waiting;
    wire starts = i_valid && (!open || trigger_waiting) && (i_room || i_shots);
    wire continues = i_valid && open && !trigger_waiting;
    wire ends = o_keep_word && (i_last || (continues && words == 255));

    assign o_keep_word = starts || continues;
    assign o_describe = complete || cut;
    assign o_description = {index, detail, words, i_channel, last, triggered, clipped, overflow};

    always @(posedge i_clk) begin
        if (i_shots ? i_shot_start : starts) index <= i_index;
        if (starts) begin
            detail <= i_shots ? i_position : trigger_waiting ? {8'd0, trigger_age} : 24'd0;
            {words, triggered, clipped, overflow} <= {9'd1, trigger_waiting, i_clipped, dropped};
        end else if (continues) begin
            {words, clipped} <= {words + 1'b1, clipped || i_clipped};
        end
        last <= i_valid && i_last;
        trigger_age <= i_trigger ? 16'd0 : trigger_age + {15'd0, ~&trigger_age};
    end

    always @(posedge i_clk)
        if (i_clear) begin
            {open, complete, trigger_waiting, dropped} <= 0;
        end else begin
            complete <= ends;
            if (i_valid) {open, dropped} <= {o_keep_word && !ends, !o_keep_word};
            trigger_waiting <= (i_trigger && !i_shots) || (trigger_waiting && !starts);
        end
endmodule
