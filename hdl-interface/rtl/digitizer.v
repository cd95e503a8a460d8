// The core without its FT232H bridge, for a board that puts a memory between the two. See ionlines_core.v for the
// parameters and the ADC's ports.
`default_nettype none
module digitizer #(
    parameter CHANNELS = 3,
    parameter ADC_BITS = 14,
    parameter ADC_CLOCK_HZ = 60_000_000,
    parameter SHOT_DEPTH_LOG2 = 10,
    parameter BUFFER_DEPTH_LOG2 = 10,
    parameter UART_CLOCKS_PER_BIT = 20
) (
    input  wire                   i_clk,
    // Released on i_clk.
    input  wire                   i_reset,
    output wire                   o_run,

    input  wire                   i_adc_clk,
    input  wire [16*CHANNELS-1:0] i_adc,
    input  wire                   i_trigger,
    output wire                   o_spi_cs_n,
    output wire                   o_spi_sclk,
    output wire                   o_spi_sdio,
    output wire                   o_spi_sdio_drive,
    input  wire                   i_spi_sdio,

    input  wire                   i_uart_rx,
    output wire                   o_uart_tx,

    // One clock per byte; it cannot be held back.
    input  wire                   i_usb_valid,
    input  wire [7:0]             i_usb_byte,
    // A byte leaves on each clock with o_usb_valid and i_usb_ready both high.
    output wire                   o_usb_valid,
    output wire [7:0]             o_usb_byte,
    input  wire                   i_usb_ready
);
    generate
        if (CHANNELS < 1 || CHANNELS > 8 || ADC_BITS < 8 || ADC_BITS > 16 || SHOT_DEPTH_LOG2 < 2
                || SHOT_DEPTH_LOG2 > 23 || BUFFER_DEPTH_LOG2 < 9 || UART_CLOCKS_PER_BIT < 4) begin : refuse
            parameter_out_of_range see_the_parameter_list ();
        end
    endgenerate

    wire adc_reset;

    reset_bridge adc_domain (i_adc_clk, i_reset, adc_reset);

    // Links: index 0 is the FT232H, 1 the UART.
    wire [1:0]  rx_valid, tx_valid, tx_ready;
    wire [15:0] rx_bytes, tx_bytes;

    assign {rx_valid[0], rx_bytes[7:0], tx_ready[0]} = {i_usb_valid, i_usb_byte, i_usb_ready};
    assign {o_usb_valid, o_usb_byte} = {tx_valid[0], tx_bytes[7:0]};

    uart #(.CLOCKS_PER_BIT(UART_CLOCKS_PER_BIT)) uart (
        .i_clk(i_clk), .i_reset(i_reset), .i_rx(i_uart_rx), .o_tx(o_uart_tx),
        .o_valid(rx_valid[1]), .o_byte(rx_bytes[15:8]),
        .i_valid(tx_valid[1]), .i_byte(tx_bytes[15:8]), .o_ready(tx_ready[1])
    );

    // Registers. One link asks at a time, and gets the reply.
    reg         byte_valid, asker;
    reg  [7:0]  request_byte;
    wire        request, write, reply, unknown;
    wire [7:0]  number, address, reply_number, spi_reply;
    wire [31:0] value, reply_value, nco_step;
    wire        run, shots, bypass, link, trigger_enable, fire_toggle, spi_start, spi_busy;
    wire [1:0]  pattern, cic_gain;
    wire [2:0]  channel;
    wire [3:0]  tag;
    wire [5:0]  cic_shift;
    wire [11:0] cic_factor;
    wire [23:0] shot_length, spi_command;
    wire        unused_ok = &shot_length;

    assign o_run = run;

    always @(posedge i_clk) begin
        {byte_valid, request_byte} <= {|rx_valid, rx_valid[1] ? rx_bytes[15:8] : rx_bytes[7:0]};
        if (|rx_valid) asker <= rx_valid[1];
    end

    request_receiver request_receiver (
        i_clk, i_reset, byte_valid, request_byte, request, write, number, address, value
    );
    register_file #(
        .CHANNELS(CHANNELS[3:0]), .SHOT_DEPTH_LOG2(SHOT_DEPTH_LOG2[4:0]), .ADC_CLOCK_HZ(ADC_CLOCK_HZ)
    ) register_file (
        .i_clk(i_clk), .i_reset(i_reset), .i_valid(request), .i_write(write), .i_sequence(number),
        .i_address(address), .i_value(value),
        .o_reply(reply), .o_unknown(unknown), .o_sequence(reply_number), .o_value(reply_value),
        .o_run(run), .o_shots(shots), .o_bypass(bypass), .o_link(link), .o_trigger_enable(trigger_enable),
        .o_pattern(pattern), .o_channel(channel), .o_tag(tag), .o_nco_step(nco_step), .o_cic_factor(cic_factor),
        .o_cic_shift(cic_shift), .o_cic_gain(cic_gain), .o_shot_length(shot_length), .o_fire_toggle(fire_toggle),
        .o_spi_start(spi_start), .o_spi_command(spi_command), .i_spi_reply(spi_reply), .i_spi_busy(spi_busy)
    );
    spi_master spi_master (
        i_clk, i_reset, spi_start, spi_command, spi_reply, spi_busy,
        o_spi_cs_n, o_spi_sclk, o_spi_sdio, o_spi_sdio_drive, i_spi_sdio
    );

    // The ADC's domain. Only run and the triggers are synchronised: the other settings are steady while run is set.
    wire         adc_run, pin, fire, word_valid, clipped, last, shot_start, keep_word, describe;
    wire         word_room, description_room;
    wire [2:0]   word_channel;
    wire [23:0]  position;
    wire [31:0]  word;
    wire [63:0]  index;
    wire [103:0] description;
    reg          clear, pin_before, fire_before, trigger;

    synchroniser #(.WIDTH(3)) controls (i_adc_clk, adc_reset, {run, i_trigger, fire_toggle}, {adc_run, pin, fire});

    always @(posedge i_adc_clk) begin
        {clear, pin_before, fire_before} <= {!adc_run, pin, fire};
        trigger <= (trigger_enable && pin && !pin_before) || fire != fire_before;
    end

    acquisition #(.CHANNELS(CHANNELS), .ADC_BITS(ADC_BITS), .SHOT_DEPTH_LOG2(SHOT_DEPTH_LOG2)) acquisition (
        .i_clk(i_adc_clk), .i_clear(clear), .i_adc(i_adc), .i_trigger(trigger),
        .i_shots(shots), .i_bypass(bypass), .i_pattern(pattern), .i_channel(channel),
        .i_step(nco_step), .i_factor(cic_factor), .i_shift(cic_shift), .i_gain(cic_gain),
        .i_shot_length(shot_length[SHOT_DEPTH_LOG2-1:0]), .i_pause(!(word_room && description_room)),
        .o_valid(word_valid), .o_word(word), .o_clipped(clipped), .o_last(last), .o_channel(word_channel),
        .o_index(index), .o_shot_start(shot_start), .o_position(position)
    );
    framer framer (
        .i_clk(i_adc_clk), .i_clear(clear), .i_shots(shots), .i_trigger(trigger), .i_shot_start(shot_start),
        .i_room(word_room && description_room), .i_valid(word_valid), .i_clipped(clipped), .i_last(last),
        .i_channel(word_channel), .i_index(index), .i_position(position),
        .o_keep_word(keep_word), .o_describe(describe), .o_description(description)
    );

    // Back in the system's domain. While stopped, whatever is in the buffers is thrown away.
    wire         frame_valid, payload_valid;
    wire [1:0]   frame_done, word_done;
    wire [31:0]  payload;
    wire [103:0] frame;
    reg  [15:0]  frame_counter;

    async_fifo #(.WIDTH(32), .DEPTH_LOG2(BUFFER_DEPTH_LOG2), .ROOM(256 + 8)) words (
        .i_write_clk(i_adc_clk), .i_write_reset(adc_reset), .i_write(keep_word), .i_data(word), .o_room(word_room),
        .i_read_clk(i_clk), .i_read_reset(i_reset), .o_valid(payload_valid), .o_data(payload),
        .i_ready(|word_done || !run)
    );
    async_fifo #(.WIDTH(104), .DEPTH_LOG2(BUFFER_DEPTH_LOG2 > 15 ? BUFFER_DEPTH_LOG2 - 7 : 8)) descriptions (
        .i_write_clk(i_adc_clk), .i_write_reset(adc_reset), .i_write(describe), .i_data(description),
        .o_room(description_room),
        .i_read_clk(i_clk), .i_read_reset(i_reset), .o_valid(frame_valid), .o_data(frame),
        .i_ready(|frame_done || !run)
    );

    always @(posedge i_clk) frame_counter <= run ? frame_counter + {15'd0, |frame_done} : 16'd0;

    wire [7:0]   frame_type = shots ? 8'd4 : bypass ? 8'd3 : 8'd2;
    wire [159:0] frame_header = {
        frame[103:40], 8'd0, frame[39:16], 7'd0, frame[15:7], frame_counter,
        4'd0, tag, 5'd0, frame[6:4], 4'd0, frame[3:0], frame_type
    };
    wire [95:0]  reply_header = {reply_value, 32'd0, reply_number, 8'd0, 7'd0, unknown, 8'd1};

    genvar n;
    generate
        for (n = 0; n < 2; n = n + 1) begin : links
            packet_sender packet_sender (
                .i_clk(i_clk), .i_reset(i_reset), .i_reply(reply && asker == n), .i_reply_header(reply_header),
                .i_frame(frame_valid && run && link == n), .i_frame_header(frame_header), .o_frame_done(frame_done[n]),
                .i_word_valid(payload_valid), .i_word(payload), .o_word_done(word_done[n]),
                .o_valid(tx_valid[n]), .o_byte(tx_bytes[8*n+:8]), .i_ready(tx_ready[n])
            );
        end
    endgenerate
endmodule
