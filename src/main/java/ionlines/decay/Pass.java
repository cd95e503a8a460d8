package ionlines.decay;

import ionlines.decay.Shape.Feature;
import ionlines.decay.TransientFinder.Range;
import ionlines.decay.Windows.Reading;
import ionlines.dsp.BandLimitedDecimator;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * All windows of a record, or of its beginning.
 *
 * <p>Most lines are a smooth background to the windows around them. One that ends, or drifts far, is not: its tail
 * would pass for noise or for lines. Such lines are taken out of the record, and the windows that this changes are read
 * again.
 */
final class Pass {
    /** The first round finds the strong lines that reach far, the second those that these hid, the third the rest. */
    private static final int MAX_ROUNDS = 4;

    /** A line that drift or dephasing spread further reaches into the middle of the next window. */
    private static final double FAR_BINS = 8;

    /** A line whose amplitude is known worse than this would leave as much of a tail as it takes away. */
    private static final double VAGUE_ERROR = 0.1;

    /** A smaller change of a window's bins moves no figure by much more than its error, and makes no line. */
    private static final double CHANGE_NATS = 2;

    /** A smaller change of a window's noise power changes its errors by a few hundredths. */
    private static final double NOISE_CHANGE = 0.1;

    /** How a pass goes about its work. */
    record Plan(List<Range> ranges, double falseAlarms, boolean refine, UnaryOperator<IntStream> windowOrder) {}

    private final int length;
    private final Plan plan;
    private final List<Oscillation> gone;
    private final int[][] centres;
    private final Reading[][] readings;
    private final Window[][] read;
    private final double thresholdNats;
    private List<Peak> peaks = List.of();

    /** The lines that are {@code gone} were taken out of the record before it was shortened. */
    Pass(double[] re, double[] im, Plan plan, boolean shortened, List<Oscillation> gone) {
        length = re.length;
        this.gone = gone;
        this.plan = plan;
        Windows windows = windows(re, im, shortened);
        thresholdNats = windows.thresholdNats();
        centres = new int[plan.ranges().size()][];
        readings = new Reading[centres.length][];
        read = new Window[centres.length][];
        for (int r = 0; r < centres.length; r++) {
            Range range = plan.ranges().get(r);
            centres[r] = windows.centres(range.low() * length, range.high() * length);
            readings[r] = new Reading[centres[r].length];
            read[r] = new Window[centres[r].length];
        }
        List<Oscillation> takenOut = List.of();
        List<Oscillation> before = takenOut;
        for (int round = 1; ; round++) {
            readChanged(windows, takenOut, before);
            List<Oscillation> far = farReaching(windows, takenOut);
            // To put back what was just taken out would only repeat the round before.
            if (far.equals(takenOut) || far.equals(before) || round == MAX_ROUNDS || isLast()) {
                break;
            }
            before = takenOut;
            takenOut = far;
            double[] restRe = re.clone();
            double[] restIm = im.clone();
            far.forEach(part -> part.times(-1).addTo(restRe, restIm, length));
            windows = windows(restRe, restIm, shortened);
        }
    }

    private Windows windows(double[] re, double[] im, boolean shortened) {
        double span = plan.ranges().stream()
                .mapToDouble(range -> range.high() - range.low())
                .sum();
        return new Windows(
                new BandLimitedDecimator(re, im), im.length == 0, span * length, plan.falseAlarms(), shortened);
    }

    /** Near a seam, the window whose line it is may have missed the shape that its neighbour has found. */
    private List<Oscillation> farReaching(Windows windows, List<Oscillation> takenOut) {
        List<Peak> far = new ArrayList<>(peaks);
        far.removeIf(peak -> !reachesFar(peak.line()));
        for (int r = 0; r < centres.length; r++) {
            for (int i = 0; i < centres[r].length; i++) {
                for (Peak peak : readings[r][i].peaks()) {
                    Shape shape = peak.line().shape();
                    if (reachesFar(peak.line())
                            && read[r][i].counts(shape)
                            && far.stream()
                                    .noneMatch(
                                            known -> shape.overlaps(known.line().shape()))) {
                        far.add(peak);
                    }
                }
            }
        }
        // The tail of an end that was still in the record, known or taken for broad poles, can pass for ions that end.
        List<DampedLine> fresh = Stream.concat(far.stream(), peaks.stream())
                .map(Peak::line)
                .filter(line -> line.shape().has(Feature.END) || line.shape().halfWidthBins() > FAR_BINS / 2)
                .filter(line -> takenOut.stream().noneMatch(part -> part.shape().overlaps(line.shape())))
                .toList();
        return far.stream()
                .filter(peak -> fresh.stream().noneMatch(strong -> isInTail(peak.line(), strong, windows)))
                .flatMap(peak -> peak.parts().stream())
                .toList();
    }

    /** Broad poles that follow a tail can be far taller than the spectrum, since they cancel. So that is asked too. */
    private static boolean isInTail(DampedLine line, DampedLine strong, Windows windows) {
        return line.shape().has(Feature.END)
                && line.isUnderTailOf(strong)
                && line.height() < windows.heightAt(strong.middleBin()) / 2;
    }

