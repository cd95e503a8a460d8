package ionlines.analysis;

import ionlines.decay.DampedLine;
import ionlines.decay.TransientFinder;
import ionlines.dsp.BandLimitedDecimator;
import ionlines.model.Band;
import ionlines.model.Line;
import ionlines.model.Line.Extra;
import ionlines.model.Line.Measured;
import ionlines.model.Spectrum;
import ionlines.model.StreamInfo;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/** Finds the lines of a shot in transient mode, and puts them into hertz and seconds. */
final class TransientAnalysis {
    /** A real record's offset is no line, and this near to either end a line mixes with its mirror image. */
    private static final double MIRROR_BINS = 1.5;
    /** A narrow band is drawn finer than its bins, up to about this many points. */
    private static final int DRAWN_POINTS = 2000;

    private static final int MAX_PADDED_LENGTH = 1 << 20;
    private static final int DRAWN_REACH = 100;

    private TransientAnalysis() {}

    static Outcome analyse(double[][] shot, ShotSettings settings, StreamInfo stream) {
        int length = shot[0].length;
        double[] im = stream.complex() ? shot[1] : new double[0];
        double edge = stream.complex() ? 0 : MIRROR_BINS / length;
        List<TransientFinder.Range> ranges = settings.bands().stream()
                .map(band -> new TransientFinder.Range(
                        Math.max(
                                stream.complex() ? -0.5 : edge,
                                (band.lowHz() - stream.centerHz()) / stream.sampleRateHz()),
                        Math.min(0.5 - edge, (band.highHz() - stream.centerHz()) / stream.sampleRateHz())))
                .filter(range -> range.high() > range.low())
                .toList();
        TransientFinder.Result result = new TransientFinder(
                        ranges, settings.falseAlarms(), settings.refine(), IntStream::parallel)
                .find(shot[0], im);
        List<Line> lines = result.lines().stream()
                .map(line -> inHertz(line, length, stream))
                .toList();
        return new Outcome(lines, spectrum(shot[0], im, result.lines(), settings.bands(), stream), result.crowded());
    }

    private static Line inHertz(DampedLine line, int length, StreamInfo stream) {
        double binHz = stream.sampleRateHz() / length;
        // A cosine is two exponentials of half its amplitude, and only one of them was fitted.
        double sides = stream.complex() ? 1 : 2;
        return new Line(
                stream.centerHz() + line.bin() * binHz,
                line.binSigma() * binHz,
                line.decay() > 3 * line.decaySigma()
                        ? OptionalDouble.of(line.decay() * binHz / Math.PI)
                        : OptionalDouble.empty(),
                sides * line.power(),
                sides * line.powerSigma(),
                10 * Math.log10(line.snr()),
                "dsd",
                Map.of(
                        Extra.AMPLITUDE, new Measured(sides * line.amplitude(), sides * line.amplitudeSigma()),
                        Extra.PHASE_RAD, new Measured(line.phaseRad(), line.phaseSigmaRad()),
                        Extra.DECAY_PER_S, new Measured(line.decay() * binHz, line.decaySigma() * binHz)));
    }

    /** The transform's magnitude, and Belkić's Eq. 15 on the same scale. */
    private static Spectrum spectrum(
            double[] re, double[] im, List<DampedLine> lines, List<Band> bands, StreamInfo stream) {
        double binHz = stream.sampleRateHz() / re.length;
        double lowBin = (bands.get(0).lowHz() - stream.centerHz()) / binHz;
        double highBin = (bands.get(bands.size() - 1).highHz() - stream.centerHz()) / binHz;
        int padding =
                (int) Math.max(1, Math.min(DRAWN_POINTS / (highBin - lowBin), (double) MAX_PADDED_LENGTH / re.length));
        int first = (int) Math.floor(lowBin * padding);
        double[] magnitude = new double[(int) Math.ceil(highBin * padding) - first + 1];
        double[] bins = new BandLimitedDecimator(
                        Arrays.copyOf(re, padding * re.length), Arrays.copyOf(im, padding * im.length))
                .bins(first, magnitude.length);
        double sides = stream.complex() ? 1 : 2;
        Arrays.setAll(
                magnitude,
                k -> sides * padding * Math.sqrt(bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1]));
        double[] absorption = new double[magnitude.length];
        for (DampedLine line : lines) {
            // An undamped line would be infinitely tall and narrow.
            double decay = Math.max(1, line.decay());
            double centre = line.bin() * padding - first;
            double reach = DRAWN_REACH * decay * padding;
            for (int k = (int) Math.max(0, centre - reach); k < Math.min(absorption.length, centre + reach); k++) {
                double detuning = 2 * Math.PI * (k - centre) / padding;
                absorption[k] += sides * line.amplitude() * decay / (detuning * detuning + decay * decay);
            }
        }
        return new Spectrum(
                Spectrum.Kind.TRANSIENT,
                stream.centerHz() + first * binHz / padding,
                binHz / padding,
                magnitude,
                absorption);
    }
}
