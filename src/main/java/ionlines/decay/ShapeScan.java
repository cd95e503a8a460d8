package ionlines.decay;

import ionlines.decay.Shape.Feature;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.List;

/** Looks at a fit's residual over time, and tells what each line would gain from a drift, a dephasing or an end. */
final class ShapeScan {
    /** A line that leaves less than this share of its energy beside it has not drifted far. */
    private static final double SWEEP_SHARE = 0.2;

    /** Half of this step bends the phase by half a radian. */
    private static final double SWEEP_STEP_BINS = 3;

    /** Between an ion that lasts and one that is gone by mid-shot. */
    private static final double SWEEP_DECAY = 1.5;

    /** A shape to put in the place of one of the fit's, or after them, and about how many nats it would gain. */
    record Proposal(int index, Shape shape, double gain) {}

    private final WindowFit fit;
    private final Patterns patterns;
    private final int samples;
    private final int middleBin;
    private final double[] residual;

    ShapeScan(WindowFit fit) {
        this.fit = fit;
        patterns = fit.window().patterns();
        samples = patterns.samples();
        middleBin = fit.window().firstBin() + fit.window().binCount() / 2;
        residual = patterns.signal(fit.residual());
    }

    List<Proposal> proposals(int j) {
        Shape shape = fit.shape(j);
        List<Proposal> proposals = new ArrayList<>();
        Oscillation line = fit.oscillation(j).times(fit.window().weightAt(shape));
        double size = Math.hypot(line.re(), line.im());
        double lineNats = size * size * shape.meanSquare() / 2;
        double[] carrier = Window.times(
                patterns.sampled(new Shape(shape.bin() - middleBin, 0, shape.drift(), 0, 1)),
                line.re() / size,
                line.im() / size);
        // The residual as the line sees it: real parts change its envelope, and imaginary parts its phase.
        double[] seen = new double[residual.length];
        for (int m = 0; m < seen.length; m += 2) {
            seen[m] = residual[m] * carrier[m] + residual[m + 1] * carrier[m + 1];
            seen[m + 1] = residual[m + 1] * carrier[m] - residual[m] * carrier[m + 1];
        }
        double[] envelope = envelope(shape);
        double[] bend = bend(seen, envelope);
        if (!shape.has(Feature.DRIFT)) {
            proposals.add(new Proposal(j, shape.loosened(Feature.DRIFT), bend[1] * bend[1] / 2));
        }
        if (!shape.has(Feature.DEPHASING) && bend[0] < 0) {
            proposals.add(new Proposal(j, shape.loosened(Feature.DEPHASING), bend[0] * bend[0] / 2));
        }
        if (!shape.has(Feature.END)) {
            for (int m = 0; m < samples; m++) {
                seen[2 * m] += size * envelope[m];
            }
            proposals.add(bestEnd(j, seen, lineNats));
        }
        if (j == fit.size() - 1 && shape.isPole() && fit.leftUnder(j).excessNats() > SWEEP_SHARE * lineNats) {
            proposals.add(bestSweep(j, lineNats));
        }
        return proposals;
    }

    /** A pole follows a far drift for a moment only, and cannot feel its way to the rest. So all drifts are tried. */
    private Proposal bestSweep(int j, double presentNats) {
        double[] bins = fit.sum(List.of(j));
        Matrices.addScaled(bins, 1, fit.residual());
        double[] signal = patterns.signal(bins);
        Proposal best = new Proposal(j, fit.shape(j), 0);
        double farthest = Math.min(WindowModel.MAX_DRIFT_BINS, samples / 2.0);
        for (double drift = -farthest + 0.5; drift < farthest; drift += SWEEP_STEP_BINS) {
            Shape sweep = new Shape(0, SWEEP_DECAY, drift, 0, 1);
            double[] spectrum = patterns.sampled(sweep);
            for (int m = 0; m < spectrum.length; m += 2) {
                double re = signal[m] * spectrum[m] + signal[m + 1] * spectrum[m + 1];
                spectrum[m + 1] = signal[m + 1] * spectrum[m] - signal[m] * spectrum[m + 1];
                spectrum[m] = re;
            }
            patterns.transform(spectrum);
            double scale = 1 / (2 * sweep.meanSquare() * samples * samples);
            for (int k = 0; k < samples; k++) {
                double gain = scale * (spectrum[2 * k] * spectrum[2 * k] + spectrum[2 * k + 1] * spectrum[2 * k + 1])
                        - presentNats;
                if (gain > best.gain()) {
                    best = new Proposal(j, sweep.movedTo(middleBin + (2 * k < samples ? k : k - samples)), gain);
                }
            }
        }
        return best;
    }

    private double[] envelope(Shape shape) {
        double[] envelope = new double[samples];
        double value = 1;
        double step = shape.envelope(1.0 / samples);
        double bend = Math.exp(-2 * shape.dephasing() / samples / samples);
        for (int m = 0; m < shape.end() * samples && value > 1e-12; m++) {
            envelope[m] = value;
            value *= step;
            step *= bend;
        }
        return envelope;
    }

    /** Returns the parts of the residual along t² times the line, less what 1 and t take, in standard deviations. */
    private double[] bend(double[] seen, double[] envelope) {
        double[] moments = new double[5];
        double[][] along = new double[2][3];
        for (int m = 0; m < samples; m++) {
            double term = envelope[m] / samples;
            for (int order = 0; order < moments.length; order++) {
                moments[order] += term * envelope[m];
                if (order < 3) {
                    along[0][order] += term * seen[2 * m];
                    along[1][order] += term * seen[2 * m + 1];
                }
                term *= (double) m / samples;
            }
        }
        double determinant = moments[0] * moments[2] - moments[1] * moments[1];
        double constant = (moments[2] * moments[2] - moments[1] * moments[3]) / determinant;
        double linear = (moments[0] * moments[3] - moments[1] * moments[2]) / determinant;
        double norm = Math.sqrt(moments[4] - constant * moments[2] - linear * moments[3]);
        double[] parts = new double[2];
        for (int part = 0; part < 2 && norm > 0; part++) {
            parts[part] = (along[part][2] - constant * along[part][0] - linear * along[part][1]) / norm;
        }
        return parts;
    }

    /** A fit without an end has made up for it by decaying faster, so slower decays are tried with each end. */
    private Proposal bestEnd(int j, double[] signal, double presentNats) {
        Shape shape = fit.shape(j);
        Proposal best = new Proposal(j, shape, 0);
        for (double kept : new double[] {0, 0.5, 1}) {
            Shape slower = new Shape(shape.bin(), kept * shape.decay(), shape.drift(), kept * shape.dephasing(), 1);
            double[] envelope = envelope(slower);
            double re = 0;
            double im = 0;
            double norm = 0;
            double mostNats = presentNats + best.gain();
            int last = -1;
            for (int m = 0; m < samples - 1; m++) {
                re += envelope[m] * signal[2 * m];
                im += envelope[m] * signal[2 * m + 1];
                norm += envelope[m] * envelope[m];
                if (re * re + im * im > mostNats * 2 * norm * samples) {
                    mostNats = (re * re + im * im) / (2 * norm * samples);
                    last = m;
                }
            }
            if (last >= 0) {
                best = new Proposal(
                        j,
                        new Shape(
                                shape.bin(), slower.decay(), shape.drift(), slower.dephasing(), (last + 0.5) / samples),
                        mostNats - presentNats);
            }
        }
        return best;
    }
}
