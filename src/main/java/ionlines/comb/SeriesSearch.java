package ionlines.comb;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.hipparchus.complex.Complex;

/**
 * Finds the strongest bunches, and steady sines, from the magnitudes of the transforms alone. No delay, polarity or
 * phase can mislead it. Frequencies are in cycles per sample.
 */
final class SeriesSearch {
    static final int HARMONICS = 40;

    /** A differentiating amplifier makes a harmonic up to about this one the strongest. */
    private static final int MAX_ORDER = 24;
    /** For a weak bunch, so many of the strongest tones may be noise. */
    private static final int FIRST_TONES = 24;

    private static final int LATER_TONES = 4;
    private static final int MAX_TONES = 3000;
    /** A tone is the highest point within this many bins, which its side lobes are not. */
    private static final double TONE_BINS = 3;
    /** In bins. The highest harmonic moves by less than its width. */
    private static final double STEP_BINS = 0.015;
    /** Half of a bunch's frequency scores 0.71 of it. More shows that the half is a bunch too, or the true one. */
    private static final double SUBHARMONIC_SHARE = 0.85;
    /** Noise has some 25 000 tries to gain these. */
    private static final double BUNCH_NATS = 22;
    /** Keeps one chance meeting with a strong tone from making a bunch. */
    private static final double MAX_RATIO = 12;

    private static final int MAX_SINES = 8;
    /** A weaker tone may be a harmonic whose partners are lost in noise. */
    private static final double SINE_RATIO = 300;
    /** A harmonic has three partners of at least this share of its amplitude, in the geometric mean. */
    private static final double PARTNER_SHARE = 0.2;

    private record Series(double frequency, double score, int harmonics) {}

    private final Spectra spectra;
    private final float[][] ratios;
    private final double[][] weights;
    private final double lowest;
    private final int[] tones;

    SeriesSearch(Spectra spectra, Comb comb, double lowest) {
        this.spectra = spectra;
        this.lowest = lowest;
        ratios = IntStream.range(0, spectra.pickups()).mapToObj(spectra::ratios).toArray(float[][]::new);
        weights = new double[ratios.length][HARMONICS + 1];
        for (int c = 0; c < ratios.length; c++) {
            for (int k = 1; k <= HARMONICS; k++) {
                weights[c][k] = Math.pow(comb.harmonicShare(c, k), 2);
            }
        }
        int reach = (int) (TONE_BINS * spectra.bin() * spectra.size());
        // Three standard deviations and more: noise leaves about one point in a thousand.
        double least = ratios.length + 3 * Math.sqrt(ratios.length) + 3;
        tones = IntStream.range(reach, spectra.size() / 2 - reach)
                .filter(p -> summed(p) > least
                        && IntStream.rangeClosed(p - reach, p + reach).allMatch(q -> summed(q) <= summed(p)))
                .boxed()
                .sorted(Comparator.comparingDouble(p -> -summed(p)))
                .limit(MAX_TONES)
                .mapToInt(p -> p)
                .toArray();
    }

    private double summed(int point) {
        double sum = 0;
        for (int c = 0; c < ratios.length && point > 0 && point < ratios[c].length; c++) {
            sum += ratios[c][point];
        }
        return sum;
    }

    private int point(double frequency) {
        return (int) (frequency * spectra.size() + 0.5);
    }

    /** Returns those of the strongest tones that belong to no row of harmonics, and takes them out of the search. */
    List<Double> sines() {
        List<Double> sines = new ArrayList<>();
        for (int point : Arrays.copyOf(tones, Math.min(tones.length, MAX_SINES))) {
            if (summed(point) > SINE_RATIO * ratios.length) {
                double tone = highest(f -> power(f, 1), (double) point / spectra.size(), spectra.bin() / 2);
                if (IntStream.rangeClosed(1, HARMONICS).noneMatch(order -> hasPartners(tone, order))) {
                    sines.add(tone);
                }
            }
        }
        sines.forEach(this::blank);
        return sines;
    }

    private boolean hasPartners(double tone, int order) {
        // A pickup at the trap's centre sees every other harmonic only.
        double[] partners = IntStream.of(-4, -2, -1, 1, 2, 4, 6)
                .mapToDouble(step -> summed(point(tone * (order + step) / order)) / summed(point(tone)))
                .sorted()
                .toArray();
        return tone / order >= lowest && partners[4] * partners[5] * partners[6] > Math.pow(PARTNER_SHARE, 6);
    }

