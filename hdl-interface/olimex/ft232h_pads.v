// The pads between an FT232H and an ft245_bridge with PAD_REGISTERS.
//
// Outputs must be there 9.17 ns after the clock, which only a register in the pad manages. Inputs are the opposite
// case: the chip may change them at the clock's very edge, and that edge takes 2.9 ns to reach a register. So each
// input goes through three look-up tables that do nothing but delay it.
`default_nettype none
module ft232h_pads (
    input  wire       i_clk,
    inout  wire [7:0] io_data,
    // {TXE#, RXF#}
    inout  wire [1:0] io_flags_n,
    // {OE#, RD#, WR#}
    inout  wire [2:0] io_strobes_n,

    input  wire [7:0] i_data,
    input  wire       i_drive,
    input  wire [2:0] i_strobes_n,
    output wire [7:0] o_data,
    output wire [1:0] o_flags_n
);
    localparam INPUTS = 10, DELAYS = 3;

    wire [INPUTS*(DELAYS+1)-1:0] delayed /* verilator split_var */;
    wire [2:0]                   unused_strobes;

    pads #(.WIDTH(8), .KIND(6'b1101_01)) data (i_clk, io_data, i_drive, i_data, delayed[7:0]);
    pads #(.WIDTH(2), .PULL_UP(1)) flags (i_clk, io_flags_n, 1'b0, 2'd0, delayed[9:8]);
    // The registers start at 0, and get no clock until the host asks for it. Inverted, the strobes are idle till then.
    pads #(.WIDTH(3), .KIND(6'b0111_01)) strobes (i_clk, io_strobes_n, 1'b1, ~i_strobes_n, unused_strobes);

    genvar n;
    generate
        for (n = 0; n < INPUTS * DELAYS; n = n + 1) begin : delays
            (* keep *) SB_LUT4 #(.LUT_INIT(16'hAAAA)) delay (
                .I0(delayed[n]), .I1(1'b0), .I2(1'b0), .I3(1'b0), .O(delayed[n+INPUTS])
            );
        end
    endgenerate

    assign {o_flags_n, o_data} = delayed[INPUTS*DELAYS+:INPUTS];
endmodule
