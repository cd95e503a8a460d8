package ionlines.comb;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.hipparchus.complex.Complex;
import org.jspecify.annotations.Nullable;

/**
 * Measures bunches on the harmonics of the signals as they came, each with a phase of its own. The frequency comes from
 * how the phase moves within the shot, so neither γ nor a delay can shift it. Each harmonic is read with the leakage of
 * all others taken off.
 */
final class HarmonicFit {
    private static final int HARMONICS = 80;
    private static final int SWEEPS = 5;
    /** In bins. Two tones that are closer cannot both have a free amplitude and a frequency. */
    private static final double RESOLVED_BINS = 1.2;
    /** In bins. A tone leaks less than 0.3% of its amplitude further than this. */
    private static final double LEAKAGE_BINS = 100;
    /** In bins: half the distance of the two values that give a slope. */
    private static final double SLOPE_BINS = 0.005;

    /**
     * A bunch, from those of its harmonics that no other one hides.
     *
     * @param phase γ plus the common delay in periods, give or take whole ones
     * @param lever the time that the phase is best known at, in samples
     * @param leverSigma its error at that time, in periods
     * @param size the multiple of the template, without the harmonic that gives most
     */
    record Measured(
            double frequency,
            double frequencySigma,
            double phase,
            double lever,
            double leverSigma,
            double size,
            double sizeSigma) {
        double phaseSigma() {
            return Math.hypot(frequencySigma * lever, leverSigma);
        }
    }

    /** A bunch or a sine, with what each of its harmonics gives at each pickup. */
    private final class Row {
        double frequency;
        final Complex[] @Nullable [] values;
        /** Over the window. */
        final double[] decays;

        Row(double frequency, int harmonics) {
            this.frequency = frequency;
            values = new Complex[harmonics + 1][];
            decays = new double[harmonics + 1];
        }

        boolean hides(double tone) {
            long k = Math.round(tone / frequency);
            return k >= 1 && k < values.length && Math.abs(k * frequency - tone) < RESOLVED_BINS * spectra.bin();
        }
    }

    /** A harmonic at one pickup: its value, its mean of time x signal, its weight, and the template's value. */
    private record Term(int k, Complex value, Complex moment, double weight, Complex model) {}

    private final Spectra spectra;
    private final Template template;
    private final List<Row> rows = new ArrayList<>();

    private HarmonicFit(Spectra spectra, Template template) {
        this.spectra = spectra;
        this.template = template;
    }

    /**
     * Measures bunches, which come strongest first. One that has no harmonic of its own gets infinite errors.
     *
     * @param weakerHide whether a bunch loses a harmonic to a weaker one too, and not only to a stronger one
     */
    static List<Measured> of(
            Spectra spectra, Template template, List<Double> sines, List<Double> frequencies, boolean weakerHide) {
        HarmonicFit fit = new HarmonicFit(spectra, template);
        sines.forEach(sine -> fit.rows.add(fit.new Row(sine, 1)));
        frequencies.forEach(f -> fit.rows.add(fit.new Row(f, Spectra.harmonics(f, HARMONICS))));
        List<Measured> measured = new ArrayList<>();
        for (int sweep = 0; sweep < (weakerHide ? SWEEPS : 2); sweep++) {
            measured.clear();
            for (int r = 0; r < fit.rows.size(); r++) {
                List<Term> terms = fit.read(r, weakerHide);
                if (r >= sines.size()) {
                    // In the first sweep, the weaker neighbours are still in the way.
                    measured.add(fit.measure(fit.rows.get(r), terms, weakerHide && sweep > 0));
                }
            }
        }
        return measured;
    }

    /** Reads the harmonics that no stronger row hides, and returns those that are the row's own. */
    private List<Term> read(int index, boolean weakerHide) {
        Row row = rows.get(index);
        List<Term> terms = new ArrayList<>();
        for (int k = 1; k < row.values.length; k++) {
            double tone = k * row.frequency;
            row.values[k] = null;
            if (rows.subList(0, index).stream().anyMatch(other -> other.hides(tone))) {
                continue;
            }
            Complex[] below = cleaned(tone - SLOPE_BINS * spectra.bin());
            Complex[] above = cleaned(tone + SLOPE_BINS * spectra.bin());
            Complex[] values = new Complex[below.length];
            Arrays.setAll(values, c -> below[c].add(above[c]).divide(2));
            row.values[k] = values;
            if (!weakerHide || rows.subList(index + 1, rows.size()).stream().noneMatch(other -> other.hides(tone))) {
                Complex[] models = template.at(k, row.frequency);
                for (int c : template.live()) {
                    Complex moment =
                            below[c].subtract(above[c]).multiply(new Complex(0, -1 / (4 * Math.PI * SLOPE_BINS)));
                    terms.add(new Term(k, values[c], moment, 1 / spectra.noise(c, tone), models[c]));
                }
            }
        }
        return terms;
    }

    private Complex[] cleaned(double frequency) {
        Complex[] values = spectra.at(frequency);
        double reach = LEAKAGE_BINS * spectra.bin();
        for (Row row : rows) {
            int last = (int) Math.min(row.values.length - 1, (frequency + reach) / row.frequency);
            for (int k = (int) Math.max(1, Math.ceil((frequency - reach) / row.frequency)); k <= last; k++) {
                Complex[] tone = row.values[k];
                if (tone != null) {
                    Complex leak = leakage(row.decays[k], (k * row.frequency - frequency) / spectra.bin());
                    for (int c = 0; c < values.length; c++) {
                        values[c] = values[c].subtract(tone[c].multiply(leak));
                    }
                }
            }
        }
        return values;
    }

