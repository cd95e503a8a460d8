package ionlines.decay;

import java.util.List;

/** A stretch of the spectrum, in bins. */
record Reach(double low, double high) {
    static Reach of(double bin) {
        return new Reach(bin, bin);
    }

    /** Returns the stretch that holds some shapes, of which there is at least one. */
    static Reach of(List<Shape> shapes) {
        Reach reach = shapes.get(0).reach();
        for (Shape shape : shapes) {
            reach = reach.and(shape.reach());
        }
        return reach;
    }

    Reach and(Reach other) {
        return new Reach(Math.min(low, other.low), Math.max(high, other.high));
    }

    Reach widened(double bins) {
        return new Reach(low - bins, high + bins);
    }

    boolean meets(Reach other) {
        return low <= other.high && other.low <= high;
    }

    boolean holds(Reach other) {
        return low <= other.low && other.high <= high;
    }

    double middle() {
        return (low + high) / 2;
    }

    double width() {
        return high - low;
    }
}
