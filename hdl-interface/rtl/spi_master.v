// The three-wire port of Analog Devices' fast ADCs (AN-877): 24 bits, most significant first, at a sixteenth of the
// clock. If bit 23 is set, the data line turns round for the last eight.
`default_nettype none
module spi_master (
    input  wire        i_clk,
    input  wire        i_reset,
    // Ignored while busy.
    input  wire        i_start,
    input  wire [23:0] i_command,
    output wire [7:0]  o_reply,
    output reg         o_busy,

    output wire        o_cs_n,
    output wire        o_sclk,
    output wire        o_sdio,
    output reg         o_sdio_drive,
    input  wire        i_sdio
);
    reg [23:0] bits;
    reg [4:0]  sent;
    reg [3:0]  phase;
    reg        reading, heard;

    assign {o_cs_n, o_sclk, o_sdio, o_reply} = {!o_busy, phase[3], bits[23], bits[7:0]};

    always @(posedge i_clk or posedge i_reset)
        if (i_reset) begin
            {bits, sent, phase, reading, heard, o_busy, o_sdio_drive} <= 0;
        end else if (!o_busy) begin
            if (i_start) {bits, reading, sent, o_busy, o_sdio_drive} <= {i_command, i_command[23], 5'd0, 2'b11};
        end else if (sent == 24) begin
            {o_busy, o_sdio_drive} <= 0;
        end else begin
            phase <= phase + 1'b1;
            if (phase == 7) heard <= i_sdio;
            if (phase == 15) begin
                {bits, sent} <= {bits[22:0], heard, sent + 1'b1};
                if (reading && sent == 15) o_sdio_drive <= 0;
            end
        end
endmodule
