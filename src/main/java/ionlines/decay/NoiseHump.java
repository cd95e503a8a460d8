package ionlines.decay;

import ionlines.fit.Objective;
import ionlines.fit.Parameter;
import ionlines.fit.Scoring;
import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;

/**
 * Noise that is not white within a window: a floor and a Lorentzian hump. That is a tank circuit's spectrum, and near
 * enough to a slope or to 1/f. A hump has a line's spectrum, but its bins have random phases, so that many poles
 * explain less of it than one noise level does.
 */
final class NoiseHump implements Objective.Point {
    /** Narrower noise keeps its phase through the shot, and is a line for all that one shot can tell. */
    private static final double MIN_HALF_WIDTH_BINS = 1;

    /**
     * The threshold of detection pays for a search of the whole record. A choice between two accounts of one window
     * needs only to pay for the place in it, which is about this share of that.
     */
    static final double CHOICE_SHARE = 0.5;

    /** A hump that drops by 10 dB within ten bins has a half width of three bins or less. */
    private static final double SHARP_RATIO = 10;

    private static final int SHARP_BINS = 10;

    private static final Scoring ROUGH = new Scoring(0.2, 20);
    private static final double MAX_LOG_LEVEL = 40;

    private final double[] power;
    private final double floor;
    private final double centre;
    private final double perBin;
    /** The noise in each bin, over the white noise. */
    private final double[] levels;

    private NoiseHump(double[] power, double[] values) {
        this.power = power;
        floor = Math.exp(values[0]);
        double height = Math.exp(values[1]);
        centre = values[2];
        perBin = Math.exp(-values[3]);
        levels = new double[power.length];
        for (int k = 0; k < levels.length; k++) {
            double x = (k - centre) * perBin;
            levels[k] = floor + height / (1 + x * x);
        }
    }

    private static NoiseHump fitted(double[] power) {
        int count = power.length;
        // The stretch of bins that stands out most from the rest is the first guess.
        double[] sums = new double[count + 1];
        for (int k = 0; k < count; k++) {
            sums[k + 1] = sums[k] + power[k];
        }
        List<Parameter> start = List.of();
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
                start = List.of(
                        Parameter.between("log floor", logOutside / 2, 0, MAX_LOG_LEVEL),
                        Parameter.between("log height", logInside, -3, MAX_LOG_LEVEL),
                        Parameter.between("centre", top + (width - 1) / 2.0, -count / 2.0, 1.5 * count),
                        Parameter.between(
                                "log half width",
                                Math.log(width / 3.0),
                                Math.log(MIN_HALF_WIDTH_BINS),
                                Math.log(count)));
            }
        }
        return ROUGH.minimise(values -> new NoiseHump(power, values), start).point();
    }

    /**
     * Returns a fit in white noise as it is, unless a hump explains the window better, with some or all of its lines.
     * Then the lines are looked for again, in that noise.
     *
     * @param share of their prices that the lines pay in this choice
     */
    static WindowFit allowedFor(
            WindowFit white, BiFunction<Window, List<Shape>, WindowFit> search, Prices prices, double share) {
        Window window = white.window();
        List<Shape> tallestFirst = new ArrayList<>();
        IntStream.range(0, white.size())
                .boxed()
                .sorted(Comparator.comparingDouble(j -> -white.height(j)))
                .forEach(j -> tallestFirst.add(white.shape(j)));
        double whiteScore = white.cost() + share * (prices.of(tallestFirst) - prices.lineNats());
        boolean wins = false;
        double least = Double.POSITIVE_INFINITY;
        List<Shape> kept = List.of();
        double[] levels = {};
        for (int count = white.size(); count >= 0; count -= 1 + count / 4) {
            List<Shape> shapes = tallestFirst.subList(0, count);
            double[] power = (count == white.size() ? white : WindowFit.fixed(window, shapes)).residualPower();
            double price = prices.of(shapes);
            if (leastCost(power) + share * price > whiteScore && !wins) {
                continue;
            }
            NoiseHump hump = fitted(power);
            wins |= hump.cost() + share * price < whiteScore;
            if (hump.cost() + price < least) {
                least = hump.cost() + price;
                kept = shapes;
                levels = hump.levels;
            }
        }
        if (!wins) {
            return white;
        }
        WindowFit fit = search.apply(window.coloured(levels), kept);
        return WindowFit.fixed(window.coloured(fitted(fit.residualPower()).levels), fit.shapes());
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

    @Override
    public double cost() {
        LogSum logs = new LogSum();
        double sum = 0;
        for (int k = 0; k < levels.length; k++) {
            logs.add(levels[k]);
            sum += power[k] / levels[k];
        }
        return sum + logs.total();
    }

    @Override
    public Objective.Slope slope() {
        double[][] rows = Matrices.zeros(4, levels.length);
        double[] shortfall = new double[levels.length];
        for (int k = 0; k < levels.length; k++) {
            double x = (k - centre) * perBin;
            rows[0][k] = floor / levels[k];
            rows[1][k] = 1 - rows[0][k];
            rows[2][k] = rows[1][k] * 2 * x * perBin / (1 + x * x);
            rows[3][k] = rows[2][k] * (k - centre);
            shortfall[k] = 1 - power[k] / levels[k];
        }
        return new Objective.Slope(Matrices.apply(rows, shortfall), Matrices.gram(rows));
    }
}
