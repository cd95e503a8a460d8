package ionlines.fit;

import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One shape at one place. Most lines are one term, and a line whose shape is on no menu is a sum of several. */
public final class Term {
    /** The places of the parameters. Those of the shape follow. */
    public static final int LOG_POWER = 0;

    public static final int CENTRE = 1;
    public static final int WIDTH = 2;
    public static final int CORE_PARAMETERS = 3;

    /** Any narrower shape is a tone, and only the Gaussian goes there. */
    static final double LEAST_WIDTH_BINS = 0.1;

    /** The parameter is √(width² + this²), which is well behaved both for tones and for wide lines. */
    private static final double WIDTH_OFFSET_BINS = 0.5;

    private static final double STEP = 1e-6;
    private static final double LOG_POWER_RANGE = 15;

    private final LineShape shape;
    private final double[] values;
    private final Mixture mixture;
    private @Nullable Mixture withSlopes;

    private Term(LineShape shape, double[] values) {
        this.shape = shape;
        this.values = values;
        mixture = placed(values);
    }

    public static Term of(LineShape shape, double power, double centre, double widthBins, double... extras) {
        double[] values = new double[CORE_PARAMETERS + extras.length];
        values[LOG_POWER] = Math.log(power);
        values[CENTRE] = centre;
        values[WIDTH] = widthParameter(widthBins);
        System.arraycopy(extras, 0, values, CORE_PARAMETERS, extras.length);
        return new Term(shape, values);
    }

    /** Returns a line as a term that has the core parameters alone. */
    public static Term whole(List<Term> line) {
        Mixture sum = Mixture.sum(line);
        return line.size() == 1 && line.get(0).parameterCount() == CORE_PARAMETERS
                ? line.get(0)
                : of(Learnt.from(line), sum.area(0), sum.centroid(), Outline.widthOf(line));
    }

    public static double widthParameter(double widthBins) {
        return Math.sqrt(widthBins * widthBins + WIDTH_OFFSET_BINS * WIDTH_OFFSET_BINS);
    }

    static double widthBins(double parameter) {
        return Math.sqrt(Math.max(0, parameter * parameter - WIDTH_OFFSET_BINS * WIDTH_OFFSET_BINS));
    }

    /** Returns the same shape with the values that begin at {@code all[at]}. */
    public Term with(double[] all, int at) {
        return new Term(shape, Arrays.copyOfRange(all, at, at + values.length));
    }

    public Term shifted(double bins) {
        return part(1, bins, 1);
    }

    /** Returns the same shape with a share of the power, moved, and with a share of the width. */
    Term part(double powerShare, double shiftBins, double widthShare) {
        double[] changed = values.clone();
        changed[LOG_POWER] += Math.log(powerShare);
        changed[CENTRE] += shiftBins;
        changed[WIDTH] = widthParameter(widthShare * widthBins());
        return new Term(shape, changed);
    }

    /** Returns the parameters for a fit that starts here, and keeps the centre within some bins. */
    public List<Parameter> parameters(BinRange bins) {
        List<Parameter> parameters = new ArrayList<>(values.length);
        double log = values[LOG_POWER];
        parameters.add(Parameter.between("log power", log, log - LOG_POWER_RANGE, log + LOG_POWER_RANGE));
        parameters.add(Parameter.between("centre", centre(), bins.from() - 0.5, bins.to() - 0.5));
        parameters.add(width(bins.count() / 2.0));
        parameters.addAll(shape.extras(extras(), bins.count()));
        return parameters;
    }

    /** Returns the parameter of the width, with the prior that the ring has given it. */
    public Parameter width(double mostBins) {
        double least = widthParameter(isGaussian() ? 0 : LEAST_WIDTH_BINS);
        Parameter width = Parameter.between("width", values[WIDTH], least, widthParameter(Math.max(1, mostBins)));
        return shape instanceof Learnt ring ? width.withPrior(ring.usualWidth(), ring.widthSigma()) : width;
    }

    public LineShape shape() {
        return shape;
    }

    public int parameterCount() {
        return values.length;
    }

    public double[] extras() {
        return Arrays.copyOfRange(values, CORE_PARAMETERS, values.length);
    }

    public boolean isGaussian() {
        return mixture.count() == 1;
    }

    public double power() {
        return Math.exp(values[LOG_POWER]);
    }

    public double centre() {
        return values[CENTRE];
    }

    /** Returns the shape's own measure of its width, which for a Gaussian is the standard deviation. */
    public double widthBins() {
        return widthBins(values[WIDTH]);
    }

    public Mixture mixture() {
        return mixture;
    }

    /** Returns the mixture with a row for the derivative by each parameter. That by log power is the term itself. */
    public Mixture withSlopes() {
        if (withSlopes == null) {
            int count = mixture.count();
            double[][] rows = new double[values.length][];
            rows[LOG_POWER] = mixture.rows()[0];
            rows[CENTRE] = new double[3 * count];
            for (int j = 0; j < count; j++) {
                rows[CENTRE][3 * j + 1] = mixture.power(j);
            }
            for (int p = WIDTH; p < rows.length; p++) {
                rows[p] = slope(p);
            }
            withSlopes = new Mixture(mixture.means(), mixture.variances(), rows);
        }
        return withSlopes;
    }

    /** A difference serves, and spares each shape its derivatives. It points to zero, for most bounds lie away from it. */
    private double[] slope(int parameter) {
        double step =
                (parameter == WIDTH || values[parameter] <= 0 ? STEP : -STEP) * (0.1 + Math.abs(values[parameter]));
        double[] nudged = values.clone();
        nudged[parameter] += step;
        Mixture there = placed(nudged);
        double[] row = new double[3 * there.count()];
        for (int j = 0; j < there.count(); j++) {
            row[3 * j] = (there.power(j) - mixture.power(j)) / step;
            row[3 * j + 1] = mixture.power(j) * (there.means()[j] - mixture.means()[j]) / step;
            row[3 * j + 2] = mixture.power(j) * (there.variances()[j] - mixture.variances()[j]) / step;
        }
        return row;
    }

    private Mixture placed(double[] at) {
        Mixture profile = shape.profile(widthBins(at[WIDTH]), Arrays.copyOfRange(at, CORE_PARAMETERS, at.length));
        double power = Math.exp(at[LOG_POWER]);
        for (int j = 0; j < profile.count(); j++) {
            profile.means()[j] += at[CENTRE];
            profile.rows()[0][3 * j] *= power;
        }
        return profile;
    }
}
