// The registers of registers.map.
`default_nettype none
module register_file #(
    parameter [3:0] CHANNELS = 3,
    parameter [4:0] SHOT_DEPTH_LOG2 = 10,
    parameter [31:0] ADC_CLOCK_HZ = 60_000_000
) (
    input  wire        i_clk,
    input  wire        i_reset,
    input  wire        i_valid,
    input  wire        i_write,
    input  wire [7:0]  i_sequence,
    input  wire [7:0]  i_address,
    input  wire [31:0] i_value,
    // Three clocks after the request, with the register as it then reads.
    output reg         o_reply,
    output reg         o_unknown,
    output reg  [7:0]  o_sequence,
    output reg  [31:0] o_value,

    output reg         o_run,
    output reg         o_shots,
    output reg         o_bypass,
    output reg         o_link,
    output reg         o_trigger_enable,
    output reg  [1:0]  o_pattern,
    output reg  [2:0]  o_channel,
    output reg  [3:0]  o_tag,
    output reg  [31:0] o_nco_step,
    output reg  [11:0] o_cic_factor,
    output reg  [5:0]  o_cic_shift,
    output reg  [1:0]  o_cic_gain,
    output reg  [23:0] o_shot_length,
    // Changes with every software trigger, so that it can cross to another clock.
    output reg         o_fire_toggle,
    output wire        o_spi_start,
    output wire [23:0] o_spi_command,
    input  wire [7:0]  i_spi_reply,
    input  wire        i_spi_busy
);
    `include "registers.vh"

    reg [31:0] scratch, value;
    reg        known, write, written, answer;

    `define STORE(field, name) \
        always @(posedge i_clk or posedge i_reset) \
            if (i_reset) field <= REG_``name``_VALUE; \
            else if (write && i_address == REG_``name``_ADDRESS) \
                field <= i_value[REG_``name``_HIGH:REG_``name``_LOW];
    `define SHOW(field, name) \
        if (i_address == REG_``name``_ADDRESS) {known, value[REG_``name``_HIGH:REG_``name``_LOW]} = {1'b1, field};

    `STORE(scratch, SCRATCH)
    `STORE(o_run, RUN)
    `STORE(o_shots, SHOTS)
    `STORE(o_bypass, BYPASS)
    `STORE(o_link, LINK)
    `STORE(o_trigger_enable, TRIGGER_ENABLE)
    `STORE(o_pattern, PATTERN)
    `STORE(o_channel, CHANNEL)
    `STORE(o_tag, TAG)
    `STORE(o_nco_step, NCO_STEP)
    `STORE(o_cic_factor, CIC_FACTOR)
    `STORE(o_cic_shift, CIC_SHIFT)
    `STORE(o_cic_gain, CIC_GAIN)
    `STORE(o_shot_length, SHOT_LENGTH)

    always @* begin
        {known, value} = 0;
        `SHOW(REG_IDENTITY_VALUE, IDENTITY)
        `SHOW(REG_VERSION_MAJOR_VALUE, VERSION_MAJOR)
        `SHOW(REG_VERSION_MINOR_VALUE, VERSION_MINOR)
        `SHOW(CHANNELS, CHANNELS)
        `SHOW(SHOT_DEPTH_LOG2, SHOT_DEPTH_LOG2)
        `SHOW(ADC_CLOCK_HZ, CLOCK)
        `SHOW(scratch, SCRATCH)
        `SHOW(o_run, RUN)
        `SHOW(o_shots, SHOTS)
        `SHOW(o_bypass, BYPASS)
        `SHOW(o_link, LINK)
        `SHOW(o_trigger_enable, TRIGGER_ENABLE)
        `SHOW(o_pattern, PATTERN)
        `SHOW(o_channel, CHANNEL)
        `SHOW(o_tag, TAG)
        `SHOW(o_nco_step, NCO_STEP)
        `SHOW(o_cic_factor, CIC_FACTOR)
        `SHOW(o_cic_shift, CIC_SHIFT)
        `SHOW(o_cic_gain, CIC_GAIN)
        `SHOW(o_shot_length, SHOT_LENGTH)
        `SHOW(REG_TRIGGER_FIRE_VALUE, TRIGGER_FIRE)
        `SHOW(REG_SPI_COMMAND_VALUE, SPI_COMMAND)
        `SHOW(i_spi_reply, SPI_REPLY)
        `SHOW(i_spi_busy, SPI_BUSY)
    end

    assign o_spi_start = write && i_address == REG_SPI_COMMAND_ADDRESS;
    assign o_spi_command = i_value[REG_SPI_COMMAND_HIGH:REG_SPI_COMMAND_LOW];

    always @(posedge i_clk or posedge i_reset)
        if (i_reset) begin
            {write, written, answer, o_reply, o_unknown, o_sequence, o_value, o_fire_toggle} <= 0;
        end else begin
            // A write that comes again because its reply was lost must not act twice.
            write <= i_valid && i_write && i_sequence != o_sequence;
            {written, answer, o_reply} <= {i_valid, written, answer};
            if (answer) {o_unknown, o_sequence, o_value} <= {!known, i_sequence, value};
            if (write && i_address == REG_TRIGGER_FIRE_ADDRESS && i_value[REG_TRIGGER_FIRE_HIGH:REG_TRIGGER_FIRE_LOW])
                o_fire_toggle <= !o_fire_toggle;
        end
endmodule
