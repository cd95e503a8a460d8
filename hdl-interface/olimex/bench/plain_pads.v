// What the pin budget must refuse: the bridge wired straight to the FT232H's pins. It echoes what it gets.
`default_nettype none
module plain_pads (
    input  wire       reset_request,
    input  wire       ft_clk,
    inout  wire [7:0] ft_data,
    input  wire       ft_rxf_n,
    input  wire       ft_txe_n,
    output wire       ft_oe_n,
    output wire       ft_rd_n,
    output wire       ft_wr_n
);
    wire       valid, drive;
    wire [7:0] echo, data;

    ft245_bridge ft245_bridge (
        .i_clk(ft_clk), .i_reset(reset_request), .o_valid(valid), .o_byte(echo), .i_valid(valid), .i_byte(echo),
        .i_ft_clk(ft_clk), .i_ft_rxf_n(ft_rxf_n), .i_ft_txe_n(ft_txe_n), .i_ft_data(ft_data),
        .o_ft_data(data), .o_ft_drive(drive), .o_ft_oe_n(ft_oe_n), .o_ft_rd_n(ft_rd_n), .o_ft_wr_n(ft_wr_n)
    );

    assign ft_data = drive ? data : 8'bz;
endmodule