    private void blank(double frequency) {
        int from = Math.max(0, point(frequency - TONE_BINS / 2 * spectra.bin()));
        int to = Math.min(spectra.size() / 2, point(frequency + TONE_BINS / 2 * spectra.bin()));
        for (float[] pickup : ratios) {
            Arrays.fill(pickup, Math.min(from, to), to, 0);
        }
    }

    /** Returns the frequency of the clearest bunch that is left, and takes its harmonics out of the search. */
    OptionalDouble next(boolean first) {
        Series best = new Series(0, 0, 0);
        int[] left = Arrays.stream(tones)
                .filter(point -> summed(point) > 0)
                .limit(first ? FIRST_TONES : LATER_TONES)
                .toArray();
        for (int point : left) {
            for (int order = 1; order <= MAX_ORDER; order++) {
                Series series = near((double) point / spectra.size() / order, 0.3 / order);
                best = series.score() > best.score() ? series : best;
            }
        }
        for (int divisor : new int[] {2, 2, 2, 3, 3, 5}) {
            Series lower = near(best.frequency() / divisor, STEP_BINS);
            best = lower.score() > SUBHARMONIC_SHARE * best.score() ? lower : best;
        }
        if (best.harmonics() == 0 || !isSignificant(best)) {
            return OptionalDouble.empty();
        }
        int harmonics = best.harmonics();
        double frequency = highest(f -> power(f, harmonics), best.frequency(), spectra.bin() / harmonics);
        for (int k = 1; k <= Spectra.harmonics(frequency, 3 * HARMONICS); k++) {
            blank(k * frequency);
        }
        return OptionalDouble.of(frequency);
    }

    /** Scores by logarithms, so that many harmonics count for more than one loud one. */
    private Series near(double frequency, double reachBins) {
        Series best = new Series(frequency, 0, 0);
        if (frequency < lowest || frequency > CombFinder.MAX_FREQUENCY) {
            return best;
        }
        int steps = (int) (reachBins / STEP_BINS);
        for (int step = -steps; step <= steps; step++) {
            double tried = frequency + step * STEP_BINS * spectra.bin();
            double sum = 0;
            double squares = 0;
            for (int k = 1; k <= Spectra.harmonics(tried, HARMONICS); k++) {
                for (int c = 0; c < ratios.length; c++) {
                    // Noise alone gives the logarithm a mean of 0.6.
                    sum += weights[c][k] * (Math.log(1 + ratios[c][point(k * tried)]) - 0.6);
                    squares += weights[c][k] * weights[c][k];
                }
                double score = sum / Math.sqrt(squares + 1);
                best = score > best.score() ? new Series(tried, score, k) : best;
            }
        }
        return best;
    }

    private boolean isSignificant(Series series) {
        List<double[]> harmonics = new ArrayList<>();
        for (int k = 1; k <= series.harmonics(); k++) {
            int order = k;
            double[] seen = IntStream.range(0, ratios.length)
                    .filter(c -> weights[c][order] > 0.25)
                    .mapToDouble(c -> Math.min(MAX_RATIO, ratios[c][point(order * series.frequency())]))
                    .toArray();
            harmonics.add(seen);
        }
        // The strongest harmonic is why the series was tried, so it is no evidence.
        double[] rest = harmonics.stream()
                .sorted(Comparator.comparingDouble(seen -> -Arrays.stream(seen).sum()))
                .skip(1)
                .flatMapToDouble(Arrays::stream)
                .toArray();
        double mean = Arrays.stream(rest).average().orElse(0);
        return mean > 1 && rest.length * (mean - 1 - Math.log(mean)) > BUNCH_NATS;
    }

    /** Returns the summed magnitudes of the first harmonics under Hann's window, in units of the noise. */
    private double power(double frequency, int harmonics) {
        double sum = 0;
        for (int k = 1; k <= harmonics; k++) {
            Complex[] values = spectra.at(k * frequency);
            Complex[] corrections = spectra.hannCorrection(k * frequency);
            double ratio = 0;
            for (int c = 0; c < values.length; c++) {
                ratio += Spectra.square(values[c].add(corrections[c])) / spectra.noise(c, k * frequency);
            }
            sum += Math.sqrt(values.length + ratio);
        }
        return sum;
    }

    /** Climbs a smooth peak by parabolas. */
    private static double highest(DoubleUnaryOperator height, double start, double reach) {
        double at = start;
        for (double step = reach / 2; step > reach / 20; step /= 2) {
            double below = height.applyAsDouble(at - step);
            double above = height.applyAsDouble(at + step);
            double bend = 2 * height.applyAsDouble(at) - below - above;
            at += step
                    * (bend > 0 ? Math.max(-2, Math.min(2, (above - below) / (2 * bend))) : Math.signum(above - below));
        }
        return at;
    }
}
