// The board's top level with its SRAM, behind the ports of ionlines_core, so that one emulator drives either.
// Here i_clk is the board's oscillator.
`default_nettype none
module wired_board #(
    parameter UART_CLOCKS_PER_BIT = 17
) (
    input  wire        i_clk,
    input  wire        i_reset,
    input  wire        i_adc_clk,
    input  wire [47:0] i_adc,
    input  wire        i_trigger,
    output wire        o_spi_cs_n,
    output wire        o_spi_sclk,
    output wire        o_spi_sdio,
    output wire        o_spi_sdio_drive,
    input  wire        i_spi_sdio,
    input  wire        i_uart_rx,
    output wire        o_uart_tx,
    input  wire        i_ft_clk,
    input  wire        i_ft_rxf_n,
    input  wire        i_ft_txe_n,
    input  wire [7:0]  i_ft_data,
    output wire [7:0]  o_ft_data,
    output wire        o_ft_drive,
    output wire        o_ft_oe_n,
    output wire        o_ft_rd_n,
    output wire        o_ft_wr_n
);
    wire        oscillator = i_clk, reset = i_reset, adc_clk = i_adc_clk, trigger = i_trigger, uart_rx = i_uart_rx;
    wire        ft_clk = i_ft_clk, rxf_n = i_ft_rxf_n, txe_n = i_ft_txe_n;
    wire [35:0] adc_data = {i_adc[47:36], i_adc[31:20], i_adc[15:4]} ^ {3{12'h800}};
    wire        unused_bits = &i_adc;
    wire [1:0]  unused_leds;
    wire        sdio, cs_n, oe_n, we_n;
    wire [7:0]  ft_data;
    wire [15:0] data;
    wire [17:0] address;

    olimex_hx8k #(.UART_CLOCKS_PER_BIT(UART_CLOCKS_PER_BIT)) board (
        .oscillator(oscillator), .reset_request(reset), .led_adc_clock(unused_leds[0]), .led_running(unused_leds[1]),
        .adc_clk(adc_clk), .adc_data(adc_data), .trigger(trigger),
        .spi_cs_n(o_spi_cs_n), .spi_sclk(o_spi_sclk), .spi_sdio(sdio), .uart_rx(uart_rx), .uart_tx(o_uart_tx),
        .ft_clk(ft_clk), .ft_data(ft_data), .ft_rxf_n(rxf_n), .ft_txe_n(txe_n),
        .ft_oe_n(o_ft_oe_n), .ft_rd_n(o_ft_rd_n), .ft_wr_n(o_ft_wr_n),
        .sram_address(address), .sram_data(data), .sram_cs_n(cs_n), .sram_oe_n(oe_n), .sram_we_n(we_n)
    );

    assign o_spi_sdio_drive = board.sdio_drive;
    assign sdio = o_spi_sdio_drive ? 1'bz : i_spi_sdio;
    assign o_spi_sdio = sdio;

    assign o_ft_drive = board.ft232h_pads.data.pins[0].pad.outena_q;
    assign ft_data = o_ft_oe_n ? 8'bz : i_ft_data;
    assign o_ft_data = ft_data;

    reg [15:0] sram[0:(1 << 18) - 1];

    assign data = !cs_n && !oe_n && we_n ? sram[address] : 16'bz;

    always @(posedge we_n) if (!cs_n) sram[address] <= data;
endmodule