    private boolean reachesFar(DampedLine line) {
        Shape shape = line.shape();
        if (line.amplitudeSigma() > VAGUE_ERROR * line.amplitude()) {
            return false;
        }
        if (shape.has(Feature.END)) {
            // A step leaves 1/(2π²·distance) of its square beyond a distance.
            double stepNats = line.snr() * Math.pow(shape.envelope(shape.end()), 2) / shape.meanSquare();
            if (stepNats / (2 * Math.PI * Math.PI * FAR_BINS) > thresholdNats) {
                return true;
            }
        }
        return Math.abs(shape.drift() * shape.mean()) + Math.sqrt(shape.dephasing()) > FAR_BINS
                && line.snr() > FAR_BINS * thresholdNats;
    }

    private void readChanged(Windows windows, List<Oscillation> takenOut, List<Oscillation> before) {
        peaks = new ArrayList<>();
        List<Oscillation> absent =
                Stream.concat(gone.stream(), takenOut.stream()).toList();
        for (int r = 0; r < centres.length; r++) {
            int range = r;
            plan.windowOrder().apply(IntStream.range(0, centres[r].length)).forEach(i -> {
                Window bare = windows.at(centres[range][i]);
                List<Oscillation> own = own(bare, takenOut);
                Window window = bare.plus(own).withClicksAt(Clicks.times(bare, absent, own));
                if (read[range][i] == null
                        || own.size() != own(bare, before).size()
                        || differ(read[range][i], window)) {
                    read[range][i] = window;
                    readings[range][i] = windows.read(window, own, plan.refine());
                }
            });
            collect(plan.ranges().get(r), readings[r]);
        }
    }

    private static List<Oscillation> own(Window window, List<Oscillation> lines) {
        return lines.stream().filter(line -> window.counts(line.shape())).toList();
    }

    private static boolean differ(Window before, Window now) {
        double[] change = now.data().clone();
        Matrices.addScaled(change, -before.unit() / now.unit(), before.data());
        return Matrices.dot(change, change) / 2 > CHANGE_NATS
                || Math.abs(before.noisePower() / now.noisePower() - 1) > NOISE_CHANGE;
    }

    private void collect(Range range, Reading[] row) {
        double low = range.low() * length;
        for (int i = 0; i < row.length; i++) {
            double high = i + 1 == row.length ? range.high() * length : Windows.seam(row[i], row[i + 1]);
            for (Peak peak : row[i].peaks()) {
                DampedLine line = peak.line();
                // The spectrum repeats, and a window that holds all of it may place a line in any period.
                double shift = row.length == 1 ? length * Math.floor((line.middleBin() - low) / length) : 0;
                if (line.middleBin() - shift >= low && line.middleBin() - shift < high) {
                    peaks.add(peak.moved(-shift));
                }
            }
            low = high;
        }
    }

    /**
     * Returns the lines of any width. Two poles of unlike width can be two ions or one misshapen line. Ions of one shot
     * share their fields, so the other lines decide.
     */
    List<Peak> peaks() {
        long doubtful = peaks.stream().filter(peak -> !peak.blended().isEmpty()).count();
        long misshapen = peaks.stream()
                .filter(peak -> peak.line().misfit() || peak.line().shape().isCurved())
                .filter(peak -> peak.blended().isEmpty())
                .count();
        return misshapen > Math.max(1, doubtful / 2)
                ? peaks
                : peaks.stream()
                        .flatMap(peak -> peak.blended().isEmpty() ? Stream.of(peak) : peak.blended().stream())
                        .toList();
    }

    int length() {
        return length;
    }

    /** Tells whether the record is one window, and so too short to be shortened again. */
    boolean isLast() {
        return length < Windows.MIN_CUT_LENGTH;
    }

    double thresholdNats() {
        return thresholdNats;
    }

    boolean crowded() {
        return Arrays.stream(readings).flatMap(Arrays::stream).anyMatch(Reading::crowded);
    }

    boolean unexplained() {
        return Arrays.stream(readings).flatMap(Arrays::stream).anyMatch(Reading::unexplained);
    }

    /** The noise power of a bin, as a line sees it, and the relative variance of that figure. */
    record SeenNoise(double power, double relativeVariance) {}

    /** Returns the mean of what the windows' fits have left, under a broad line's spectrum. */
    SeenNoise noiseUnder(Shape shape) {
        double middle = shape.middleBin();
        double halfWidth = Math.max(1, shape.halfWidthBins());
        double sum = 0;
        double weights = 0;
        double squares = 0;
        for (Reading[] row : readings) {
            int next = Integer.MIN_VALUE;
            for (Reading reading : row) {
                double[] left = reading.leftPower();
                for (int k = Math.max(next, reading.firstBin()); k < reading.firstBin() + left.length; k++) {
                    double x = (k - middle) / halfWidth;
                    double weight = 1 / (1 + x * x);
                    sum += weight * left[k - reading.firstBin()];
                    weights += weight;
                    squares += weight * weight;
                }
                next = reading.firstBin() + left.length;
            }
        }
        return new SeenNoise(sum / weights, squares / (weights * weights));
    }
}
