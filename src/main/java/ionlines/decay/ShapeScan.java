package ionlines.decay;

import ionlines.decay.Shape.Feature;
import java.util.ArrayList;
import java.util.List;

/** Looks at a fit's residual over time, and tells what each line would gain from a drift or a dephasing. */
final class ShapeScan {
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
        middleBin = fit.window().middleBin();
        residual = patterns.signal(fit.residual());
    }

    List<Proposal> proposals(int j) {
        Shape shape = fit.shape(j);
        List<Proposal> proposals = new ArrayList<>();
        Oscillation line = fit.oscillation(j).times(fit.window().weightAt(shape));
        double size = Math.hypot(line.re(), line.im());
        double[] carrier = Window.times(
                patterns.sampled(new Shape(shape.bin() - middleBin, 0, shape.drift(), 0)),
                line.re() / size,
                line.im() / size);
        // The residual as the line sees it: real parts change its envelope, and imaginary parts its phase.
        double[] seen = new double[residual.length];
        for (int m = 0; m < seen.length; m += 2) {
            seen[m] = residual[m] * carrier[m] + residual[m + 1] * carrier[m + 1];
            seen[m + 1] = residual[m + 1] * carrier[m] - residual[m] * carrier[m + 1];
        }
        double[] bend = bend(seen, envelope(shape));
        if (!shape.has(Feature.DRIFT)) {
            proposals.add(new Proposal(j, shape.loosened(Feature.DRIFT), bend[1] * bend[1] / 2));
        }
        if (!shape.has(Feature.DEPHASING) && bend[0] < 0) {
            proposals.add(new Proposal(j, shape.loosened(Feature.DEPHASING), bend[0] * bend[0] / 2));
        }
        return proposals;
    }

    private double[] envelope(Shape shape) {
        double[] envelope = new double[samples];
        double value = 1;
        double step = shape.envelope(1.0 / samples);
        double bend = Math.exp(-2 * shape.dephasing() / samples / samples);
        for (int m = 0; m < samples && value > 1e-12; m++) {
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
}
