package ionlines.retrieval.clusters;

import ionlines.linalg.Matrices;
import java.util.Arrays;

/** Values for the bins from {@code from} on, and zero elsewhere. Short curves keep a fit's cost linear in its lines. */
public record Curve(int from, double[] values) {
    public int to() {
        return from + values.length;
    }

    public double at(int bin) {
        return bin >= from && bin < to() ? values[bin - from] : 0;
    }

    public double dot(Curve other) {
        int first = Math.max(from, other.from);
        return Matrices.dot(values, first - from, other.values, first - other.from, Math.min(to(), other.to()) - first);
    }

    /** Adds a multiple of this curve to one that covers it. */
    public void addTo(Curve sum, double factor) {
        for (int k = 0, at = from - sum.from; k < values.length; k++) {
            sum.values[at + k] += factor * values[k];
        }
    }

    /** Multiplies in place by a curve that covers this one. */
    public Curve times(Curve factors) {
        for (int k = 0, at = from - factors.from; k < values.length; k++) {
            values[k] *= factors.values[at + k];
        }
        return this;
    }

    /** Adds in place. */
    Curve plus(double offset) {
        for (int k = 0; k < values.length; k++) {
            values[k] += offset;
        }
        return this;
    }

    /** Returns the numerator over each value. */
    Curve dividing(double numerator) {
        double[] quotients = new double[values.length];
        for (int k = 0; k < values.length; k++) {
            quotients[k] = numerator / values[k];
        }
        return new Curve(from, quotients);
    }

    public Curve copy() {
        return new Curve(from, Arrays.copyOf(values, values.length));
    }
}
