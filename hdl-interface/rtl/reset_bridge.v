// Asserts a domain's reset at once, even without a clock, and releases it on that clock.
`default_nettype none
module reset_bridge (
    input  wire i_clk,
    input  wire i_reset,
    output wire o_reset
);
    reg [1:0] held;

    always @(posedge i_clk or posedge i_reset)
        if (i_reset) held <= 2'b11;
        else held <= {held[0], 1'b0};

    assign o_reset = held[1];
endmodule
