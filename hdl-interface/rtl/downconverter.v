// The mixer and the decimator of both planes.
`default_nettype none
module downconverter (
    input  wire        i_clk,
    input  wire        i_clear,
    input  wire        i_valid,
    input  wire [15:0] i_sample,
    input  wire [31:0] i_step,
    input  wire [11:0] i_factor,
    input  wire [5:0]  i_shift,
    input  wire [1:0]  i_gain,
    // One clock for every i_factor samples; it cannot be held back. Q is in the upper half.
    output wire        o_valid,
    output wire [31:0] o_word,
    output wire        o_saturated
);
    wire [18:0] re, im;
    wire [1:0]  saturated;
    reg  [11:0] left;
    reg  [7:0]  strobe;

    always @(posedge i_clk)
        if (i_clear) begin
            {left, strobe} <= {i_factor, 8'd0};
        end else begin
            if (i_valid) left <= left == 1 ? i_factor : left - 1'b1;
            strobe <= {strobe[6:0], i_valid && left == 1};
        end

    mixer mixer (i_clk, i_clear, i_valid, i_sample, i_step, re, im);
    cic in_phase (i_clk, i_clear, i_valid, re, strobe[6:0], i_shift, i_gain, o_word[15:0], saturated[0]);
    cic quadrature (i_clk, i_clear, i_valid, im, strobe[6:0], i_shift, i_gain, o_word[31:16], saturated[1]);

    assign o_valid = strobe[7];
    assign o_saturated = |saturated;
endmodule
