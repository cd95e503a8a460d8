package ionlines.retrieval;

import ionlines.Seeds;
import ionlines.baseline.NoiseFloor;
import ionlines.dsp.Fft;
import ionlines.dsp.Periodogram;
import ionlines.dsp.Window;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;

/**
 * Frames of known truth, made independently of the product's simulator: Gaussian noise is drawn bin by bin in one long
 * transform of the whole frame, and tones are added in time.
 */
final class Scene {
    /** A line that was put in, with its power in a bin's width at each position. A tone has no width and no density. */
    record Truth(double bin, double power, double sigmaBins, DoubleUnaryOperator density) {
        Truth(double bin, double power) {
            this(bin, power, 0, at -> 0);
        }
    }

    private record Density(double bin, double reachBins, DoubleUnaryOperator profile) {}

    final int length;
    final int averages;
    final List<Truth> truths = new ArrayList<>();
    private final SplittableRandom random;
    private final List<Density> densities = new ArrayList<>();
    private final List<Truth> tones = new ArrayList<>();
    private DoubleUnaryOperator floor = bin -> 1;
    private Window window = Window.HANN;
    private boolean freshPhases;
    private double[] phasesRad = {};

    Scene(int length, int averages, long seed) {
        this.length = length;
        this.averages = averages;
        random = Seeds.random(seed).split();
    }

    double uniform(double low, double high) {
        return random.nextDouble(low, high);
    }

    Scene floor(DoubleUnaryOperator powerPerBin) {
        floor = powerPerBin;
        return this;
    }

    /** A resonance 13 dB high and an eighth of the span wide, off centre, on a tilted floor. */
    Scene resonator() {
        return floor(bin -> (1 + 0.2 * bin / length) * (1 + 20 / (1 + Math.pow((bin / length - 0.45) * 16, 2))));
    }

    Scene window(Window window) {
        this.window = window;
        return this;
    }

    Window window() {
        return window;
    }

    /** Gives every tone a new random phase in each segment. */
    Scene freshPhases() {
        freshPhases = true;
        return this;
    }

    /** Adds a tone whose power is so many dB over the noise of one bin. */
    Scene tone(double bin, double db) {
        Truth truth = new Truth(bin, floor.applyAsDouble(bin) * Math.pow(10, db / 10));
        tones.add(truth);
        truths.add(truth);
        return this;
    }

    /** Fixes the phases at the first sample, in the order in which the tones were added. */
    Scene phases(double... radians) {
        phasesRad = radians;
        return this;
    }

    /** Adds a Gaussian noise band whose peak is so many dB over the floor. */
    Scene gaussian(double bin, double sigmaBins, double db) {
        double peak = floor.applyAsDouble(bin) * Math.pow(10, db / 10);
        densities.add(new Density(bin, 9 * sigmaBins, x -> peak * bell(x, sigmaBins)));
        truths.add(new Truth(
                bin, peak * sigmaBins * Math.sqrt(2 * Math.PI), sigmaBins, at -> peak * bell(at - bin, sigmaBins)));
        return this;
    }

    static double bell(double x, double sigma) {
        return Math.exp(-x * x / (2 * sigma * sigma));
    }

    /** Adds a noise band of any profile, given the profile's integral. */
    Scene band(double bin, double db, double areaBins, DoubleUnaryOperator profile) {
        double peak = floor.applyAsDouble(bin) * Math.pow(10, db / 10);
        densities.add(new Density(bin, length, x -> peak * profile.applyAsDouble(x)));
        truths.add(new Truth(bin, peak * areaBins));
        return this;
    }

    /** Adds a Lorentzian noise band. It has no rms width, so its truth has twice its half width instead. */
    Scene lorentzian(double bin, double halfWidthBins, double db) {
        double peak = floor.applyAsDouble(bin) * Math.pow(10, db / 10);
        DoubleUnaryOperator profile = x -> peak / (1 + x * x / (halfWidthBins * halfWidthBins));
        densities.add(new Density(bin, length, profile));
        truths.add(new Truth(
                bin, peak * Math.PI * halfWidthBins, 2 * halfWidthBins, at -> profile.applyAsDouble(at - bin)));
        return this;
    }

