package ionlines.fit;

import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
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

    /** Returns the inner products with some curves, of which at least the first {@code count} are worked out. */
    double[] dots(Curve[] others, int count) {
        double[] dots = new double[others.length];
        for (int i = 0; i < count; ) {
            // A line's derivatives cover the same bins, and three of them share one pass.
            boolean three =
                    i + 2 < others.length && others[i].matches(others[i + 1]) && others[i].matches(others[i + 2]);
            if (three) {
                threeDots(others, i, dots);
            } else {
                dots[i] = dot(others[i]);
            }
            i += three ? 3 : 1;
        }
        return dots;
    }

    private boolean matches(Curve other) {
        return from == other.from && values.length == other.values.length;
    }

    private void threeDots(Curve[] others, int at, double[] dots) {
        double[] a = others[at].values;
        double[] b = others[at + 1].values;
        double[] c = others[at + 2].values;
        int shift = others[at].from - from;
        double byA = 0;
        double byB = 0;
        double byC = 0;
        for (int k = Math.max(0, -shift), end = Math.min(a.length, values.length - shift); k < end; k++) {
            double value = values[k + shift];
            byA += value * a[k];
            byB += value * b[k];
            byC += value * c[k];
        }
        dots[at] = byA;
        dots[at + 1] = byB;
        dots[at + 2] = byC;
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

    /** Returns the sum with values that cover the same bins. */
    Curve plus(double[] more) {
        Curve sum = copy();
        Matrices.addScaled(sum.values, 1, more);
        return sum;
    }

    public BinRange bins() {
        return new BinRange(from, to());
    }

    /** Returns a copy that covers just the given bins. */
    public Curve over(BinRange bins) {
        double[] cut = new double[bins.count()];
        BinRange both = bins.within(bins());
        if (both.count() > 0) {
            System.arraycopy(values, both.from() - from, cut, both.from() - bins.from(), both.count());
        }
        return new Curve(bins.from(), cut);
    }

    /** Returns the numerator over each value. */
    public Curve dividing(double numerator) {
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
