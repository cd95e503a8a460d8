// One plane of a fourth-order CIC decimator, for factors up to 2048. The integrators wrap, which is harmless.
`default_nettype none
module cic (
    input  wire               i_clk,
    input  wire               i_clear,
    input  wire               i_valid,
    input  wire signed [18:0] i_sample,
    // Bit 0 marks the clock on which the integrators are sampled; bit n is the same, n clocks later. Such clocks are
    // at least four apart. The output is ready when bit 6 has been.
    input  wire        [6:0]  i_strobe,
    input  wire        [5:0]  i_shift,
    input  wire        [1:0]  i_gain,
    output reg  signed [15:0] o_sample,
    output reg                o_saturated
);
    reg [62:0] sum1, sum2, sum3, sum4;
    reg [32:0] coarse;
    (* mem2reg *) reg [25:0] comb[0:4];
    (* mem2reg *) reg [25:0] previous[0:3];
    integer k;

    always @(posedge i_clk)
        if (i_clear) {sum1, sum2, sum3, sum4} <= 0;
        else if (i_valid)
            {sum1, sum2, sum3, sum4} <= {sum1 + {{44{i_sample[18]}}, i_sample}, sum2 + sum1, sum3 + sum2, sum4 + sum3};

    // Only the 26 bits that can reach the output go through the combs.
    wire [64:0] padded = {2'b00, sum4};

    always @(posedge i_clk)
        if (i_clear) begin
            for (k = 0; k < 4; k = k + 1) previous[k] <= 0;
        end else begin
            if (i_strobe[0]) coarse <= padded[{1'b0, i_shift[5] ? 3'd4 : i_shift[5:3], 3'b000}+:33];
            if (i_strobe[1]) comb[0] <= coarse[{3'b000, i_shift[2:0]}+:26];
            for (k = 0; k < 4; k = k + 1)
                if (i_strobe[k+2]) {comb[k+1], previous[k]} <= {comb[k] - previous[k], comb[k]};
        end

    wire signed [22:0] scaled = $signed(comb[4][25:3]) >>> {~i_gain, 1'b0};
    wire        [16:0] rounded = scaled[17:1] + {16'd0, scaled[0]};
    wire fits = scaled[22:17] == {6{scaled[16]}} && rounded[16] == rounded[15];

    always @(posedge i_clk)
        if (i_strobe[6]) {o_sample, o_saturated} <= fits ? {rounded[15:0], 1'b0} : {scaled[22], {15{!scaled[22]}}, 1'b1};
endmodule
