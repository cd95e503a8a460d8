package ionlines.fit;

import ionlines.fit.Objective.Slope;
import ionlines.linalg.Matrices;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What some terms make of an {@link Observation}. The curves that it gives are whitened: each of their elements stands
 * for one measured value, in units of that value's noise.
 */
public abstract class Expectation implements Objective.Point {
    /** The residuals, and their change with each parameter. */
    public record Linear(Curve[] slopes, Curve residual) {
        Slope slope() {
            double[] gradient = residual.dots(slopes, slopes.length);
            Matrices.scale(gradient, -1);
            double[][] information = new double[slopes.length][];
            for (int i = 0; i < slopes.length; i++) {
                information[i] = slopes[i].dots(slopes, i + 1);
                for (int j = 0; j < i; j++) {
                    information[j][i] = information[i][j];
                }
            }
            return new Slope(gradient, information);
        }
    }

    /** The evidence that some run of a line's bins is off, and a term for the run that lacks most. */
    public record Excess(double nats, Optional<Term> term) {}

    private final List<Term> terms;
    private final double[] nuisance;
    private @Nullable Linear linear;
    private @Nullable Slope slope;

    protected Expectation(List<Term> terms, double[] nuisance) {
        this.terms = terms;
        this.nuisance = nuisance;
    }

    public final List<Term> terms() {
        return terms;
    }

    public final double[] nuisance() {
        return nuisance;
    }

    protected abstract Linear linearise();

    /** Returns how each row of a mixture would change what is expected. */
    protected abstract Curve[] changes(Mixture mixture);

    /**
     * Shares the residuals out between the floor and the lines. Returns for each row of a mixture the weights that sum
     * its share up.
     */
    protected abstract Curve[] shares(Mixture mixture);

    /** Tests the residuals of each line for whatever a smooth change of its shape would not take. */
    protected abstract List<Excess> excesses(List<List<Term>> lines);

    protected final Linear linear() {
        if (linear == null) {
            linear = linearise();
        }
        return linear;
    }

    @Override
    public final Slope slope() {
        if (slope == null) {
            slope = linear().slope();
        }
        return slope;
    }
}
