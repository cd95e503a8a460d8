package ionlines.analysis;

import ionlines.decay.DampedLine;
import ionlines.decay.TransientFinder;
import ionlines.dsp.BandLimitedDecimator;
import ionlines.model.Band;
import ionlines.model.Corrections;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.Line.Extra;
import ionlines.model.Line.Measured;
import ionlines.model.Spectrum;
import ionlines.model.StreamInfo;
import java.util.Arrays;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.Set;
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

    static Outcome analyse(double[][] shot, ShotSettings settings, StreamInfo stream, boolean clipped) {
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
        TransientFinder finder = new TransientFinder(
                        ranges, settings.falseAlarms(), settings.refine(), IntStream::parallel)
                .mixedFrom(stream.centerHz() / stream.sampleRateHz());
        finder = settings.singleIons().overtones() ? finder : finder.withoutOvertones();
        finder = settings.singleIons().expected() ? finder.expectingSingleIons() : finder;
        TransientFinder.Result result =
                (settings.singleIons().find() ? finder : finder.withoutSingleIons()).find(shot[0], im);
        List<Line> lines = result.lines().stream()
                .map(line -> inHertz(line, length, stream))
                .toList();
        Set<Flag> flags = EnumSet.noneOf(Flag.class);
        Flag.CROWDED.addIf(result.crowded(), flags);
        // Distortion has a flag of its own.
        Flag.MISFIT.addIf(result.unexplained() && !clipped, flags);
        return new Outcome(
                lines, spectrum(shot[0], im, result.lines(), settings.bands(), stream), flags, 0, Corrections.NONE);
    }

    private static Line inHertz(DampedLine line, int length, StreamInfo stream) {
        double binHz = stream.sampleRateHz() / length;
        // A cosine is two exponentials of half its amplitude, and only one of them was fitted.
        double sides = stream.complex() ? 1 : 2;
        Map<Extra, Measured> extras = new EnumMap<>(Extra.class);
        extras.put(Extra.AMPLITUDE, new Measured(sides * line.amplitude(), sides * line.amplitudeSigma()));
        extras.put(Extra.PHASE_RAD, new Measured(line.phaseRad(), line.phaseSigmaRad()));
        extras.put(Extra.DECAY_PER_S, new Measured(line.decay() * binHz, line.decaySigma() * binHz));
        DampedLine.Course course = line.course();
        if (course.drift() != 0) {
            extras.put(
                    Extra.DRIFT_HZ_PER_S,
                    new Measured(course.drift() * binHz * binHz, course.driftSigma() * binHz * binHz));
        }
        if (course.end() < 1) {
            // The ion was lost at any time between its last sample and the first one without it.
            double sigma = Math.hypot(course.endSigma(), 1 / (Math.sqrt(12) * length));
            extras.put(Extra.ENDS_S, new Measured((course.end() - 0.5 / length) / binHz, sigma / binHz));
        }
        course.jumps().stream()
                .max(Comparator.comparingDouble(jump -> Math.abs(jump.bins())))
                .ifPresent(jump -> {
                    extras.put(Extra.JUMP_HZ, new Measured(jump.bins() * binHz, jump.binsSigma() * binHz));
                    extras.put(Extra.JUMP_S, new Measured(jump.time() / binHz, jump.timeSigma() / binHz));
                });
        line.parentBin()
                .ifPresent(bin -> extras.put(
                        Extra.PARENT_HZ, new Measured(stream.centerHz() + bin * binHz, line.binSigma() * binHz)));
        boolean resolved = course.dephasing() > 0 || line.decay() > 3 * line.decaySigma();
        OptionalDouble peakHz =
                OptionalDouble.of(stream.centerHz() + line.peakBin().orElse(line.bin()) * binHz);
        return new Line(
                        stream.centerHz() + line.bin() * binHz,
                        line.binSigma() * binHz,
                        resolved ? OptionalDouble.of(line.fwhmBins() * binHz) : OptionalDouble.empty(),
                        sides * line.power(),
                        sides * line.powerSigma(),
                        10 * Math.log10(line.snr()),
                        "dsd",
                        extras)
                .shaped(peakHz, line.flags());
    }

    /** The transform's magnitude, with the lines' absorption spectrum and, if it is asked for, their transform's. */
    private static Spectrum spectrum(
            double[] re, double[] im, List<DampedLine> lines, List<Band> bands, StreamInfo stream) {
        int length = re.length;
        double binHz = stream.sampleRateHz() / length;
        double lowBin = (bands.get(0).lowHz() - stream.centerHz()) / binHz;
        double highBin = (bands.get(bands.size() - 1).highHz() - stream.centerHz()) / binHz;
        int padding =
                (int) Math.max(1, Math.min(DRAWN_POINTS / (highBin - lowBin), (double) MAX_PADDED_LENGTH / length));
        int first = (int) Math.floor(lowBin * padding);
        Grid grid = new Grid(padding, first, (int) Math.ceil(highBin * padding) - first + 1, stream.complex());
        double[] absorption = grid.absorption(lines);
        return new Spectrum(
                Spectrum.Kind.TRANSIENT,
                stream.centerHz() + first * binHz / padding,
                binHz / padding,
                grid.magnitude(re, im),
                absorption,
                () -> {
                    Map<String, double[]> columns = new LinkedHashMap<>();
                    columns.put("model", grid.model(lines, length));
                    columns.put("absorption", absorption);
                    return columns;
                });
    }

    /** The points at which curves are drawn, {@code padding} to a bin. All curves are amplitudes on one scale. */
    private record Grid(int padding, int first, int count, boolean complex) {
        double[] magnitude(double[] re, double[] im) {
            double[] bins = new BandLimitedDecimator(
                            Arrays.copyOf(re, padding * re.length), Arrays.copyOf(im, padding * im.length))
                    .bins(first, count);
            double scale = (complex ? 1 : 2) * padding;
            double[] magnitude = new double[count];
            Arrays.setAll(
                    magnitude, k -> scale * Math.sqrt(bins[2 * k] * bins[2 * k] + bins[2 * k + 1] * bins[2 * k + 1]));
            return magnitude;
        }

        double[] model(List<DampedLine> lines, int length) {
            double[] re = new double[length];
            double[] im = new double[complex ? length : 0];
            lines.forEach(line -> line.addTo(re, im));
            return magnitude(re, im);
        }

        /** Belkić's Eq. 15. A line that is no pole is drawn as the pole of its height and area. */
        double[] absorption(List<DampedLine> lines) {
            double[] absorption = new double[count];
            for (DampedLine line : lines) {
                // An undamped line would be infinitely tall and narrow.
                double decay = Math.max(1, line.likeDecay());
                double area = (complex ? 1 : 2) * line.amplitude();
                double centre = line.middleBin() * padding - first;
                double reach = DRAWN_REACH * decay * padding;
                for (int k = (int) Math.max(0, centre - reach); k < Math.min(count, centre + reach); k++) {
                    double detuning = 2 * Math.PI * (k - centre) / padding;
                    absorption[k] += area * decay / (detuning * detuning + decay * decay);
                }
            }
            return absorption;
        }
    }
}
