// Records all channels from a trigger on, then plays them back one after the other. Triggers in between are ignored.
`default_nettype none
module shot_memory #(
    parameter CHANNELS = 3,
    parameter DEPTH_LOG2 = 10
) (
    input  wire                   i_clk,
    input  wire                   i_clear,
    input  wire [16*CHANNELS-1:0] i_samples,
    input  wire                   i_trigger,
    // Even, and no more than the depth; 0 stands for the depth.
    input  wire [DEPTH_LOG2-1:0]  i_length,
    // High on the clock whose samples are the shot's first.
    output wire                   o_start,
    // The index of the sample about to be read. Reading waits while i_pause is high, and pauses after each channel.
    output reg  [DEPTH_LOG2-1:0]  o_address,
    input  wire                   i_pause,
    output reg                    o_valid,
    output wire [15:0]            o_sample,
    output reg  [2:0]             o_channel,
    output reg                    o_last
);
    localparam [1:0] ARMED = 0, RECORD = 1, REST = 2, PLAY = 3;
    localparam [31:0] LAST_CHANNEL = CHANNELS - 1;

    reg [16*CHANNELS-1:0] memory[0:(1 << DEPTH_LOG2) - 1];
    reg [16*CHANNELS-1:0] stored;
    reg [DEPTH_LOG2-1:0]  last_address;
    reg [1:0]             state;
    reg [2:0]             rest;
    reg                   played;

    wire at_end = o_address == last_address;
    wire write = o_start || state == RECORD;
    wire read = state == PLAY && !i_pause;

    assign o_start = state == ARMED && i_trigger;
    assign o_sample = stored[16*o_channel+:16];

    always @(posedge i_clk) begin
        if (write) memory[o_address] <= i_samples;
        if (!write) stored <= memory[o_address];
        last_address <= i_length - 1'b1;
    end

    always @(posedge i_clk)
        if (i_clear) begin
            {state, o_address, o_valid, o_channel, o_last, rest, played} <= 0;
        end else begin
            {o_valid, o_last} <= {read, read && at_end};
            if (write || read) o_address <= at_end ? 0 : o_address + 1'b1;
            if (o_start) {state, o_channel} <= {RECORD, 3'd0};
            if ((write || read) && at_end) {state, played} <= {REST, read};
            // The rest lets the last frame of a channel leave under that channel's number.
            if (state == REST) begin
                rest <= rest + 1'b1;
                if (&rest) begin
                    state <= played && o_channel == LAST_CHANNEL[2:0] ? ARMED : PLAY;
                    if (played) o_channel <= o_channel + 1'b1;
                end
            end
        end
endmodule
