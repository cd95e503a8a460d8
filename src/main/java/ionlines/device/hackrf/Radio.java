package ionlines.device.hackrf;

import ionlines.device.DeviceException;
import ionlines.device.link.UsbPort;
import ionlines.text.Words;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The control requests of a HackRF One. It can only be told to receive or to stop. */
final class Radio implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Radio.class);

    private static final int MODE = 1;
    private static final int SAMPLE_RATE = 6;
    private static final int FILTER = 7;
    private static final int BOARD_ID = 14;
    private static final int FIRMWARE = 15;
    private static final int FREQUENCY = 16;
    private static final int AMPLIFIER = 17;
    private static final int LNA_GAIN = 19;
    private static final int VGA_GAIN = 20;
    private static final int ANTENNA_POWER = 23;
    private static final int HARDWARE_SYNC = 29;
    private static final int STATE = 41;
    private static final int OVERRUN_LIMIT = 43;
    private static final int CLOCK_STATUS = 44;

    private static final int STATE_BYTES = 40;
    /** The first USB API with shortfall counters. Without them, samples would be lost unnoticed. */
    private static final int LEAST_API = 0x0106;

    private static final int TRANSFER_BYTES = 1 << 18;

    private final UsbPort port;

    /** Takes the port over, and closes it if the firmware is too old. */
    Radio(UsbPort port) {
        this.port = port;
        if (port.release() < LEAST_API) {
            port.close();
            throw problem("its firmware cannot report lost samples; update it to 2022.09.1 or later");
        }
    }

    DeviceException problem(String text) {
        return new DeviceException(port.name() + ": " + text);
    }

    String firmware() {
        return Words.quoted(StandardCharsets.US_ASCII
                .decode(port.query(FIRMWARE, 0, 0, 255))
                .toString());
    }

    /** Returns what this radio receives when it is asked for a frequency; that frequency itself if it is not known. */
    double receivedHz(long askedHz) {
        ByteBuffer answer = port.query(BOARD_ID, 0, 0, 1);
        int board = answer.hasRemaining() ? Byte.toUnsignedInt(answer.get(0)) : -1;
        Optional<Synthesisers> known = Synthesisers.of(board, port.release(), askedHz);
        if (known.isEmpty()) {
            LOG.warn(
                    "{}: how board {} with firmware {} rounds its tuning is not known, so frequencies are not corrected"
                            + " for it. If some tens of hertz matter, measure the offset with a known tone.",
                    port.name(),
                    board,
                    firmware());
        }
        return known.map(parts -> parts.receivedHz(askedHz)).orElse((double) askedHz);
    }

    void start(HackRfSettings settings) {
        port.command(MODE, 0, 0);
        port.command(SAMPLE_RATE, 0, 0, pair(settings.sampleRateHz(), 1));
        port.command(FILTER, settings.filterHz() & 0xFFFF, settings.filterHz() >>> 16);
        port.command(FREQUENCY, 0, 0, pair(settings.tunedHz() / 1_000_000, settings.tunedHz() % 1_000_000));
        port.command(AMPLIFIER, settings.amplifier() ? 1 : 0, 0);
        port.command(ANTENNA_POWER, 0, 0);
        if (!answersYes(LNA_GAIN, settings.lnaDb()) || !answersYes(VGA_GAIN, settings.vgaDb())) {
            throw problem("refuses a gain; check hackrf.lna-gain and hackrf.vga-gain");
        }
        port.command(HARDWARE_SYNC, settings.waitForTrigger() ? 1 : 0, 0);
        port.command(OVERRUN_LIMIT, 0, 0);
        // Queueing takes some milliseconds, and the radio's own buffer lasts less than two.
        port.startReading(TRANSFER_BYTES);
        port.command(MODE, 1, 0);
    }

    private static byte[] pair(long first, long second) {
        return ByteBuffer.allocate(8)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt((int) first)
                .putInt((int) second)
                .array();
    }

    private boolean answersYes(int request, int index) {
        ByteBuffer answer = port.query(request, 0, index, 1);
        return answer.hasRemaining() && answer.get(0) != 0;
    }

    boolean seesExternalClock() {
        return answersYes(CLOCK_STATUS, 0);
    }

    /** Passes the counters of the radio's sampling core on. */
    void poll(Shortfalls shortfalls, long nowNs) {
        ByteBuffer state = port.query(STATE, 0, 0, STATE_BYTES);
        if (state.limit() < STATE_BYTES || state.getInt(36) != 0) {
            throw problem("has stopped with an error; connect it without a hub, or lower source.sample-rate");
        }
        shortfalls.update(state.getInt(8), state.getInt(16), state.getInt(20), nowNs);
    }

    ByteBuffer next() {
        return port.next();
    }

    @Override
    public void close() {
        try {
            port.stopReading();
            port.command(MODE, 0, 0);
        } catch (DeviceException e) {
            LOG.debug("could not stop the radio", e);
        } finally {
            port.close();
        }
    }
}
