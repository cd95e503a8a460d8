// The pads between the board's SRAM and an sram_fifo.
`default_nettype none
module sram_pads (
    input  wire        i_clk,
    inout  wire [17:0] io_address,
    inout  wire [15:0] io_data,
    inout  wire        io_oe_n,
    output wire        o_we_n,

    input  wire [17:0] i_address,
    input  wire [15:0] i_data,
    input  wire        i_drive,
    input  wire        i_write,
    input  wire        i_enable,
    output wire [15:0] o_data
);
    wire [18:0] unused_inputs;

    pads #(.WIDTH(18), .KIND(6'b0101_01)) address (i_clk, io_address, 1'b1, i_address, unused_inputs[17:0]);
    pads #(.WIDTH(16), .KIND(6'b1101_00)) data (i_clk, io_data, i_drive, i_data, o_data);
    pads #(.KIND(6'b0111_01)) enable (i_clk, io_oe_n, 1'b1, i_enable, unused_inputs[18]);

    // The write pulse lasts the first half of the clock. It comes from the fabric, some nanoseconds later than a pad's
    // register would give it, and so has a steady address on both sides. Only one input of the gate changes at a time.
    reg begun = 0, ended = 0;

    always @(posedge i_clk) begun <= begun ^ i_write;
    always @(negedge i_clk) ended <= begun;

    assign o_we_n = begun == ended;
endmodule
