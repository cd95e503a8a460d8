package ionlines.device;

import ionlines.model.SampleBlock;
import ionlines.text.Words;

/** The self-test's check of a stream. */
public final class Throughput {
    private static final long MEASURE_NS = 1_000_000_000;

    private Throughput() {}

    /** Reads for a second, and returns the figures. Throws DeviceException if samples are lost, or none come. */
    public static String of(Acquisition stream) {
        SampleBlock block = new SampleBlock(16384);
        long samples = 0;
        long endIndex = 0;
        for (long startNs = System.nanoTime(); System.nanoTime() - startNs < MEASURE_NS; ) {
            if (stream.read(block)) {
                samples += block.length();
                endIndex = block.firstIndex() + block.length();
            }
        }
        String figures =
                Words.number(samples * 1e3 / MEASURE_NS, 3) + " MS/s, " + (endIndex - samples) + " samples lost";
        if (endIndex > samples || samples == 0) {
            throw new DeviceException(figures + "; connect it without a hub, or lower source.sample-rate");
        }
        return figures;
    }
}
