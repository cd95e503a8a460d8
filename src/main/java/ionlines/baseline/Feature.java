package ionlines.baseline;

import ionlines.fit.Parameter;
import ionlines.linalg.Matrices;
import java.util.List;

/**
 * One factor of a spectrum's coarse outline: 1 + excess · shape. Places and widths are in cells.
 *
 * @param height the logarithm of its top over the rest; a step's may be negative
 * @param logWidth the logarithm of the half width at half height, or of the length of a step's edge
 */
record Feature(Kind kind, double height, double place, double logWidth) {
    static final int PARAMETERS = 3;

    private static final double LN_2 = Math.log(2);
    private static final double MAX_HEIGHT = 16;
    /** A sharper edge looks the same at the cells. */
    private static final double SHARPEST_CELLS = 0.3;
    /** A wider hump is the receiver's passband, whatever its shape. */
    private static final double WIDEST_BAND_SHARE = 0.17;

    enum Kind {
        /** A Lorentzian. */
        RESONANCE,
        /** A hyperbolic tangent. Two make a shelf. */
        STEP,
        /** A Gaussian. It is a beam's, and no part of the floor. */
        BAND
    }

    /** {@code minWidth} is the full width of the floor's narrowest hump. */
    List<Parameter> parameters(int cells, double minWidth) {
        double beyond = kind == Kind.RESONANCE ? cells : 0;
        double least = kind == Kind.RESONANCE ? minWidth / 2 : SHARPEST_CELLS;
        double most =
                switch (kind) {
                    case RESONANCE -> Math.max(minWidth, 4.0 * cells);
                    case STEP -> Math.max(1, cells / 12.0);
                    case BAND -> Math.max(1, WIDEST_BAND_SHARE * cells / 2);
                };
        return List.of(
                Parameter.between("height", height, kind == Kind.STEP ? -MAX_HEIGHT : 0, MAX_HEIGHT),
                Parameter.between("place", place, -beyond, cells + beyond),
                Parameter.between("log width", logWidth, Math.log(least), Math.log(most)));
    }

    /** Tells whether it is no part of a floor whose humps have at least the given full width. */
    boolean isLine(double minWidth) {
        return kind == Kind.BAND || (kind == Kind.RESONANCE && 2 * Math.exp(logWidth) < 0.99 * minWidth);
    }

    /** Tells whether two beams would make one hump. */
    boolean mergesWith(Feature other) {
        return kind == Kind.BAND
                && other.kind == Kind.BAND
                && Math.abs(place - other.place) < 1.3 * (Math.exp(logWidth) + Math.exp(other.logWidth));
    }

    Feature as(Kind other) {
        return new Feature(other, height, place, logWidth);
    }

    /** Returns the values at the cells, followed by their derivatives by the parameters. */
    double[][] rows(int cells) {
        double[][] rows = Matrices.zeros(1 + PARAMETERS, cells);
        double width = Math.exp(logWidth);
        double excess = Math.expm1(height);
        for (int i = 0; i < cells; i++) {
            double u = (i - place) / width;
            double shape =
                    switch (kind) {
                        case RESONANCE -> 1 / (1 + u * u);
                        case STEP -> u < -15 ? 0 : u > 15 ? 1 : 1 / (1 + Math.exp(-2 * u));
                        case BAND -> u * u > 60 ? 0 : Math.exp(-LN_2 * u * u);
                    };
            double logSlope =
                    switch (kind) {
                        case RESONANCE -> -2 * u * shape;
                        case STEP -> 2 * (1 - shape);
                        case BAND -> -2 * u * LN_2;
                    };
            double share = shape / (1 + excess * shape);
            double slope = excess * share * logSlope;
            rows[0][i] = Math.log(1 + excess * shape);
            rows[1][i] = (excess + 1) * share;
            rows[2][i] = -slope / width;
            rows[3][i] = -slope * u;
        }
        return rows;
    }

    static double[] sum(List<Feature> features, int cells) {
        double[] sum = new double[cells];
        features.forEach(feature -> Matrices.addScaled(sum, 1, feature.rows(cells)[0]));
        return sum;
    }
}
