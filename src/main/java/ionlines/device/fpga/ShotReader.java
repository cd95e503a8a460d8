package ionlines.device.fpga;

import java.util.Map;
import java.util.Optional;

/** The triggered shots of a board: all its channels, at the ADC's rate. */
public final class ShotReader implements AutoCloseable {
    /** An idle board is asked this often whether it is still there. */
    private static final long PING_NS = 1_000_000_000;

    /**
     * One shot.
     *
     * @param clock the ADC clock, counted from the start, of its first sample
     * @param channels the samples of each
     * @param whole false if frames were lost, and the samples mean nothing
     */
    public record Shot(long clock, float[][] channels, boolean clipped, boolean whole) {}

    private final Board board;
    private final int length;
    private final float scale;
    private float[][] samples = new float[0][];
    private long clock = -1;
    private long received;
    private boolean clipped;
    private boolean open;
    /** A frame that has been read, but not yet taken. */
    private boolean frameWaiting;

    private long lastHeardNs;

    /** Connects, and arms the board for shots of an even {@code length}; zero for as long as its memory allows. */
    public ShotReader(FpgaSettings settings, int length) {
        scale = (float) settings.fullScale();
        board = new Board(settings);
        int[] chosen = {length};
        board.closingOnFailure(() -> {
            board.prepare();
            long depth = 1L << board.registers().read("shot.depth-log2");
            if (length > depth) {
                throw board.registers()
                        .problem(
                                "holds " + depth
                                        + " samples per shot; lower shot.length, or raise fpga.decimation to take the shots from the stream");
            }
            chosen[0] = length == 0 ? (int) depth : length;
            samples = new float[board.channels()][chosen[0]];
            board.start(Map.of("shots", 1L, "shot.length", (long) chosen[0]));
        });
        this.length = chosen[0];
        lastHeardNs = System.nanoTime();
    }

    /** Triggers by software. */
    public void fire() {
        board.registers().writeWithoutWaiting("trigger.fire", 1);
    }

    int channels() {
        return samples.length;
    }

    /** Returns the next shot, or nothing if none has ended yet. The arrays are reused for the next. */
    public Optional<Shot> next() {
        PacketStream frame = board.packets();
        while (frameWaiting || board.nextFrame(PacketStream.SHOT)) {
            lastHeardNs = System.nanoTime();
            frameWaiting = frame.index() != clock && open;
            if (frameWaiting) {
                open = false;
                return Optional.of(new Shot(clock, samples, clipped, false));
            }
            if (frame.index() != clock) {
                clock = frame.index();
                received = 0;
                clipped = false;
                open = true;
            }
            take(frame);
            if (frame.has(PacketStream.LAST) && frame.channel() == samples.length - 1) {
                open = false;
                return Optional.of(new Shot(clock, samples, clipped, received == (long) samples.length * length));
            }
        }
        if (System.nanoTime() - lastHeardNs > PING_NS) {
            lastHeardNs = System.nanoTime();
            frameWaiting = board.ping(PacketStream.SHOT);
        }
        return Optional.empty();
    }

    private void take(PacketStream frame) {
        int count = 2 * frame.words();
        if (received == (long) frame.channel() * length + frame.detail()
                && frame.channel() < samples.length
                && frame.detail() + count <= length) {
            for (int i = 0; i < count; i++) {
                samples[frame.channel()][frame.detail() + i] = scale * frame.value(i);
            }
            received += count;
            clipped |= frame.has(PacketStream.CLIPPED);
        }
    }

    @Override
    public void close() {
        board.close();
    }
}