    /** Returns the share of a decaying tone that shows so many bins below it. */
    private static Complex leakage(double decay, double bins) {
        Complex half = new Complex(-decay / 2, Math.PI * bins);
        double own = Math.abs(decay) < 1e-6 ? 1 : Math.sinh(decay / 2) / (decay / 2);
        return half.norm() < 1e-6 ? Complex.ONE : half.sinh().divide(half).divide(own);
    }

    private Measured measure(Row row, List<Term> terms, boolean move) {
        Complex[] products = new Complex[row.values.length];
        Arrays.fill(products, Complex.ZERO);
        double[] norms = new double[products.length];
        for (Term term : terms) {
            int k = term.k();
            products[k] = products[k].add(
                    term.value().multiply(term.model().conjugate()).multiply(term.weight()));
            norms[k] += term.weight() * Spectra.square(term.model());
        }
        double turns = Alignment.of(products, false).turns();
        // For each harmonic, in step with the template: the real parts tell size and decay, the imaginary ones phase.
        Complex[] moments = new Complex[products.length];
        Arrays.fill(moments, Complex.ZERO);
        for (Term term : terms) {
            moments[term.k()] = moments[term.k()].add(
                    term.moment().multiply(term.model().conjugate()).multiply(term.weight()));
        }
        Arrays.setAll(products, k -> products[k].multiply(Spectra.turned(k * turns)));
        Arrays.setAll(moments, k -> moments[k].multiply(Spectra.turned(k * turns)));
        fitDecays(row, products, moments, norms);
        Slope drift = new Slope();
        Slope phase = new Slope();
        double time = 0;
        for (int k = 1; k < products.length; k++) {
            double centroid = centroid(row.decays[k]);
            double seen = 2 * Math.PI * k * products[k].getReal();
            double spread = timeVariance(row.decays[k]);
            double moved = moments[k].subtract(products[k].multiply(centroid)).getImaginary();
            drift.add(k * spread, moved, seen * spread, norms[k] / 2 * (1.0 / 12 + centroid * centroid));
            phase.add(k, products[k].getImaginary(), seen, norms[k] / 2);
            time += k * seen * centroid;
        }
        double lever =
                spectra.middle() + Math.max(-0.4, Math.min(0.4, time / (phase.response + 1e-300))) / spectra.bin();
        double shift = move && drift.response > 0 ? Math.max(-0.03, Math.min(0.03, drift.value())) * spectra.bin() : 0;
        double start = turns - 0.25 + row.frequency * spectra.middle() + shift * lever;
        row.frequency += shift;
        int top = IntStream.range(0, products.length)
                .reduce((a, b) -> products[b].getReal() > products[a].getReal() ? b : a)
                .orElseThrow();
        double norm = Arrays.stream(norms).sum() - norms[top] + 1e-300;
        double match = Arrays.stream(products).mapToDouble(Complex::getReal).sum() - products[top].getReal();
        return new Measured(
                row.frequency,
                drift.sigma() * spectra.bin(),
                start,
                lever,
                phase.sigma(),
                match / norm,
                Math.sqrt(0.5 / norm));
    }

    /** Bunches are lost at one rate and spread at another, so the decay of the k-th harmonic is α + βk². */
    private static void fitDecays(Row row, Complex[] products, Complex[] moments, double[] norms) {
        // The normal equations of the centroids in time, with a prior that holds a weak bunch at no decay.
        double aa = 10;
        double ab = 0;
        double bb = 10;
        double ay = 0;
        double by = 0;
        for (int k = 1; k < products.length; k++) {
            double x = k * k / 900.0;
            double size = products[k].getReal() / (norms[k] + 1e-300);
            aa += size * products[k].getReal();
            ab += x * size * products[k].getReal();
            bb += x * x * size * products[k].getReal();
            ay += size * moments[k].getReal();
            by += x * size * moments[k].getReal();
        }
        double determinant = aa * bb - ab * ab;
        for (int k = 1; k < products.length; k++) {
            double centroid = (ay * bb - by * ab + k * k / 900.0 * (by * aa - ay * ab)) / determinant;
            // Cohen's inverse of the Langevin function.
            double x = Math.max(-0.3, Math.min(0.8, -2 * centroid));
            row.decays[k] = 2 * x * (3 - x * x) / (1 - x * x);
        }
    }

    /** Returns the mean time of a decaying tone, from the middle of the window and in its length. */
    private static double centroid(double decay) {
        return Math.abs(decay) < 1e-3 ? 0 : 1 / decay - 0.5 / Math.tanh(decay / 2);
    }

    private static double timeVariance(double decay) {
        return Math.abs(decay) < 1e-2 ? 1.0 / 12 : 1 / (decay * decay) - 0.25 / Math.pow(Math.sinh(decay / 2), 2);
    }

    /** Estimates the factor between readings and their responses. Its error grows if they scatter more than noise. */
    private static final class Slope {
        private final List<double[]> readings = new ArrayList<>();
        private double sum;
        private double response;

        void add(double weight, double reading, double perUnit, double variance) {
            if (variance > 0) {
                readings.add(new double[] {weight, reading, perUnit, variance});
                sum += weight * reading;
                response += weight * perUnit;
            }
        }

        double value() {
            return sum / response;
        }

        double sigma() {
            if (!(response > 0) || readings.size() < 3) {
                return Double.POSITIVE_INFINITY;
            }
            double noise = 0;
            double scatter = 0;
            double fourth = 0;
            for (double[] reading : readings) {
                double variance = reading[0] * reading[0] * reading[3];
                noise += variance;
                fourth += variance * variance;
                scatter += Math.pow(reading[0] * (reading[1] - value() * reading[2]), 2);
            }
            // The scatter of a few readings is itself unsure, and counts from one of its own errors on.
            return Math.sqrt(Math.max(noise, scatter - Math.sqrt(2 * fourth))) / response;
        }
    }
}
