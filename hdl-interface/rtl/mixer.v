// Multiplies a real sample by exp(-i phase), by CORDIC: it needs no multiplier, and has none of a small table's spurs.
// The gain is 4 x 1.64676, and the delay 17 samples.
`default_nettype none
module mixer (
    input  wire               i_clk,
    // Synchronous; zeroes the phase and the pipeline.
    input  wire               i_clear,
    // The pipeline moves only on clocks with a sample.
    input  wire               i_valid,
    input  wire signed [15:0] i_sample,
    input  wire        [31:0] i_step,
    output wire signed [18:0] o_re,
    output wire signed [18:0] o_im
);
    localparam STAGES = 16;
    // atan(2^-k), in 2^-20 turns
    localparam [20*STAGES-1:0] ANGLES = {
        20'd5, 20'd10, 20'd20, 20'd41, 20'd81, 20'd163, 20'd326, 20'd652,
        20'd1304, 20'd2607, 20'd5213, 20'd10417, 20'd20753, 20'd40884, 20'd77376, 20'd131072
    };

    reg         [31:0] phase;
    (* mem2reg *) reg signed [18:0] x[0:STAGES];
    (* mem2reg *) reg signed [18:0] y[0:STAGES];
    (* mem2reg *) reg signed [19:0] z[0:STAGES];
    wire signed [18:0] wide = {i_sample[15], i_sample, 2'b00};
    // The stages reach a quarter turn either way; beyond it, half a turn is a change of sign.
    wire flip = phase[31] ^ phase[30];

    // One adder for both signs: synthesis would build two and a multiplexer.
    function signed [18:0] plus_or_minus(input signed [18:0] a, input signed [18:0] b, input minus);
        plus_or_minus = a + (b ^ {19{minus}}) + {18'd0, minus};
    endfunction

    always @(posedge i_clk)
        if (i_clear) begin
            {phase, x[0], y[0], z[0]} <= 0;
        end else if (i_valid) begin
            phase <= phase + i_step;
            x[0] <= plus_or_minus(0, wide, flip);
            y[0] <= 0;
            z[0] <= {phase[30], phase[30:12]};
        end

    genvar k;
    generate
        for (k = 0; k < STAGES; k = k + 1) begin : stage
            wire back = z[k][19];
            // The angle that is left halves with each stage, so its upper bits are all sign.
            wire [19:0] left = z[k] + (back ? ANGLES[20*k+:20] : -ANGLES[20*k+:20]);

            always @(posedge i_clk)
                if (i_clear) begin
                    {x[k+1], y[k+1], z[k+1]} <= 0;
                end else if (i_valid) begin
                    x[k+1] <= plus_or_minus(x[k], y[k] >>> k, back);
                    y[k+1] <= plus_or_minus(y[k], x[k] >>> k, !back);
                    z[k+1] <= $signed(left << (k + 1)) >>> (k + 1);
                end
        end
    endgenerate

    assign o_re = x[STAGES];
    assign o_im = y[STAGES];
endmodule
