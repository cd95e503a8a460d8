package ionlines.comb;

import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;

/**
 * The pulses of one bunch at one pickup, fitted so that they can be taken out of the signal, and with them all the
 * harmonics and fractional harmonics that they cause. Height and width are fitted in slices of time, since bunches decay
 * and spread.
 */
final class PulseTrain {
    static final int SLICES = 12;
    private static final int MIN_PERIODS_PER_SLICE = 10;
    private static final int POINTS = 100;
    /** A pulse is followed out to this many full widths, and half way to the next at most. */
    private static final double REACH_WIDTHS = 5;

    private static final double NEGLIGIBLE = 1e-5;

    /** The profiles tried, as functions of the distance in full widths at half height. */
    private static final List<DoubleUnaryOperator> PROFILES = List.of(
            x -> Math.exp(-4 * Math.log(2) * x * x), x -> Math.max(0, 1 - Math.abs(x)), x -> 1 / (1 + 4 * x * x));

    /** The pulse shape between two samples, from its middle outwards, on a grid of {@code step} samples. */
    private record Slice(double from, double to, double step, double[] pulse) {}

    private final double[] phases;
    private final double period;
    private final List<Slice> slices = new ArrayList<>();

    /** Takes a rough full width of the pulses, in samples. */
    PulseTrain(double[] signal, Comb comb, int pickup, double frequency, double roughWidth) {
        phases = new double[] {comb.toothPhase(pickup, 0), comb.toothPhase(pickup, 1)};
        period = 1 / frequency;
        int first = comb.firstSample(signal.length);
        int count = (int) Math.max(1, Math.min(SLICES, (signal.length - first) * frequency / MIN_PERIODS_PER_SLICE));
        double gap = Math.abs(Math.IEEEremainder(phases[1] - phases[0], 1)) * period;
        double step = Math.min(REACH_WIDTHS * roughWidth, Math.max(gap / 2, roughWidth)) / POINTS;
        List<double[]> shapes = shapes(roughWidth / step);
        for (int s = 0; s < count; s++) {
            double from = first + (double) (signal.length - first) * s / count;
            double to = first + (double) (signal.length - first) * (s + 1) / count;
            slices.add(new Slice(from, to, step, fitted(fold(signal, from, to, step), shapes)));
        }
    }

    private double[] centres(double from, double to) {
        return Arrays.stream(phases)
                .flatMap(phase -> DoubleStream.iterate(
                        (Math.ceil(from / period - phase) + phase) * period, at -> at < to, at -> at + period))
                .toArray();
    }

    /** Returns the sum and the count of the samples at each distance from a pulse's middle. */
    private double[][] fold(double[] signal, double from, double to, double step) {
        double[][] fold = new double[2][POINTS + 1];
        double perSample = 1 / step;
        for (double centre : centres(from, to)) {
            int end = (int) Math.min(signal.length - 1, centre + POINTS * step);
            int n = (int) Math.max(0, Math.ceil(centre - POINTS * step));
            for (double x = n - centre; n <= end; n++, x++) {
                int point = (int) (Math.abs(x) * perSample + 0.5);
                fold[0][point] += signal[n];
                fold[1][point]++;
            }
        }
        return fold;
    }

    private static List<double[]> shapes(double roughPoints) {
        List<double[]> shapes = new ArrayList<>();
        for (DoubleUnaryOperator profile : PROFILES) {
            for (double width = roughPoints / 4; width < 3 * roughPoints; width *= 1.015) {
                double[] shape = new double[POINTS + 1];
                for (int p = 0; p <= POINTS; p++) {
                    shape[p] = profile.applyAsDouble(p / width);
                }
                shapes.add(shape);
            }
        }
        return shapes;
    }

    /** Least squares over the shapes, each with a free height and a free level under it. */
    private static double[] fitted(double[][] fold, List<double[]> shapes) {
        double count = Math.max(1, Arrays.stream(fold[1]).sum());
        double level = Arrays.stream(fold[0]).sum() / count;
        double[] best = new double[POINTS + 2];
        double bestGain = 0;
        for (double[] shape : shapes) {
            double total = 0;
            double squares = 0;
            double product = 0;
            for (int p = 0; p <= POINTS; p++) {
                total += fold[1][p] * shape[p];
                squares += fold[1][p] * shape[p] * shape[p];
                product += fold[0][p] * shape[p];
            }
            double along = product - level * total;
            double height = along / (squares - total * total / count + 1e-9);
            if (height > 0 && height * along > bestGain) {
                bestGain = height * along;
                for (int p = 0; p <= POINTS; p++) {
                    best[p] = height * (shape[p] - shape[POINTS]);
                }
            }
        }
        return best;
    }

    /** Returns the point from which all of these pulses are negligible. */
    private static int extent(double[]... pulses) {
        int extent = 0;
        for (double[] pulse : pulses) {
            while (extent < POINTS && pulse[extent] > NEGLIGIBLE * pulse[0]) {
                extent++;
            }
        }
        return extent;
    }

    /** Adds the pulses, times {@code sign}. Returns the sum of what was added, and of its squares. */
    double[] addTo(double[] signal, double sign) {
        double[] sums = new double[2];
        for (int s = 0; s < slices.size(); s++) {
            Slice slice = slices.get(s);
            double[] own = slice.pulse();
            // Steps from slice to slice would leave a sawtooth, which has ghosts of its own.
            int before = Math.max(0, s - 1);
            int after = Math.min(slices.size() - 1, s + 1);
            double[] change = slices.get(after).pulse().clone();
            Matrices.addScaled(change, -1, slices.get(before).pulse());
            Matrices.scale(change, 1 / (Math.max(1, after - before) * (slice.to() - slice.from())));
            double reach =
                    extent(own, slices.get(before).pulse(), slices.get(after).pulse()) * slice.step();
            double perSample = 1 / slice.step();
            double sum = 0;
            double squares = 0;
            for (double centre : centres(slice.from(), slice.to())) {
                double time = centre - (slice.from() + slice.to()) / 2;
                int end = (int) Math.min(signal.length - 1, centre + reach);
                int n = (int) Math.max(0, Math.ceil(centre - reach));
                for (double x = n - centre; n <= end; n++, x++) {
                    double at = Math.abs(x) * perSample;
                    int point = (int) at;
                    double inner = own[point] + time * change[point];
                    double outer = own[point + 1] + time * change[point + 1];
                    double value = sign * (inner + (at - point) * (outer - inner));
                    signal[n] += value;
                    sum += value;
                    squares += value * value;
                }
            }
            sums[0] += sum;
            sums[1] += squares;
        }
        return sums;
    }
}
