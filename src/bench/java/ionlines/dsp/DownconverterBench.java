package ionlines.dsp;

import com.sun.management.ThreadMXBean;
import ionlines.model.SampleBlock;
import ionlines.recording.ReadSettings;
import ionlines.recording.SampleFormat;
import ionlines.recording.runs.FileSource;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.Locale;
import java.util.OptionalDouble;

/** Reads a ci16 file, mixes and decimates it by 16 on one thread. Prints MS/s, bytes allocated, and the kernels. */
public final class DownconverterBench {
    private static final int PASSES = 7;

    private DownconverterBench() {}

    public static void main(String[] args) throws InterruptedException {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        ReadSettings settings = ReadSettings.headerless(SampleFormat.parse("ci16_le"), OptionalDouble.of(1), 0, 0);
        SampleBlock block = new SampleBlock(16384);
        Downconverter converter = new Downconverter(1, 0.1234, 16, true);
        long[] outputs = new long[1];
        Downconverter.Receiver counter = (re, im, count, first) -> outputs[0] += count;
        double bestRate = 0;
        long allocated = 0;
        for (int pass = 0; pass < PASSES; pass++) {
            try (FileSource source = new FileSource(Path.of(args[0]), settings)) {
                outputs[0] = 0;
                long before = threads.getCurrentThreadAllocatedBytes();
                long startNs = System.nanoTime();
                while (source.read(block)) {
                    converter.process(block.re(), block.im(), 0, block.length(), block.firstIndex(), counter);
                }
                bestRate = Math.max(bestRate, 16e3 * (double) outputs[0] / (double) (System.nanoTime() - startNs));
                allocated = threads.getCurrentThreadAllocatedBytes() - before;
            }
        }
        System.out.printf(Locale.ROOT, "%.1f %d %s%n", bestRate, allocated, Samples.kernels());
    }
}
