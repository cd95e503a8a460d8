package ionlines.retrieval;

import ionlines.dsp.Widths;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The lines of a band, fitted to its unwindowed bins as bands of Gaussian noise. */
final class NoiseBands {
    private final BandBins band;
    private final BinRange range;
    private final List<List<Component>> shapes;
    private final double gain;
    private final boolean[] resolved;

    private NoiseBands(BandBins band, BinRange range, List<List<Component>> shapes) {
        this.band = band;
        this.range = range;
        this.shapes = shapes;
        gain = CovarianceModel.gain(band, ComponentGroups.flat(shapes));
        resolved = new boolean[shapes.size()];
        for (int i = 0; i < resolved.length; i++) {
            resolved[i] = gain - CovarianceModel.gain(band, withoutWidth(i)) > ShapeSearch.PARAMETER_NATS;
        }
    }

    /** Starts from the lines that the periodogram suggests. */
    static NoiseBands fit(BandBins band, BinRange range, List<List<Component>> peaks) {
        List<Component> start = ComponentGroups.flat(peaks);
        CovarianceModel model = new CovarianceModel(band, start, range);
        List<Component> fitted = model.fit(new double[0]).components();
        List<List<Component>> shapes = new ArrayList<>();
        int at = 0;
        for (List<Component> peak : peaks) {
            shapes.add(fitted.subList(at, at + peak.size()));
            at += peak.size();
        }
        return new NoiseBands(band, range, shapes);
    }

    private List<Component> withoutWidth(int index) {
        List<List<Component>> changed = new ArrayList<>(shapes);
        List<Component> shape = shapes.get(index);
        changed.set(
                index, List.of(Component.gaussian(ComponentGroups.power(shape), ComponentGroups.centroid(shape), 0)));
        return ComponentGroups.flat(changed);
    }

    /** Returns the log-likelihood by which the lines beat the background alone. */
    double gain() {
        return gain;
    }

    /** Returns how many lines have a significant width. */
    int resolvedCount() {
        return (int)
                IntStream.range(0, resolved.length).filter(i -> resolved[i]).count();
    }

    List<FoundLine> lines(ComponentGroups groups, double floorVariance) {
        double[][] covariance =
                new CovarianceModel(band, ComponentGroups.flat(shapes), range).covariance(new double[0]);
        List<FoundLine> lines = new ArrayList<>();
        int at = 0;
        for (int i = 0; i < shapes.size(); i++) {
            FoundLine line = groups.line(shapes.get(i), covariance, at, resolved[i]);
            at += ComponentGroups.parameterCount(shapes.get(i));
            double[] pattern = band.whitePattern(line.bin());
            double noise = 1 / Matrices.dot(pattern, pattern);
            double overlap = resolved[i] ? Math.sqrt(overcount(line, noise)) : 1;
            double floorUnder = noise * (1 + 1.5 * line.fwhmBins());
            lines.add(new FoundLine(
                    line.bin(),
                    overlap * line.binSigma(),
                    line.fwhmBins(),
                    line.power(),
                    Math.hypot(overlap * line.powerSigma(), floorUnder * Math.sqrt(floorVariance)),
                    line.peak(),
                    false));
        }
        return lines;
    }

    /**
     * The likelihood takes segments as independent, but a narrow line carries over from one to the next. Returns the
     * degrees of freedom that it counts, over those that the unbroken frame has.
     */
    private double overcount(FoundLine line, double noise) {
        double sigma = line.fwhmBins() / Widths.FWHM_PER_SIGMA;
        CovarianceModel alone =
                new CovarianceModel(band, List.of(Component.gaussian(line.power(), line.bin(), sigma * sigma)), range);
        double counted = alone.slope(alone.start(new double[0])).information()[0][0] / band.averages();
        double height = line.power() / (noise * sigma * Math.sqrt(2 * Math.PI));
        double unbroken = 0;
        for (int step = -40; step <= 40; step++) {
            double ratio = height * Math.exp(-step * step / 50.0);
            unbroken += sigma / 5 * Math.pow(ratio / (1 + ratio), 2);
        }
        return counted > unbroken ? counted / (unbroken + (counted - unbroken) / band.averages()) : 1;
    }
}