    /** Adds a noise band of any profile that stays within {@code reachBins}. Its truth is its centroid. */
    Scene shaped(double bin, double db, double reachBins, DoubleUnaryOperator profile) {
        double peak = floor.applyAsDouble(bin) * Math.pow(10, db / 10);
        double area = 0;
        double moment = 0;
        double square = 0;
        for (double x = -reachBins; x < reachBins; x += 1.0 / 64) {
            area += profile.applyAsDouble(x) / 64;
            moment += x * profile.applyAsDouble(x) / 64;
            square += x * x * profile.applyAsDouble(x) / 64;
        }
        densities.add(new Density(bin, reachBins, x -> peak * profile.applyAsDouble(x)));
        double sigmaBins = Math.sqrt(square / area - Math.pow(moment / area, 2));
        truths.add(
                new Truth(bin + moment / area, peak * area, sigmaBins, at -> peak * profile.applyAsDouble(at - bin)));
        return this;
    }

    double floorAt(double bin) {
        return floor.applyAsDouble(bin);
    }

    Periodogram frame() {
        return frame(series(true, true));
    }

    /** Returns new samples of the floor's noise, of the lines, or of both, as I and Q in turn. */
    double[] series(boolean withFloor, boolean withLines) {
        // A few segments would be periodic, and narrow bands undersampled, without some length to spare.
        int segments = Integer.highestOneBit(Math.max(averages, 8) * 2 - 1);
        int total = length * segments;
        double[] series = new double[2 * total];
        // The forward transform mirrors the frequencies.
        int zero = length / 2;
        for (Density line : withLines ? densities : List.<Density>of()) {
            int last = (int) Math.min(total / 2.0, (zero - line.bin() + line.reachBins()) * segments);
            for (int i = (int) Math.max(1 - total / 2.0, (zero - line.bin() - line.reachBins()) * segments);
                    i <= last;
                    i++) {
                series[2 * Math.floorMod(i, total)] +=
                        line.profile().applyAsDouble(zero - (double) i / segments - line.bin());
            }
        }
        for (int i = 0; i < total; i++) {
            double bin = zero - (double) (i <= total / 2 ? i : i - total) / segments;
            double scale = Math.sqrt(((withFloor ? floor.applyAsDouble(bin) : 0) + series[2 * i]) / segments / 2);
            series[2 * i] = scale * random.nextGaussian();
            series[2 * i + 1] = scale * random.nextGaussian();
        }
        new Fft(total).forward(series);
        if (withLines) {
            tones.forEach(tone -> addTone(series, tone));
        }
        return Arrays.copyOf(series, 2 * length * averages);
    }

    Periodogram frame(double[] series) {
        float[] re = new float[length * averages];
        float[] im = new float[re.length];
        for (int i = 0; i < re.length; i++) {
            re[i] = (float) series[2 * i];
            im[i] = (float) series[2 * i + 1];
        }
        Periodogram frame = new Periodogram(length, averages, window);
        frame.add(re, im, 0, re.length);
        return frame;
    }

    private void addTone(double[] series, Truth tone) {
        double stepRad = 2 * Math.PI * (tone.bin() - Math.floorDiv(length, 2)) / length;
        double phaseRad = 0;
        for (int i = 0; i < length * averages; i++) {
            if (i == 0 || (freshPhases && i % length == 0)) {
                phaseRad = phasesRad.length > 0 ? phasesRad[tones.indexOf(tone)] : uniform(0, 2 * Math.PI);
            }
            series[2 * i] += Math.sqrt(tone.power()) * Math.cos(phaseRad + stepRad * i);
            series[2 * i + 1] += Math.sqrt(tone.power()) * Math.sin(phaseRad + stepRad * i);
        }
    }

    List<FoundLine> lines() {
        return lines(0.01);
    }

    List<FoundLine> lines(double falseAlarms) {
        BinRange all = new BinRange(0, length);
        return lines(new LineSearch(all, List.of(all), falseAlarms, 0, true, length / 20.0));
    }

    /** Takes every wide hump for floor, as {@code baseline.wide-lines = false} does. */
    LineFinder.Result withoutWideLines() {
        BinRange all = new BinRange(0, length);
        return new LineFinder(window)
                .find(
                        frame(),
                        new LineSearch(all, List.of(all), 0.01, 0, true, length / 20.0),
                        (power, noise) -> new NoiseFloor(power, noise, length / 20.0, length / 2.0, false),
                        Optional.empty());
    }

    LineFinder.Result result(BinRange... excluded) {
        BinRange all = new BinRange(0, length);
        return new LineFinder(window)
                .find(frame(), new LineSearch(all, List.of(all), 0.01, 0, true, length / 20.0, List.of(excluded)));
    }

    List<FoundLine> lines(LineSearch search) {
        return new LineFinder(window).find(frame(), search).lines();
    }
}
