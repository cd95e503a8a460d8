// A digitizer for ionlines; docs/protocol.md describes what it says. It has no vendor primitives: a board's top level
// adds the clocks and the tri-state pins. The three clocks may be unrelated.
`default_nettype none
module ionlines_core #(
    parameter CHANNELS = 3,             // 1 to 8
    parameter ADC_BITS = 14,            // 8 to 16
    parameter ADC_CLOCK_HZ = 60_000_000,
    parameter SHOT_DEPTH_LOG2 = 10,     // 2 to 23
    parameter BUFFER_DEPTH_LOG2 = 10,   // words that ride out a pause of the host; 9 or more
    parameter UART_CLOCKS_PER_BIT = 20, // 4 or more
    parameter FT_PAD_REGISTERS = 0      // 1: o_ft_* come a clock early, for registers in the pads, which an iCE40 needs
) (
    input  wire                   i_clk,
    input  wire                   i_reset,

    input  wire                   i_adc_clk,
    // Two's complement, left-justified, channel 0 in the lowest bits.
    input  wire [16*CHANNELS-1:0] i_adc,
    // Asynchronous; high for two ADC clocks or more.
    input  wire                   i_trigger,
    output wire                   o_spi_cs_n,
    output wire                   o_spi_sclk,
    output wire                   o_spi_sdio,
    output wire                   o_spi_sdio_drive,
    input  wire                   i_spi_sdio,

    input  wire                   i_uart_rx,
    output wire                   o_uart_tx,

    input  wire                   i_ft_clk,
    input  wire                   i_ft_rxf_n,
    input  wire                   i_ft_txe_n,
    input  wire [7:0]             i_ft_data,
    output wire [7:0]             o_ft_data,
    output wire                   o_ft_drive,
    output wire                   o_ft_oe_n,
    output wire                   o_ft_rd_n,
    output wire                   o_ft_wr_n
);
    wire       reset, request_valid, packet_valid, packet_ready, unused_run;
    wire [7:0] request_byte, packet_byte;

    reset_bridge system_domain (i_clk, i_reset, reset);
    digitizer #(
        .CHANNELS(CHANNELS), .ADC_BITS(ADC_BITS), .ADC_CLOCK_HZ(ADC_CLOCK_HZ), .SHOT_DEPTH_LOG2(SHOT_DEPTH_LOG2),
        .BUFFER_DEPTH_LOG2(BUFFER_DEPTH_LOG2), .UART_CLOCKS_PER_BIT(UART_CLOCKS_PER_BIT)
    ) digitizer (
        .i_clk(i_clk), .i_reset(reset), .o_run(unused_run), .i_adc_clk(i_adc_clk), .i_adc(i_adc), .i_trigger(i_trigger),
        .o_spi_cs_n(o_spi_cs_n), .o_spi_sclk(o_spi_sclk), .o_spi_sdio(o_spi_sdio), .o_spi_sdio_drive(o_spi_sdio_drive),
        .i_spi_sdio(i_spi_sdio), .i_uart_rx(i_uart_rx), .o_uart_tx(o_uart_tx),
        .i_usb_valid(request_valid), .i_usb_byte(request_byte),
        .o_usb_valid(packet_valid), .o_usb_byte(packet_byte), .i_usb_ready(packet_ready)
    );
    ft245_bridge #(.PAD_REGISTERS(FT_PAD_REGISTERS)) ft245_bridge (
        .i_clk(i_clk), .i_reset(reset), .o_valid(request_valid), .o_byte(request_byte),
        .i_valid(packet_valid), .i_byte(packet_byte), .o_ready(packet_ready),
        .i_ft_clk(i_ft_clk), .i_ft_rxf_n(i_ft_rxf_n), .i_ft_txe_n(i_ft_txe_n), .i_ft_data(i_ft_data),
        .o_ft_data(o_ft_data), .o_ft_drive(o_ft_drive),
        .o_ft_oe_n(o_ft_oe_n), .o_ft_rd_n(o_ft_rd_n), .o_ft_wr_n(o_ft_wr_n)
    );
endmodule
