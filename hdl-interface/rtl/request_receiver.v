// Finds register requests in a byte stream. One with a wrong CRC is ignored, and the host repeats it.
`default_nettype none
module request_receiver (
    input  wire        i_clk,
    input  wire        i_reset,
    input  wire        i_valid,
    input  wire [7:0]  i_byte,
    // One clock per request. The fields stay until the next request's fifth byte.
    output reg         o_valid,
    output wire        o_write,
    output wire [7:0]  o_sequence,
    output wire [7:0]  o_address,
    output wire [31:0] o_value
);
    localparam [31:0] SYNC_AND_VERSION = 32'h013B9CD5;
    // What a message followed by its own CRC leaves.
    localparam [31:0] RESIDUE = 32'hDEBB20E3;

    reg  [3:0]  position;
    reg  [55:0] body;
    reg  [31:0] crc;
    reg         ended;
    wire [31:0] crc_after;
    wire        lost = position < 4 && i_byte != SYNC_AND_VERSION[8*position[1:0]+:8];

    crc32_byte checksum (position == 0 || lost ? 32'hFFFFFFFF : crc, i_byte, crc_after);

    assign {o_value, o_address, o_sequence} = body[55:8];
    assign o_write = body[7:0] == 8'd2;

    always @(posedge i_clk)
        if (i_valid) begin
            crc <= crc_after;
            if (position >= 4 && position < 11) body <= {i_byte, body[55:8]};
        end

    always @(posedge i_clk or posedge i_reset)
        if (i_reset) begin
            {position, ended, o_valid} <= 0;
        end else begin
            if (i_valid) position <= lost ? {3'd0, i_byte == SYNC_AND_VERSION[7:0]} : position == 14 ? 4'd0 : position + 1'b1;
            ended <= i_valid && position == 14;
            o_valid <= ended && crc == RESIDUE;
        end
endmodule
