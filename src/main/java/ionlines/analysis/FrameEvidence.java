package ionlines.analysis;

import ionlines.dsp.BinNoise;
import ionlines.dsp.Segments;
import ionlines.linalg.Matrices;
import ionlines.model.Evidence;
import ionlines.model.Line;
import ionlines.model.Spectrum;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Reads the power at a track's place: segment by segment for a narrow line, and from the mean spectrum for a wide one.
 *
 * @param firstBin the segments' bin at which the spectrum begins
 */
record FrameEvidence(Segments segments, int firstBin, Spectrum spectrum, List<Line> lines, BinNoise noise)
        implements Evidence {
    private static final double NARROW_FWHM_BINS = 2;
    /** Without a window a tone stands higher over the noise, unless other lines leak in more than this share of it. */
    private static final double LEAK_SHARE = 0.1;

    /** Three neighbouring bins of a narrow band hold about this many independent values. */
    private static final double NARROW_SHAPE = 1.5;

    @Override
    public Optional<Trace> along(double frequencyHz, double fwhmHz) {
        double binHz = spectrum.binHz();
        double position = (frequencyHz - spectrum.firstHz()) / binHz;
        int reach = (int) Math.max(1, Math.round(fwhmHz / binHz / 2));
        long bin = Math.round(position);
        if (bin - reach < 0 || bin + reach >= spectrum.model().length) {
            return Optional.empty();
        }
        int from = (int) bin - reach;
        int to = (int) bin + reach + 1;
        double floors = Matrices.sum(spectrum.model(), from, to) * binHz;
        if (fwhmHz > NARROW_FWHM_BINS * binHz) {
            double[] power = {Matrices.sum(spectrum.curve(), from, to) * binHz};
            double durationS = (segments.start(segments.count() - 1) + 1) / binHz;
            return Optional.of(new Trace(new double[1], durationS, power, floors, noise.shape(to - from)));
        }
        double[] startsS = new double[segments.count()];
        Arrays.setAll(startsS, s -> segments.start(s) / binHz);
        if (fwhmHz > 0) {
            double[] powers = new double[startsS.length];
            for (int k = from; k < to; k++) {
                Matrices.addScaled(powers, 1, segments.power(firstBin + k));
            }
            return Optional.of(new Trace(startsS, 1 / binHz, powers, floors, NARROW_SHAPE));
        }
        double floor = floors / (to - from);
        boolean windowed = leak(frequencyHz) > LEAK_SHARE * floor;
        double[] powers = segments.tonePower(firstBin + position, windowed);
        return Optional.of(
                new Trace(startsS, 1 / binHz, powers, windowed ? Segments.WINDOW_NOISE_BINS * floor : floor, 0));
    }

    private double leak(double frequencyHz) {
        double leak = 0;
        for (Line line : lines) {
            double phase = Math.PI * (line.frequencyHz() - frequencyHz) / spectrum.binHz();
            leak += Math.abs(phase) > Math.PI ? line.power() / (phase * phase) : 0;
        }
        return leak;
    }
}
