package ionlines.device.fpga;

import ionlines.device.Checklist;
import ionlines.device.DeviceException;
import ionlines.text.Words;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Checks a board from its identity to its sample link. */
public final class FpgaSelftest {
    private static final long MEASURE_NS = 1_000_000_000;

    private final FpgaSettings settings;
    private @Nullable Board board;
    private double byteRate;

    private FpgaSelftest(FpgaSettings settings) {
        this.settings = settings;
    }

    public static void run(FpgaSettings settings, Checklist list) {
        FpgaSelftest test = new FpgaSelftest(settings);
        try {
            list.check("identity", test::identity);
            list.check("start-up", test::startUp);
            list.check("register walk", test::walk);
            list.check("test pattern", test::pattern);
            list.check("throughput", test::throughput);
        } finally {
            if (test.board != null) {
                test.board.close();
            }
        }
    }

    private Board board() {
        return Objects.requireNonNull(board);
    }

    private String identity() {
        board = new Board(settings);
        return settings.map().fields().stream()
                .filter(field -> field.access() == Field.Access.CONST)
                .map(field ->
                        field.name() + " 0x" + Long.toHexString(field.value()).toUpperCase(Locale.ROOT))
                .collect(Collectors.joining(", "));
    }

    private String startUp() {
        board().prepare();
        return settings.startup().size() + " steps, " + board().channels() + " channel(s)";
    }

    /** Only the scratch field is walked: on another board, any other bit might switch something. */
    private String walk() {
        if (!settings.map().has("scratch")) {
            return "the map has no scratch field";
        }
        Field scratch = settings.map().field("scratch");
        for (int bit = 0; bit < scratch.bits(); bit++) {
            board().registers().write("scratch", 1L << bit);
            board().registers().write("scratch", scratch.max() ^ 1L << bit);
        }
        board().registers().write("scratch", scratch.value());
        return scratch.bits() + " bits, each set and cleared alone";
    }

    /** The raw counter is faster than any link, so the link's limit shows in the same run. */
    private String pattern() {
        board().start(Map.of("bypass", 1L, "pattern", 1L));
        PacketStream frame = board().packets();
        long samples = 0;
        long bytes = 0;
        long skippedBefore = 0;
        long startNs = System.nanoTime();
        while (System.nanoTime() - startNs < MEASURE_NS) {
            if (board().nextFrame(PacketStream.REAL)) {
                skippedBefore = samples == 0 ? frame.skippedBytes() : skippedBefore;
                for (int i = 0; i < 2 * frame.words(); i++, samples++) {
                    if (frame.value(i) * 32768 != (short) (frame.index() + i + 4096L * settings.channel())) {
                        throw board().registers()
                                .problem("sample " + (frame.index() + i) + " is wrong; check the core's timing");
                    }
                }
                bytes += PacketStream.HEADER_BYTES + 4L * frame.words() + 4;
            }
        }
        byteRate = bytes * 1e9 / MEASURE_NS;
        if (samples == 0 || frame.skippedBytes() > skippedBefore) {
            throw new DeviceException(frame.link().name() + (samples == 0 ? ": no samples come" : ": bytes are damaged")
                    + "; check the ADC's clock and the wiring");
        }
        return samples + " samples, all right";
    }

    private String throughput() {
        String figures = Words.number(byteRate / 1e6, 3) + " MB/s, of which the settings need "
                + Words.number(settings.byteRate() / 1e6, 3);
        if (byteRate < settings.byteRate()) {
            throw new DeviceException(figures + "; raise fpga.decimation, or use a faster link");
        }
        return figures;
    }
}
