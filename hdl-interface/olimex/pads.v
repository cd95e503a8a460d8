// A row of iCE40 pads of one kind. Registers in the pads have a timing that no placement can change.
`default_nettype none
module pads #(
    parameter WIDTH = 1,
    // PIN_TYPE of Lattice's SB_IO. Bits 5:2 are 0000 for no output, 0101 for a register, 0111 for a register and then
    // an inverter, and 1101 for registers on data and enable. Bits 1:0 are 00 for an input register, 01 for none.
    parameter [5:0] KIND = 6'b0000_01,
    parameter [0:0] PULL_UP = 0
) (
    input  wire             i_clk,
    inout  wire [WIDTH-1:0] io_pins,
    input  wire             i_drive,
    input  wire [WIDTH-1:0] i_value,
    output wire [WIDTH-1:0] o_value
);
    wire [WIDTH-1:0] unused_falling;

    genvar n;
    generate
        for (n = 0; n < WIDTH; n = n + 1) begin : pins
            SB_IO #(.PIN_TYPE(KIND), .PULLUP(PULL_UP)) pad (
                .PACKAGE_PIN(io_pins[n]), .INPUT_CLK(i_clk), .OUTPUT_CLK(i_clk), .CLOCK_ENABLE(1'b1),
                .LATCH_INPUT_VALUE(1'b0), .OUTPUT_ENABLE(i_drive), .D_OUT_0(i_value[n]), .D_OUT_1(1'b0),
                .D_IN_0(o_value[n]), .D_IN_1(unused_falling[n])
            );
        end
    endgenerate
endmodule
