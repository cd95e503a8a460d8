// A pin that drives one of the iCE40's global clock nets directly.
`default_nettype none
module clock_pad (
    inout  wire io_pin,
    output wire o_clk
);
    /* verilator lint_off PINMISSING */
    // The pull-up keeps the clock still while nothing drives it.
    SB_GB_IO #(.PIN_TYPE(6'b0000_01), .PULLUP(1'b1)) pad (.PACKAGE_PIN(io_pin), .GLOBAL_BUFFER_OUTPUT(o_clk));
    /* verilator lint_on PINMISSING */
endmodule
