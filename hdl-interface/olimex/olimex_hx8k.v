// The digitizer on Olimex's iCE40HX8K-EVB, with an FT232H and up to three AD9226; docs/board.md has the wiring.
`default_nettype none
module olimex_hx8k #(
    parameter UART_CLOCKS_PER_BIT = 17  // 2% below 3 Mbaud
) (
    inout  wire        oscillator,
    inout  wire        reset_request,
    output wire        led_adc_clock,
    output wire        led_running,

    inout  wire        adc_clk,
    // Offset binary, channel 0 in the lowest bits.
    inout  wire [35:0] adc_data,
    inout  wire        trigger,
    output wire        spi_cs_n,
    output wire        spi_sclk,
    inout  wire        spi_sdio,

    inout  wire        uart_rx,
    output wire        uart_tx,

    inout  wire        ft_clk,
    inout  wire [7:0]  ft_data,
    inout  wire        ft_rxf_n,
    inout  wire        ft_txe_n,
    inout  wire        ft_oe_n,
    inout  wire        ft_rd_n,
    inout  wire        ft_wr_n,

    inout  wire [17:0] sram_address,
    inout  wire [15:0] sram_data,
    output wire        sram_cs_n,
    inout  wire        sram_oe_n,
    output wire        sram_we_n
);
    // The system runs at half the board's 100 MHz: it answers without the ADC's clock, and has equal half periods.
    wire oscillator_clk, clk, sample_clk, bus_clk;
    reg  half = 0;

    clock_pad oscillator_pad (oscillator, oscillator_clk);
    clock_pad adc_clock_pad (adc_clk, sample_clk);
    clock_pad ft_clock_pad (ft_clk, bus_clk);
    SB_GB system_clock (.USER_SIGNAL_TO_GLOBAL_BUFFER(half), .GLOBAL_BUFFER_OUTPUT(clk));

    always @(posedge oscillator_clk) half <= !half;

    wire reset_level, trigger_level, uart_level, sdio_out, sdio_drive, sdio_in;

    pads #(.WIDTH(3), .PULL_UP(1)) slow_inputs (
        1'b0, {reset_request, trigger, uart_rx}, 1'b0, 3'd0, {reset_level, trigger_level, uart_level}
    );
    pads #(.KIND(6'b1010_01), .PULL_UP(1)) sdio_pad (1'b0, spi_sdio, sdio_drive, sdio_out, sdio_in);

    // A reset lasts 82 us, from loading or from a rising edge of the pin. A level would not do: an open pin is high.
    reg  [12:0] reset_clocks = 0;
    reg  [2:0]  reset_levels = 0;
    reg         reset = 1;

    always @(posedge clk) begin
        reset_levels <= {reset_levels[1:0], reset_level};
        reset_clocks <= reset_levels[2:1] == 2'b01 ? 13'd0 : reset_clocks + {12'd0, !reset_clocks[12]};
        reset <= !reset_clocks[12];
    end

    wire [35:0] codes;
    wire [47:0] samples = {codes[35:24], 4'd0, codes[23:12], 4'd0, codes[11:0], 4'd0} ^ {3{16'h8000}};
    reg  [25:0] blink = 0;

    pads #(.WIDTH(36), .KIND(6'b0000_00), .PULL_UP(1)) adc_pads (sample_clk, adc_data, 1'b0, 36'd0, codes);

    always @(posedge sample_clk) blink <= blink + 1'b1;

    assign led_adc_clock = blink[25];

    wire       run, request_valid, packet_valid, packet_ready, queued_valid, queued_ready;
    wire [7:0] request_byte, packet_byte, queued_byte;

    digitizer #(.CHANNELS(3), .ADC_BITS(12), .UART_CLOCKS_PER_BIT(UART_CLOCKS_PER_BIT)) digitizer (
        .i_clk(clk), .i_reset(reset), .o_run(run), .i_adc_clk(sample_clk), .i_adc(samples), .i_trigger(trigger_level),
        .o_spi_cs_n(spi_cs_n), .o_spi_sclk(spi_sclk), .o_spi_sdio(sdio_out), .o_spi_sdio_drive(sdio_drive),
        .i_spi_sdio(sdio_in), .i_uart_rx(uart_level), .o_uart_tx(uart_tx),
        .i_usb_valid(request_valid), .i_usb_byte(request_byte),
        .o_usb_valid(packet_valid), .o_usb_byte(packet_byte), .i_usb_ready(packet_ready)
    );

    assign led_running = run;

    wire        memory_drive, memory_write, memory_enable;
    wire [15:0] to_memory, from_memory;
    wire [17:0] address;

    sram_fifo sram_fifo (
        .i_clk(clk), .i_reset(reset), .i_discard(!run),
        .i_valid(packet_valid), .i_byte(packet_byte), .o_ready(packet_ready),
        .o_valid(queued_valid), .o_byte(queued_byte), .i_ready(queued_ready),
        .o_sram_address(address), .o_sram_data(to_memory), .o_sram_drive(memory_drive), .o_sram_write(memory_write),
        .o_sram_enable(memory_enable), .i_sram_data(from_memory)
    );
    sram_pads sram_pads (
        .i_clk(clk), .io_address(sram_address), .io_data(sram_data), .io_oe_n(sram_oe_n), .o_we_n(sram_we_n),
        .i_address(address), .i_data(to_memory), .i_drive(memory_drive), .i_write(memory_write),
        .i_enable(memory_enable), .o_data(from_memory)
    );

    assign sram_cs_n = 1'b0;

    wire       bus_drive, rxf_n, txe_n, oe_n, rd_n, wr_n;
    wire [7:0] to_bus, from_bus;

    ft245_bridge #(.PAD_REGISTERS(1)) ft245_bridge (
        .i_clk(clk), .i_reset(reset), .o_valid(request_valid), .o_byte(request_byte),
        .i_valid(queued_valid), .i_byte(queued_byte), .o_ready(queued_ready),
        .i_ft_clk(bus_clk), .i_ft_rxf_n(rxf_n), .i_ft_txe_n(txe_n), .i_ft_data(from_bus),
        .o_ft_data(to_bus), .o_ft_drive(bus_drive), .o_ft_oe_n(oe_n), .o_ft_rd_n(rd_n), .o_ft_wr_n(wr_n)
    );
    ft232h_pads ft232h_pads (
        .i_clk(bus_clk), .io_data(ft_data), .io_flags_n({ft_txe_n, ft_rxf_n}),
        .io_strobes_n({ft_oe_n, ft_rd_n, ft_wr_n}),
        .i_data(to_bus), .i_drive(bus_drive), .i_strobes_n({oe_n, rd_n, wr_n}),
        .o_data(from_bus), .o_flags_n({txe_n, rxf_n})
    );
endmodule
