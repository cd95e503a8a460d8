// One byte of the CRC-32 of Ethernet and zlib.
`default_nettype none
module crc32_byte (
    input  wire [31:0] i_crc,
    input  wire [7:0]  i_byte,
    output reg  [31:0] o_crc
);
    integer step;

    always @* begin
        o_crc = i_crc ^ {24'd0, i_byte};
        for (step = 0; step < 8; step = step + 1) o_crc = (o_crc >> 1) ^ ({32{o_crc[0]}} & 32'hEDB88320);
    end
endmodule
