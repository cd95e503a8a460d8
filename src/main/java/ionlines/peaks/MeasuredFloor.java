package ionlines.peaks;

import ionlines.baseline.Baseline;
import ionlines.baseline.Floor;
import ionlines.linalg.Matrices;
import ionlines.peaks.Noise.Law;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The floor of a ready-made spectrum, and the noise that is measured with it. It starts as a baseline method's curve, and
 * is then fitted as a {@link SmoothFloor}. A measured background stays in it, and the smooth curve only corrects that.
 */
final class MeasuredFloor implements Floor {
    /** The floor and the size of the noise depend on each other, and are found in turn so many times. */
    private static final int ROUNDS = 3;

    /** Values are seldom written with more than seven digits, and their rounding must not become peaks. */
    private static final double DYNAMIC_RANGE = 1e-7;

    /** A smooth curve follows a floor without noise to about this share of its rise and fall. */
    private static final double BASELINE_RANGE = 1e-4;

    private final double[] y;
    private final List<Law> laws;
    private final NoiseLaws.Guess guess;
    private final PeakSearch.Settings settings;
    private final double[] curve;
    private final Optional<double[]> background;
    private Noise noise;
    private double[] level;
    private @Nullable SmoothFloor smooth;

    /** Takes values in which the blank points are bridged. */
    MeasuredFloor(double[] y, boolean[] blank, NoiseLaws.Guess guess, List<Law> laws, PeakSearch.Settings settings) {
        this.y = y;
        this.laws = laws;
        this.guess = guess;
        this.settings = settings;
        Law law = guess.law();
        Baseline method = settings.baseline();
        noise = new Noise(law, filled(guess.dispersion()), guess.dispersion(), 1, 0, blank, guess.cut());
        curve = guess.cut() > 0 ? filled(0) : settings.background().orElseGet(() -> Baselines.of(y, noise, method));
        boolean sparse = guess.known() || (law == Law.COUNTING && guess.dispersion() == 0);
        level = sparse ? curve : Baselines.corrected(y, curve, law);
        if (!guess.known()) {
            noise = sparse
                    ? noise.with(law, filled(Baselines.typicalCount(y)), 1, 0)
                    : NoiseSize.rough(y, level, least());
        }
        background = settings.background()
                .or(() -> law == Law.MULTIPLICATIVE && isAutomatic() ? Passband.in(y, level, noise) : Optional.empty());
        level = settings.background().isEmpty() ? background.orElse(level) : level;
    }

    private boolean isAutomatic() {
        Baseline method = settings.baseline();
        return method.method() == Baseline.Method.BRPLS && method.lambda().isEmpty();
    }

    private double[] filled(double value) {
        double[] values = new double[y.length];
        Arrays.fill(values, value);
        return values;
    }

    private Noise least() {
        Law law = noise.law();
        double top = Math.max(1e-100, Arrays.stream(y).map(Math::abs).max().orElseThrow());
        double highest = Matrices.max(level);
        double bend = BASELINE_RANGE * (highest - Arrays.stream(level).min().orElseThrow());
        double least = Math.max(Math.pow(DYNAMIC_RANGE * top, 2) / law.growth(top), bend * bend / law.growth(highest));
        return noise.with(law, filled(Math.max(least, law == guess.law() ? guess.dispersion() : 0)), 1, 0);
    }

    Noise noise() {
        return noise;
    }

    /** Returns the curve to show. That of a chosen method stays as it is published, but for the bias of a logarithm or a root. */
    double[] baseline() {
        Baseline method = settings.baseline();
        if (settings.background().isPresent() || isAutomatic()) {
            return level;
        }
        double[] shown = guess.cut() > 0 || noise.law() == guess.law() ? curve.clone() : Baselines.of(y, noise, method);
        if (noise.law() != Law.ADDITIVE) {
            Matrices.scale(shown, Matrices.sum(level, 0, y.length) / Matrices.sum(shown, 0, y.length));
        }
        return shown;
    }

    @Override
    public void refit(boolean[] masked) {
        double[] weights = new double[y.length];
        Arrays.setAll(weights, k -> masked[k] ? 0 : 1);
        fit(filled(0), weights);
    }

    @Override
    public void refit(double[] lines, double[] weights) {
        if (!guess.known() && Arrays.stream(level).allMatch(value -> value > 0)) {
            Law law = NoiseLaws.reconsidered(y, level, lines, noise, laws);
            double[] sizes = new double[y.length];
            Arrays.setAll(sizes, k -> noise.variance(k, level[k]) / law.growth(level[k]));
            noise = noise.with(law, sizes, noise.sharing(), noise.misfit());
        }
        fit(lines, weights);
    }

    private void fit(double[] lines, double[] weights) {
        Law law = noise.law();
        double[] base = background.isPresent()
                ? Arrays.stream(background.get()).map(law::even).toArray()
                : filled(0);
        for (int round = 1; round <= ROUNDS && guess.cut() == 0; round++) {
            if (round > 1 && !guess.known()) {
                noise = NoiseSize.measured(y, level, lines, weights, noise, least());
            }
            SmoothFloor fitted = SmoothFloor.fit(y, base, level, lines, weights, noise, round == ROUNDS);
            double unit = noise.evenLevel();
            // Empty points alone do not show that less than one count can come in all.
            double lowest = law == Law.COUNTING ? law.even(noise.typical() / y.length) : Double.NEGATIVE_INFINITY;
            level = new double[y.length];
            Arrays.setAll(level, k -> law.fromEven(Math.max(lowest, base[k] + unit * fitted.at(fitted.values(), k))));
            smooth = fitted;
        }
    }

    @Override
    public double[] level() {
        return level;
    }

    @Override
    public double relativeVariance(int point) {
        if (smooth == null) {
            return 0;
        }
        double variance = smooth.variances()[smooth.cell(point)];
        return variance * noise.typical() / noise.dispersions()[point] + noise.misfit() / noise.shape(1);
    }

    @Override
    public double[][] errorCurves(int first, int count) {
        if (smooth == null) {
            return new double[0][];
        }
        double least = NOTICEABLE / noise.shape(count) * noise.dispersions()[first + count / 2] / noise.typical();
        List<double[]> curves = smooth.errorCurves(first, count, least);
        double[][] errors = Matrices.zeros(curves.size() + 1, count);
        for (int k = 0; k < count; k++) {
            double scale = Math.sqrt(noise.typical() / noise.dispersions()[first + k]);
            for (int m = 0; m < curves.size(); m++) {
                errors[m][k] = scale * smooth.at(curves.get(m), first + k);
            }
        }
        Arrays.fill(errors[curves.size()], Math.sqrt(noise.misfit() / noise.shape(1)));
        return errors;
    }
}
