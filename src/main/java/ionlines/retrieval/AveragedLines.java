package ionlines.retrieval;

import ionlines.baseline.Floor;
import ionlines.dsp.BinNoise;
import ionlines.dsp.Window;
import ionlines.linalg.Matrices;
import ionlines.retrieval.clusters.ClusterSearch;
import ionlines.retrieval.clusters.Curve;
import ionlines.retrieval.clusters.Shape;
import ionlines.retrieval.clusters.WindowResponse;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Finds the lines of an averaged spectrum whose samples are gone, such as a sum of injections. Unlike {@link
 * LineFinder}, it cannot read narrow lines again, and it hands out the shapes for further fits. Not thread-safe.
 */
public final class AveragedLines {
    /** A line's parameters are the logarithm of its power, its centre, and a measure of its width. */
    public static final int PARAMETERS = Shape.CORE_PARAMETERS;
    /** The first zero of Hann's window. */
    private static final double MAIN_LOBE_BINS = 2;

    /**
     * The outcome for a spectrum.
     *
     * @param lines all of them by rising frequency, wanted by the search's bands or not
     * @param shapes one for each line
     */
    public record Result(List<FoundLine> lines, List<LineShape> shapes, Floor floor, boolean crowded, boolean misfit) {}

    /** What a line adds to the bins. */
    public final class LineShape {
        private final Shape shape;

        private LineShape(Shape shape) {
            this.shape = shape;
        }

        public boolean isGaussian() {
            return shape.isGaussian();
        }

        public double power() {
            return shape.power();
        }

        public double centroid() {
            return shape.centroid();
        }

        /** Returns the line's own standard deviation, in bins. */
        public double sigmaBins() {
            return shape.sigmaBins();
        }

        /** Returns the standard deviation that it has in the spectrum, with the window's. */
        public double seenSigmaBins() {
            return Math.sqrt(shape.sigmaBins() * shape.sigmaBins() + response.variance());
        }

        public double[] parameters() {
            return new double[] {Math.log(shape.power()), shape.centre(), shape.offsetWidth()};
        }

        /** Returns the same profile with the parameters that begin at {@code values[at]}. */
        public LineShape with(double[] values, int at) {
            double[] all = new double[shape.parameterCount()];
            shape.writeParameters(all, 0);
            System.arraycopy(values, at, all, 0, PARAMETERS);
            return new LineShape(shape.withParameters(all, 0));
        }

        /** Returns the bins to which it adds more than {@code least}. */
        public BinRange reach(BinRange bins, double least) {
            Curve values = response.values(shape, bins, least);
            return new BinRange(values.from(), values.to());
        }

        /** Returns its derivatives by the parameters over {@code bins}. The first is the line itself. */
        public double[][] curves(BinRange bins, double least) {
            Curve[] curves = response.curves(shape, bins, least, PARAMETERS);
            double[][] rows = Matrices.zeros(PARAMETERS, bins.count());
            for (int p = 0; p < PARAMETERS; p++) {
                curves[p].addTo(new Curve(bins.from(), rows[p]), 1);
            }
            return rows;
        }
    }

    private final Window window;
    private final WindowResponse response;

    public AveragedLines(Window window) {
        this.window = window;
        response = new WindowResponse(window);
    }

    /** Returns the third parameter of a Gaussian of this standard deviation. */
    public static double widthParameter(double sigmaBins) {
        return Math.hypot(sigmaBins, Shape.WIDTH_OFFSET_BINS);
    }

    public LineShape gaussian(double power, double centre, double sigmaBins) {
        return new LineShape(Shape.gaussian(power, centre, sigmaBins * sigmaBins));
    }

    /** Takes positive bins, and the number of independent segments in them. */
    public Result find(double[] power, int averages, LineSearch search, Floor.Maker floors) {
        PeriodogramLines fitted = new PeriodogramLines(
                Arrays.copyOfRange(
                        power, search.usable().from(), search.usable().to()),
                search,
                new BinNoise(window, averages),
                response,
                floors,
                Optional.empty());
        List<FoundLine> lines = new ArrayList<>();
        List<LineShape> shapes = new ArrayList<>();
        for (ClusterSearch.Reading reading : fitted.readings()) {
            FoundLine line = reading.line();
            // What reaches over an end may be the flank of something beyond it.
            BinRange core = BinRange.around(line.bin(), line.bin(), 1 + line.fwhmBins() / 2);
            if (core.within(search.usable()).equals(core)
                    && !search.excludes(line.bin())
                    && fitted.readings().stream().noneMatch(other -> isSideLobe(line, other, fitted))) {
                lines.add(line);
                shapes.add(new LineShape(reading.shape()));
            }
        }
        return new Result(Blends.flagged(lines), shapes, fitted.floor(), fitted.crowded(), fitted.misfit());
    }

    /** A narrow line's side lobes flicker with it, so a bump on them that is lower than they are means nothing. */
    private static boolean isSideLobe(FoundLine line, ClusterSearch.Reading other, PeriodogramLines fitted) {
        double apart = Math.abs(line.bin() - other.line().bin());
        if (other.line().fwhmBins() > MAIN_LOBE_BINS
                || apart < MAIN_LOBE_BINS
                || other.line().peak() < line.peak()) {
            return false;
        }
        Curve lobes = fitted.values(other.shape());
        return line.peak() < Math.max(lobes.at((int) line.bin()), lobes.at((int) line.bin() + 1));
    }
}
