package ionlines.comb;

import ionlines.comb.Template.Shape;
import ionlines.fit.Simplex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.hipparchus.complex.Complex;

/** Fits the pulse's shape, the amplifier, and each pickup's gain and delay to the complex harmonics of one bunch. */
final class TemplateFit {
    /** No real pulse or amplifier keeps to a formula better than this share of the nearby harmonics. */
    private static final double MODEL_ERROR = 0.03;
    /** The χ² that a filter must gain: five standard deviations and its own parameters. */
    private static final double FILTER_GAIN = 30;
    /** A pickup is dead if the best match with its noise, about 3 deviations, is all it shows while another is clear. */
    private static final double DEAD_SIGMAS = 4.5;

    private static final double CLEAR_SIGMAS = 10;
    private static final double DELAY_SIGMAS = 3.5;
    /** In periods. A pickup nearer to the centre cannot tell the two directions of flight apart. */
    static final double CENTRAL_OFFSET = 0.01;

    /** A shape with the best shift and gain of each pickup. {@code norms} are the template's weighted squares. */
    private record Trial(Shape shape, Alignment[] alignments, double[] norms, double chiSquared) {
        double sigmas(int pickup) {
            return Math.abs(alignments[pickup].match()) * Math.sqrt(2 / norms[pickup]);
        }

        double gain(int pickup) {
            return alignments[pickup].match() / norms[pickup];
        }
    }

    private final Comb comb;
    private final double frequency;
    private final int harmonics;
    /** By pickup and harmonic. */
    private final Complex[][] values;

    private final double[][] shares;
    private final double[][] weights;
    /** The χ² of no model at all, and that of noise alone. */
    private double total;

    private double expected;
    private final Trial best;

    TemplateFit(Spectra spectra, Comb comb, double frequency) {
        this.comb = comb;
        this.frequency = frequency;
        harmonics = Spectra.harmonics(frequency, SeriesSearch.HARMONICS);
        values = new Complex[spectra.pickups()][harmonics + 1];
        weights = new double[values.length][harmonics + 1];
        shares = new double[values.length][harmonics + 1];
        double[][] leakage = new double[values.length][harmonics + 1];
        for (int k = 1; k <= harmonics; k++) {
            Complex[] plain = spectra.at(k * frequency);
            Complex[] corrections = spectra.hannCorrection(k * frequency);
            for (int c = 0; c < values.length; c++) {
                values[c][k] = plain[c].add(corrections[c]);
                shares[c][k] = comb.harmonicShare(c, k);
                // Where a neighbour leaks in by more than noise, the window leaves some of it.
                leakage[c][k] = Math.max(0, Spectra.square(corrections[c]) - 2 * spectra.noise(c, k * frequency)) / 4;
            }
        }
        for (int c = 0; c < values.length; c++) {
            for (int k = 1; k <= harmonics; k++) {
                double nearby = Arrays.stream(values[c], Math.max(1, k - 2), Math.min(harmonics, k + 2) + 1)
                        .mapToDouble(Spectra::square)
                        .max()
                        .orElseThrow();
                double noise = 1.5 * spectra.noise(c, k * frequency);
                weights[c][k] = 1 / (noise + leakage[c][k] + MODEL_ERROR * MODEL_ERROR * nearby);
                total += 2 * weights[c][k] * Spectra.square(values[c][k]);
                expected += 2 * weights[c][k] * noise;
            }
        }
        best = search();
    }

    private Trial search() {
        Trial flat = polished(List.of(Amplifier.FLAT));
        if (!isWanting(flat)) {
            return flat;
        }
        Trial high = polished(highPasses(Amplifier.FLAT));
        Trial low = polished(lowPasses(Amplifier.FLAT));
        Trial single = high.chiSquared() < low.chiSquared() + FILTER_GAIN / 3 ? high : low;
        Trial chosen = improves(single, flat) ? single : flat;
        if (!isWanting(chosen)) {
            return chosen;
        }
        List<Amplifier> both = new ArrayList<>(highPasses(low.shape().amplifier()));
        both.addAll(lowPasses(high.shape().amplifier()));
        Trial full = polished(both);
        return improves(full, chosen) ? full : chosen;
    }

    private boolean isWanting(Trial trial) {
        return trial.chiSquared() - expected > FILTER_GAIN;
    }

    /** A filter must explain most of what is wrong. Else the cause is another, such as a bunch of twice the frequency. */
    private boolean improves(Trial richer, Trial simpler) {
        return simpler.chiSquared() - richer.chiSquared() > Math.max(FILTER_GAIN, 2 * (richer.chiSquared() - expected));
    }

    private List<Amplifier> highPasses(Amplifier with) {
        return DoubleStream.of(0.3, 1, 3, 10, 30, 100)
                .mapToObj(corner -> new Amplifier(corner * frequency, with.resonance(), with.quality()))
                .toList();
    }

