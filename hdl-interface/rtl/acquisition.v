// Turns ADC samples into 32-bit words with their place in time: complex samples, pairs of real ones, or shots.
`default_nettype none
module acquisition #(
    parameter CHANNELS = 3,
    parameter ADC_BITS = 14,
    parameter SHOT_DEPTH_LOG2 = 10
) (
    input  wire                       i_clk,
    // Synchronous, and high while stopped. The settings below are steady while it is low.
    input  wire                       i_clear,
    input  wire [16*CHANNELS-1:0]     i_adc,
    input  wire                       i_trigger,
    input  wire                       i_shots,
    input  wire                       i_bypass,
    input  wire [1:0]                 i_pattern,
    input  wire [2:0]                 i_channel,
    input  wire [31:0]                i_step,
    input  wire [11:0]                i_factor,
    input  wire [5:0]                 i_shift,
    input  wire [1:0]                 i_gain,
    input  wire [SHOT_DEPTH_LOG2-1:0] i_shot_length,
    // Only shots can wait.
    input  wire                       i_pause,

    output reg                        o_valid,
    output reg  [31:0]                o_word,
    output reg                        o_clipped,
    output reg                        o_last,
    output wire [2:0]                 o_channel,
    // Continuous: the index of the word's first sample. Shots: ADC clocks since the start.
    output reg  [63:0]                o_index,
    output wire                       o_shot_start,
    // Shots: the position of the word's first sample.
    output reg  [23:0]                o_position
);
    reg  [16*CHANNELS-1:0]     samples;
    reg  [15:0]                count, chosen, earlier;
    reg  [1:0]                 started;
    reg                        second, rail_seen, carry;
    wire                       mixed_valid, mixed_saturated, shot_valid, shot_last;
    wire [31:0]                mixed;
    wire [15:0]                shot_sample;
    wire [2:0]                 shot_channel;
    wire [SHOT_DEPTH_LOG2-1:0] shot_address;
    reg  [SHOT_DEPTH_LOG2-1:1] read_pair;
    integer c;

    always @(posedge i_clk) begin
        count <= i_clear ? 16'd0 : count + 1'b1;
        started <= i_clear ? 2'b00 : {started[0], 1'b1};
        for (c = 0; c < CHANNELS; c = c + 1)
            case (i_pattern)
                0: samples[16*c+:16] <= i_adc[16*c+:16];
                1: samples[16*c+:16] <= {count[15:12] + c[3:0], count[11:0]};
                2: samples[16*c+:16] <= count[0] ? 16'hAAAA : 16'h5555;
                3: samples[16*c+:16] <= 16'h7FFF;
            endcase
        chosen <= samples[16*i_channel+:16];
    end

    wire real_mode = i_shots || i_bypass;

    downconverter downconverter (
        .i_clk(i_clk), .i_clear(i_clear), .i_valid(started[1] && !real_mode), .i_sample(chosen),
        .i_step(i_step), .i_factor(i_factor), .i_shift(i_shift), .i_gain(i_gain),
        .o_valid(mixed_valid), .o_word(mixed), .o_saturated(mixed_saturated)
    );
    shot_memory #(.CHANNELS(CHANNELS), .DEPTH_LOG2(SHOT_DEPTH_LOG2)) shot_memory (
        .i_clk(i_clk), .i_clear(i_clear), .i_samples(samples), .i_trigger(i_trigger && i_shots && started[0]),
        .i_length(i_shot_length), .o_start(o_shot_start), .o_address(shot_address), .i_pause(i_pause),
        .o_valid(shot_valid), .o_sample(shot_sample), .o_channel(shot_channel), .o_last(shot_last)
    );

    wire                raw_valid = i_shots ? shot_valid : started[1];
    wire [15:0]         raw = i_shots ? shot_sample : chosen;
    wire [ADC_BITS-1:0] code = raw[15-:ADC_BITS] ^ {1'b1, {(ADC_BITS - 1) {1'b0}}};
    wire                rail = raw_valid && (&code || ~|code);
    wire                emit = real_mode ? raw_valid && second : mixed_valid;

    assign o_channel = i_shots ? shot_channel : i_channel;

    always @(posedge i_clk) begin
        if (raw_valid) earlier <= raw;
        o_word <= real_mode ? {raw, earlier} : mixed;
        o_clipped <= rail_seen || rail || (!real_mode && mixed_saturated);
        o_last <= shot_last;
        read_pair <= shot_address[SHOT_DEPTH_LOG2-1:1];
        o_position <= 0;
        o_position[SHOT_DEPTH_LOG2-1:1] <= read_pair;
    end

    wire [1:0] advance = i_shots ? {1'b0, started[0]} : !o_valid ? 2'd0 : i_bypass ? 2'd2 : 2'd1;
    wire unused_ok = shot_address[0];

    always @(posedge i_clk)
        if (i_clear) begin
            {o_valid, second, rail_seen, o_index, carry} <= 0;
        end else begin
            o_valid <= emit;
            if (raw_valid) second <= !second;
            rail_seen <= !emit && (rail_seen || rail);
            // A 64-bit carry is too slow for one clock. The low byte changes slowly enough to announce it.
            carry <= &o_index[31:8];
            o_index[31:0] <= o_index[31:0] + {30'd0, advance};
            if (carry && &o_index[7:1] && (advance[1] || (advance[0] && o_index[0])))
                o_index[63:32] <= o_index[63:32] + 1'b1;
        end
endmodule
