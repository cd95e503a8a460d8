package ionlines.baseline;

import ionlines.fit.Parameter;
import ionlines.linalg.Matrices;
import java.util.List;
import java.util.stream.IntStream;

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
    private static final double WIDEST_BEAM_SHARE = 0.17;
    /** And a wide one of less than 3.5 dB is as likely the ripple of a cable. */
    private static final double LOWEST_BEAM = 0.8;

    enum Kind {
        /** A Lorentzian. */
        RESONANCE,
        /** A hyperbolic tangent. Two make a shelf. */
        STEP,
        /** A Gaussian, which is the shape of a beam. */
        BAND
    }

    /** {@code minWidth} is the full width of the floor's narrowest hump, and {@code range} that of the cells' values. */
    List<Parameter> parameters(int cells, double minWidth, double range) {
        double beyond = kind == Kind.RESONANCE ? cells : 0;
        double least = kind != Kind.STEP ? minWidth / 2 : SHARPEST_CELLS;
        double most =
                switch (kind) {
                    case RESONANCE -> Math.max(minWidth, 4.0 * cells);
                    case STEP -> Math.max(1, cells / 60.0);
                    case BAND -> cells;
                };
        return List.of(
                Parameter.between(
                        "height", height, kind == Kind.STEP ? -MAX_HEIGHT : 0, kind == Kind.BAND ? range : MAX_HEIGHT),
                Parameter.between("place", place, -beyond, cells + beyond),
                Parameter.between("log width", logWidth, Math.log(least), Math.log(most)));
    }

    double fullWidth() {
        return 2 * Math.exp(logWidth);
    }

    /** Tells whether it is a hump that is too narrow for the floor, or one edge of such a hump. */
    boolean isNarrow(List<Feature> all, double minWidth) {
        return kind == Kind.STEP
                ? all.stream().anyMatch(other -> makesHumpWith(other, minWidth))
                : fullWidth() < 0.99 * minWidth;
    }

    private boolean makesHumpWith(Feature other, double most) {
        double middle = (place + other.place) / 2;
        return other.kind == Kind.STEP
                && height * other.height < 0
                && Math.abs(other.place - place) < most
                && stepAt(middle) + other.stepAt(middle) > Math.max(0, height + other.height);
    }

    private double stepAt(double cell) {
        return Math.log1p(Math.expm1(height) / (1 + Math.exp(-2 * (cell - place) / Math.exp(logWidth))));
    }

    /** Tells whether it is a Gaussian with a hump of its own in y. Others only make up some other shape. */
    boolean isBeam(List<Feature> all, double[] y) {
        int cells = y.length;
        double rim = Math.max(y[cell(place - fullWidth(), cells)], y[cell(place + fullWidth(), cells)]);
        return kind == Kind.BAND
                && height > LOWEST_BEAM
                && y[cell(place, cells)] > rim + LOWEST_BEAM / 2
                && fullWidth() < WIDEST_BEAM_SHARE * cells
                && fallsAsBeam(y)
                && all.stream()
                        .noneMatch(other -> other.kind == Kind.BAND
                                && !other.equals(this)
                                && Math.abs(place - other.place) < 0.65 * (fullWidth() + other.fullWidth()));
    }

    /** A Gaussian may be just one part of a wider hump, or of a passband. So the width and the flanks are read from y. */
    private boolean fallsAsBeam(double[] y) {
        double half = height - Math.log1p(Math.expm1(height) / 2);
        // At twice its half width it is down to a sixteenth, and a resonance under it may fall as much again.
        return IntStream.rangeClosed(1, (int) (WIDEST_BEAM_SHARE * y.length / 2))
                        .anyMatch(distance -> fall(y, distance) > half)
                && fall(y, fullWidth()) < 2 * Math.log(16);
    }

    /** Takes the mean of both sides, in which a slope of the floor cancels. */
    private double fall(double[] y, double distance) {
        int cells = y.length;
        return y[cell(place, cells)] - (y[cell(place - distance, cells)] + y[cell(place + distance, cells)]) / 2;
    }

    private static int cell(double place, int cells) {
        return (int) Math.max(0, Math.min(cells - 1, Math.round(place)));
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
