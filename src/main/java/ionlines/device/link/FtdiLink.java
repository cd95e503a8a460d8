package ionlines.device.link;

import ionlines.device.DeviceException;
import java.nio.ByteBuffer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An FT232H, or channel A of an FT2232H, in synchronous 245 FIFO mode. */
public final class FtdiLink implements Link {
    private static final int RESET = 0x00;
    private static final int FLOW_CONTROL = 0x02;
    private static final int LATENCY = 0x09;
    private static final int BIT_MODE = 0x0B;
    private static final int READ_EEPROM = 0x90;
    private static final int PORT_A = 1;
    private static final int MODE_OFF = 0x00FF;
    private static final int MODE_SYNCHRONOUS_FIFO = 0x40FF;
    private static final int FT232H_RELEASE = 0x0900;
    private static final int PACKET_BYTES = 512;
    private static final int STATUS_BYTES = 2;
    private static final Logger LOG = LoggerFactory.getLogger(FtdiLink.class);

    private final UsbPort port;

    /** Takes the port over, and closes it if the chip cannot be set up. */
    public FtdiLink(UsbPort port) {
        this.port = port;
        try {
            ByteBuffer word = port.query(READ_EEPROM, 0, 0, 2);
            if (word.limit() < 2 || (word.get(0) & (port.release() == FT232H_RELEASE ? 0xF : 0x7)) != 1) {
                throw new DeviceException(
                        port.name()
                                + ": its EEPROM does not select the port type 245 FIFO; unplug any programmer, or set that with ftdi_eeprom as docs/board.md shows");
            }
            port.command(RESET, 0, PORT_A);
            port.command(LATENCY, 2, PORT_A);
            port.command(BIT_MODE, MODE_OFF, PORT_A);
            port.command(RESET, 1, PORT_A);
            port.command(RESET, 2, PORT_A);
            port.command(FLOW_CONTROL, 0, 0x0100 | PORT_A);
            // In the other order, the first bytes are lost.
            port.startReading(MAX_READ_BYTES);
            port.command(BIT_MODE, MODE_SYNCHRONOUS_FIFO, PORT_A);
        } catch (DeviceException e) {
            port.close();
            throw e;
        }
    }

    @Override
    public String name() {
        return port.name();
    }

    @Override
    public int read(byte[] into, int at) {
        ByteBuffer transfer = port.next();
        int count = 0;
        // Every packet, not every transfer, opens with two status bytes.
        for (int from = STATUS_BYTES; from < transfer.limit(); from += PACKET_BYTES) {
            int length = Math.min(PACKET_BYTES - STATUS_BYTES, transfer.limit() - from);
            transfer.get(from, into, at + count, length);
            count += length;
        }
        return count;
    }

    @Override
    public void write(byte[] bytes) {
        port.write(bytes);
    }

    @Override
    public void close() {
        try {
            port.stopReading();
            // The mode outlives the process.
            port.command(BIT_MODE, MODE_OFF, PORT_A);
        } catch (DeviceException e) {
            LOG.debug("could not reset the bit mode", e);
        } finally {
            port.close();
        }
    }
}
