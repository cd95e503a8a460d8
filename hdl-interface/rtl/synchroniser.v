// Two flip-flops between clock domains. The bits must be unrelated, or Gray coded.
`default_nettype none
module synchroniser #(
    parameter WIDTH = 1
) (
    input  wire             i_clk,
    input  wire             i_reset,
    input  wire [WIDTH-1:0] i_value,
    output reg  [WIDTH-1:0] o_value
);
    reg [WIDTH-1:0] first;

    always @(posedge i_clk or posedge i_reset)
        if (i_reset) {o_value, first} <= 0;
        else {o_value, first} <= {first, i_value};
endmodule
