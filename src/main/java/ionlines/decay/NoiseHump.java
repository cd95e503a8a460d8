package ionlines.decay;

import ionlines.linalg.Likelihood;
import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import ionlines.linalg.Scoring;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Noise that is not white within a window: a floor and a Lorentzian hump. That is a tank circuit's spectrum, and near
 * enough to a slope or to 1/f. A hump has a line's spectrum, but its bins have random phases, so that many poles
 * explain less of it than one noise level does.
 *
 * <p>The parameters are the logarithms of floor and height, over the white noise; the centre's index; and the
 * logarithm of the half width.
 */
final class NoiseHump implements Likelihood {
    /** Narrower noise keeps its phase through the shot, and is a line for all that one shot can tell. */
    private static final double MIN_HALF_WIDTH_BINS = 1;

    /**
     * The threshold of detection pays for a search of the whole record. A choice between two accounts of one window
     * needs only to pay for the place in it, which is about this share of that.
     */
    private static final double CHOICE_SHARE = 0.5;

    /** A hump that drops by 10 dB within ten bins has a half width of three bins or less. */
    private static final double SHARP_RATIO = 10;

    private static final int SHARP_BINS = 10;

    private static final double TOLERANCE_NATS = 0.2;
    private static final int MAX_STEPS = 20;
    private static final double MAX_LOG_LEVEL = 40;

    private final double[] power;
    private final Scoring.Minimum best;

    private NoiseHump(double[] power) {
        this.power = power;
        int count = power.length;
        // The stretch of bins that stands out most from the rest is the first guess.
        double[] sums = new double[count + 1];
        for (int k = 0; k < count; k++) {
            sums[k + 1] = sums[k] + power[k];
        }
        double[] start = {};
        double least = Double.POSITIVE_INFINITY;
        for (int width = 4; width < count; width *= 2) {
            int top = 0;
            for (int k = 0; k + width <= count; k++) {
                top = sums[k + width] - sums[k] > sums[top + width] - sums[top] ? k : top;
            }
            double inside = sums[top + width] - sums[top];
            double logInside = Math.log(Math.max(1, inside / width));
            double logOutside = Math.log(Math.max(1, (sums[count] - inside) / (count - width)));
            double cost = width * logInside + (count - width) * logOutside;
            if (cost < least) {
                least = cost;
                start = new double[] {logOutside / 2, logInside, top + (width - 1) / 2.0, Math.log(width / 3.0)};
            }
        }
        best = Scoring.minimise(this, start, TOLERANCE_NATS, MAX_STEPS);
    }

    /**
     * Returns a fit in white noise as it is, unless a hump explains the window better, with some or all of its lines.
     * Then the lines are looked for again, in that noise.
     */
    static WindowFit allowedFor(WindowFit white, WindowSearch search, Prices prices) {
        Window window = white.window();
        List<Shape> tallestFirst = new ArrayList<>();
        IntStream.range(0, white.size())
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -white.height(j)))
                .forEach(j -> tallestFirst.add(white.shape(j)));
        double whiteScore = white.cost() + CHOICE_SHARE * (prices.of(tallestFirst) - prices.lineNats());
        boolean wins = false;
        double least = Double.POSITIVE_INFINITY;
        List<Shape> kept = List.of();
        double[] levels = {};
        for (int count = white.size(); count >= 0; count -= 1 + count / 4) {
            List<Shape> shapes = tallestFirst.subList(0, count);
            double[] power = (count == white.size() ? white : WindowFit.fixed(window, shapes)).residualPower();
            double price = prices.of(shapes);
            if (leastCost(power) + CHOICE_SHARE * price > whiteScore && !wins) {
                continue;
            }
            NoiseHump hump = new NoiseHump(power);
            wins |= hump.best.cost() + CHOICE_SHARE * price < whiteScore;
            if (hump.best.cost() + price < least) {
                least = hump.best.cost() + price;
                kept = shapes;
                levels = hump.levels(hump.best.parameters());
            }
        }
        if (!wins) {
            return white;
        }
        WindowFit fit = search.search(window.coloured(levels), kept);
        NoiseHump rest = new NoiseHump(fit.residualPower());
        return WindowFit.fixed(window.coloured(rest.levels(rest.best.parameters())), fit.shapes());
    }

    /** Tells whether the noise at an index is a hump so tall and narrow that it may be an ion whose phase wanders. */
    static boolean isSharpAt(Window window, int index) {
        double level = Math.pow(window.weight(index), -2);
        double beside = Math.pow(Math.min(window.weight(index - SHARP_BINS), window.weight(index + SHARP_BINS)), -2);
        return level > SHARP_RATIO * beside;
    }

    /** No smooth level does better than one that is free in each pair of bins. */
    private static double leastCost(double[] power) {
        LogSum logs = new LogSum();
        double sum = 0;
        for (int k = 0; k + 1 < power.length; k += 2) {
            double mean = (power[k] + power[k + 1]) / 2;
            logs.add(Math.max(1, mean));
            sum += Math.min(1, mean);
        }
        return 2 * (sum + logs.total());
    }

    private double[] levels(double[] parameters) {
        double floor = Math.exp(parameters[0]);
        double height = Math.exp(parameters[1]);
        double perBin = Math.exp(-parameters[3]);
        double[] levels = new double[power.length];
        for (int k = 0; k < levels.length; k++) {
            double x = (k - parameters[2]) * perBin;
            levels[k] = floor + height / (1 + x * x);
        }
        return levels;
    }

    @Override
    public double cost(double[] parameters) {
        double[] levels = levels(parameters);
        LogSum logs = new LogSum();
        double sum = 0;
        for (int k = 0; k < levels.length; k++) {
            logs.add(levels[k]);
            sum += power[k] / levels[k];
        }
        return sum + logs.total();
    }

    @Override
    public Slope slope(double[] parameters) {
        double[] levels = levels(parameters);
        double floor = Math.exp(parameters[0]);
        double perBin = Math.exp(-parameters[3]);
        double[][] rows = Matrices.zeros(parameters.length, levels.length);
        double[] shortfall = new double[levels.length];
        for (int k = 0; k < levels.length; k++) {
            double x = (k - parameters[2]) * perBin;
            rows[0][k] = floor / levels[k];
            rows[1][k] = 1 - rows[0][k];
            rows[2][k] = rows[1][k] * 2 * x * perBin / (1 + x * x);
            rows[3][k] = rows[2][k] * (k - parameters[2]);
            shortfall[k] = 1 - power[k] / levels[k];
        }
        return new Slope(Matrices.apply(rows, shortfall), Matrices.gram(rows));
    }

    @Override
    public double lowerBound(int parameter) {
        return switch (parameter) {
            case 0 -> 0;
            case 1 -> -3;
            case 2 -> -power.length / 2.0;
            default -> Math.log(MIN_HALF_WIDTH_BINS);
        };
    }

    @Override
    public double upperBound(int parameter) {
        return switch (parameter) {
            case 0, 1 -> MAX_LOG_LEVEL;
            case 2 -> 1.5 * power.length;
            default -> Math.log(power.length);
        };
    }
}
