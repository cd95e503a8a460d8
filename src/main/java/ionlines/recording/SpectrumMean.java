package ionlines.recording;

import java.util.Arrays;
import java.util.Collection;
import java.util.stream.IntStream;
import org.slf4j.LoggerFactory;

/** The mean of several spectra, over the cells that hold a number. Decibels are averaged as powers. */
public final class SpectrumMean {
    private final boolean decibels;
    private final double[] sums;
    private final int[] counts;
    private long missing;

    public SpectrumMean(int points, boolean decibels) {
        this.decibels = decibels;
        sums = new double[points];
        counts = new int[points];
    }

    public int points() {
        return sums.length;
    }

    public void add(int point, double value) {
        if (SpectrumPoints.isMissing(value)) {
            missing++;
        } else {
            // Beyond that, the sum would be infinite, and pass for a missing value.
            sums[point] += decibels ? Math.pow(10, Math.min(value / 10, 200)) : value;
            counts[point]++;
        }
    }

    /** Returns the means in the unit of the cells. A point that had no number is NaN. */
    public double[] values() {
        return IntStream.range(0, sums.length)
                .mapToDouble(i -> sums[i] / counts[i])
                .map(mean -> decibels ? 10 * Math.log10(mean) : mean)
                .toArray();
    }

    /** Logs the cells without a number, unless each leaves a point without one, which {@link SpectrumPoints} counts. */
    public static void report(Object place, Collection<SpectrumMean> means) {
        long cells = means.stream().mapToLong(mean -> mean.missing).sum();
        long points = means.stream()
                .flatMapToInt(mean -> Arrays.stream(mean.counts))
                .filter(count -> count == 0)
                .count();
        if (cells > points) {
            LoggerFactory.getLogger(SpectrumMean.class)
                    .warn("{}: {} cell(s) without a number are left out of the mean.", place, cells);
        }
    }
}
