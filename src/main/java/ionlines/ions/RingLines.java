package ionlines.ions;

import ionlines.model.Line;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/** The lines of one list as harmonics of ions in a ring: their errors, widths and density, and a search among them. */
public final class RingLines {
    /** The median of a normal variable's magnitude, in standard deviations. */
    public static final double MEDIAN_DEVIATION = 0.6745;

    public static final double FWHM_PER_SIGMA = 2.3548;
    /** For lists that state no errors. Two harmonics of one ion agree to 0.13 ppm in Chen's Table II. */
    private static final double UNSTATED_SIGMA = 1e-7;
    /** No frequency is known better, and weights must stay within the reach of a double. */
    private static final double MIN_SIGMA = 1e-10;
    /** A few close lines say nothing about the band that was searched. */
    private static final double MIN_SPAN = 1e-3;
    /** Bounds the work where the calibration is too loose to name anything. */
    private static final int MAX_HITS = 256;

    /** A line taken as a harmonic, with the y and the variance that follow. */
    public record Hit(int line, long harmonic, double y, double variance) {}

    private final List<Line> lines;
    private final double[] hertz;
    private final double[] sigmas;
    private final RingLaw law;
    private final double revolutionHz;

    /** Takes lines by rising frequency, and the revolution frequency at which y is zero. */
    RingLines(List<Line> lines, RingLaw law, double revolutionHz) {
        this.lines = lines;
        this.law = law;
        this.revolutionHz = revolutionHz;
        hertz = lines.stream().mapToDouble(Line::frequencyHz).toArray();
        sigmas = lines.stream()
                .mapToDouble(line -> Math.hypot(statedSigma(line), flagSigma(line)))
                .toArray();
    }

    /** Returns the relative error of a line's frequency, as its list gives it. */
    public static double statedSigma(Line line) {
        double sigma = line.frequencySigmaHz() / line.frequencyHz();
        return sigma > 0 ? Math.min(1, Math.max(MIN_SIGMA, sigma)) : UNSTATED_SIGMA;
    }

    /** Returns how far, relatively, an ion may lie from the centroid of a flagged line: half the line's rms width. */
    public static double flagSigma(Line line) {
        double sigma = Math.abs(line.fwhmHz().orElse(0)) / FWHM_PER_SIGMA / 2 / line.frequencyHz();
        return line.flags().isEmpty() ? 0 : Math.min(1, Math.max(sigma, 3 * statedSigma(line)));
    }

    int size() {
        return hertz.length;
    }

    public Line line(int line) {
        return lines.get(line);
    }

    double hertz(int line) {
        return hertz[line];
    }

    /** Returns the relative error of a line's frequency, widened if it is flagged. */
    public double sigma(int line) {
        return sigmas[line];
    }

    RingLaw law() {
        return law;
    }

    public double revolutionHz() {
        return revolutionHz;
    }

    /** Returns the relative width of the band that the lines were found in. */
    double span() {
        double low = hertz[0];
        double high = hertz[size() - 1];
        return Math.max(MIN_SPAN, 2 * (high - low) / (high + low) * (size() + 1) / Math.max(1, size() - 1));
    }

    /** Returns the logarithm of the relative width, or NaN if the line has none that tells of one ion. */
    public double logWidth(int line) {
        double fwhmHz = lines.get(line).fwhmHz().orElse(0);
        boolean telling = fwhmHz > 0 && !lines.get(line).flags().contains(LineFlag.BLEND);
        return telling ? Math.log(fwhmHz / hertz[line]) : Double.NaN;
    }

    /** A list gives no error of a width. A fitted rms width is about as uncertain as the centre, or a little more. */
    public double logWidthVariance(int line) {
        double sigma = 1.5 * FWHM_PER_SIGMA * sigmas[line] * hertz[line];
        return Math.pow(sigma / lines.get(line).fwhmHz().orElse(1), 2);
    }

    Hit hit(int line, long harmonic) {
        double ratio = hertz[line] / (double) harmonic / revolutionHz;
        double sigma = law.yPerRelativeStep(ratio) * sigmas[line];
        return new Hit(line, harmonic, law.y(ratio), sigma * sigma);
    }

    /** Returns the number of the first line at or above a frequency. */
    int firstFrom(double lowHz) {
        int found = Arrays.binarySearch(hertz, lowHz);
        return found < 0 ? -found - 1 : found;
    }

    /** Returns how many harmonics of an ion lie among the lines, or within a relative distance of them. */
    long harmonicsInBand(double y, double reach) {
        double ownHz = revolutionHz * law.frequencyRatio(y);
        double margin = reach + span() / (size() + 1);
        return (long) Math.max(
                0,
                Math.floor(hertz[size() - 1] * (1 + margin) / ownHz) - Math.ceil(hertz[0] * (1 - margin) / ownHz) + 1);
    }

    /** Returns the lines that are a harmonic of an ion near y, within so many deviations of theirs and its own. */
    List<Hit> near(double y, double variance, double deviations) {
        double ownHz = revolutionHz * law.frequencyRatio(y);
        // Lines whose own errors are beyond 2 ppm are looked for no further than the others.
        double reach = deviations * Math.sqrt(variance + 4e-12);
        List<Hit> hits = new ArrayList<>();
        int line = 0;
        while (line < size() && hits.size() < MAX_HITS && ownHz > 0) {
            long harmonic = Math.max(1, Math.round(hertz[line] / ownHz));
            double off = hertz[line] / ownHz / (double) harmonic - 1;
            if (Math.abs(off) > reach) {
                line = Math.max(
                        line + 1, firstFrom(ownHz * (double) (off < 0 ? harmonic : harmonic + 1) * (1 - reach)));
                continue;
            }
            Hit hit = hit(line++, harmonic);
            if (Math.pow(hit.y() - y, 2) <= deviations * deviations * (variance + hit.variance())) {
                hits.add(hit);
            }
        }
        return hits;
    }

    /** Returns the density of a normal distribution about zero. */
    public static double normal(double value, double variance) {
        return Math.exp(-value * value / variance / 2) / Math.sqrt(2 * Math.PI * variance);
    }

    /** Returns the median, or zero if there are no values. */
    public static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return sorted.length == 0 ? 0 : (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