    private List<Amplifier> lowPasses(Amplifier with) {
        List<Amplifier> amplifiers = new ArrayList<>();
        for (double quality : new double[] {0.1, 0.7, 2.5, 8}) {
            for (double corner = 1; corner < harmonics; corner *= quality < 1 ? 1.6 : 1.13) {
                amplifiers.add(
                        new Amplifier(with.highPass(), corner * frequency / (quality < 0.3 ? quality : 1), quality));
            }
        }
        return amplifiers;
    }

    /** Takes the best of some amplifiers, with pulses of 0.07, 0.025 and 0.009 periods, and fits all its parameters. */
    private Trial polished(List<Amplifier> starts) {
        Shape start = starts.stream()
                .flatMap(amplifier ->
                        DoubleStream.of(7, 21, 60).mapToObj(reach -> trial(new Shape(reach, 2, amplifier))))
                .min(Comparator.comparingDouble(Trial::chiSquared))
                .orElseThrow()
                .shape();
        Amplifier from = start.amplifier();
        int count = 2 + (from.highPass() > 0 ? 1 : 0) + (from.hasLowPass() ? 2 : 0);
        Function<double[], Shape> shape = logs -> new Shape(
                scaled(start.reach(), logs[0], 1.5, 150),
                scaled(start.exponent(), logs[1], 0.8, 4),
                new Amplifier(
                        from.highPass() > 0 ? scaled(from.highPass(), logs[2], frequency / 100, 200 * frequency) : 0,
                        from.hasLowPass()
                                ? scaled(from.resonance(), logs[count - 2] / 3, frequency / 2, 1000 * frequency)
                                : from.resonance(),
                        from.hasLowPass() ? scaled(from.quality(), logs[count - 1], 0.03, 100) : from.quality()));
        double[] found = new Simplex(logs -> trial(shape.apply(logs)).chiSquared(), count).minimum(0.25);
        return trial(shape.apply(found));
    }

    private static double scaled(double value, double logarithm, double least, double most) {
        return Math.max(least, Math.min(most, value * Math.exp(logarithm)));
    }

    private Trial trial(Shape shape) {
        Complex[] common = new Complex[harmonics + 1];
        Arrays.setAll(
                common, k -> k == 0 ? Complex.ZERO : shape.at(k, frequency).conjugate());
        Alignment[] alignments = new Alignment[values.length];
        double[] norms = new double[values.length];
        double chiSquared = total;
        for (int c = 0; c < values.length; c++) {
            Complex[] products = new Complex[harmonics + 1];
            norms[c] = Double.MIN_NORMAL;
            for (int k = 1; k <= harmonics; k++) {
                products[k] = values[c][k].multiply(common[k]).multiply(weights[c][k] * shares[c][k]);
                norms[c] += weights[c][k] * shares[c][k] * shares[c][k] * Spectra.square(common[k]);
            }
            alignments[c] = Alignment.of(products, true);
            chiSquared -= 2 * Math.pow(alignments[c].match(), 2) / norms[c];
        }
        return new Trial(shape, alignments, norms, chiSquared);
    }

    /** Returns the share of the harmonics' weighted power that neither the template nor noise explains. */
    double unexplained() {
        return Math.max(0, best.chiSquared() - expected - FILTER_GAIN) / total;
    }

    Template template() {
        int pickups = values.length;
        double clearest =
                IntStream.range(0, pickups).mapToDouble(best::sigmas).max().orElseThrow();
        double[] gains = IntStream.range(0, pickups)
                .mapToDouble(c -> clearest > CLEAR_SIGMAS && best.sigmas(c) < DEAD_SIGMAS ? 0 : best.gain(c))
                .toArray();
        int reference = IntStream.range(0, pickups)
                .filter(c -> gains[c] != 0)
                .boxed()
                .max(Comparator.comparingDouble(c -> Math.abs(comb.offsets().get(c))))
                .orElse(0);
        double[] delays = new double[pickups];
        for (int c = 0; c < pickups; c++) {
            double turns = Math.IEEEremainder(
                    best.alignments()[c].turns() - best.alignments()[reference].turns(),
                    Math.abs(comb.offsets().get(c)) < CENTRAL_OFFSET ? 0.5 : 1);
            boolean late = gains[c] != 0
                    && best.sigmas(c) > DEAD_SIGMAS
                    && Math.abs(turns) > DELAY_SIGMAS * Math.hypot(turnsSigma(c), turnsSigma(reference));
            delays[c] = late ? turns / frequency : 0;
        }
        double earliest = Arrays.stream(delays).min().orElseThrow();
        Arrays.setAll(delays, c -> gains[c] == 0 ? 0 : delays[c] - earliest);
        return new Template(comb, best.shape(), gains, delays);
    }

    private double turnsSigma(int pickup) {
        double information = IntStream.rangeClosed(1, harmonics)
                .mapToDouble(k -> weights[pickup][k]
                        * Math.pow(2 * Math.PI * k * shares[pickup][k] * best.gain(pickup), 2)
                        * Spectra.square(best.shape().at(k, frequency)))
                .sum();
        double degrees = 2.0 * values.length * harmonics;
        return Math.sqrt(Math.max(1, best.chiSquared() / degrees) / (2 * information));
    }
}
