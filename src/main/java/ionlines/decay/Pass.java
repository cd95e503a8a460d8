package ionlines.decay;

import ionlines.decay.TransientFinder.Range;
import ionlines.decay.Windows.Reading;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The lines of a record, or of its beginning: first the single ions, and then what the windows read in the rest. */
final class Pass {
    /** Windows are read in batches, so that where the work runs out does not depend on the threads. */
    private static final int BATCH_WINDOWS = 64;

    private record Place(int range, int index, int centre) {}

    private final int length;
    private final Plan plan;
    private final SingleIons ions;
    private final Windows windows;
    private final Reading[][] readings;
    private final List<Peak> single;
    private final List<Peak> read;
    private final boolean ionsLeft;
    private boolean unfinished;

    Pass(double[] re, double[] im, Plan plan, boolean shortened) {
        length = re.length;
        this.plan = plan;
        ions = SingleIons.of(re, im, plan, shortened);
        windows = new Windows(ions.bins(), plan, shortened);
        readings = new Reading[plan.ranges().size()][];
        List<Place> places = new ArrayList<>();
        for (int r = 0; r < readings.length; r++) {
            Range range = plan.ranges().get(r);
            int[] centres = windows.centres(range.low() * length, range.high() * length);
            readings[r] = new Reading[centres.length];
            for (int i = 0; i < centres.length; i++) {
                places.add(new Place(r, i, centres[i]));
            }
        }
        readAll(places);
        single = ions.peaks().stream()
                .filter(peak -> plan.covers(peak.line().middleBin() / length))
                .toList();
        boolean clouds = Likeness.mostlyDecay(Stream.concat(collected().stream(), single.stream())
                .map(Peak::line)
                .toList());
        ionsLeft = ions.unfinished() && !clouds;
        if (!shortened && plan.seeksIons() && !clouds) {
            forEach(places, place -> set(place, windows.undamped(at(place))));
        }
        read = Likeness.judged(Likeness.amongIons(withoutMakeshifts(collected()), single), single);
    }

    /** Reads the strongest windows first, so that it is the weakest that are left if the work runs out. */
    private void readAll(List<Place> places) {
        forEach(places, place -> set(place, windows.glance(place.centre())));
        List<Place> waiting = places.stream()
                .filter(place -> at(place).promiseNats() > 0)
                .sorted(Comparator.comparingDouble(place -> -at(place).promiseNats()))
                .toList();
        long products = 0;
        for (int from = 0; from < waiting.size() && !unfinished; from += BATCH_WINDOWS) {
            List<Place> batch = waiting.subList(from, Math.min(waiting.size(), from + BATCH_WINDOWS));
            forEach(batch, place -> set(place, windows.read(place.centre(), plan.refine())));
            products += batch.stream().mapToLong(place -> at(place).products()).sum();
            unfinished = products > Work.budget(length) && from + batch.size() < waiting.size();
        }
    }

    private void forEach(List<Place> places, Consumer<Place> action) {
        plan.windowOrder().apply(IntStream.range(0, places.size())).forEach(i -> action.accept(places.get(i)));
    }

    private Reading at(Place place) {
        return readings[place.range()][place.index()];
    }

    private void set(Place place, Reading reading) {
        readings[place.range()][place.index()] = reading;
    }

    private List<Peak> collected() {
        List<Peak> peaks = new ArrayList<>();
        for (int r = 0; r < readings.length; r++) {
            Reading[] row = readings[r];
            Range range = plan.ranges().get(r);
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
        return peaks;
    }

    /** What a misshapen ion leaves when it is taken out is no line of its own. */
    private List<Peak> withoutMakeshifts(List<Peak> peaks) {
        for (Peak ion : single) {
            if (ion.line().misfit()) {
                Reach reach = ion.line().shape().reach().widened(KnownLines.NEAR_BINS);
                peaks.removeIf(peak -> reach.meets(peak.line().shape().reach())
                        && peak.line().power()
                                < IonJudge.MAKESHIFT_SHARE * ion.line().power());
                peaks.replaceAll(peak -> reach.meets(peak.line().shape().reach())
                        ? new Peak(peak.line().flagged(LineFlag.MISFIT), peak.parts())
                        : peak);
            }
        }
        return peaks;
    }

    /** Returns the single ions with their overtones. */
    List<Peak> single() {
        return single;
    }

    /** Returns the lines that the windows have read, of any width. */
    List<Peak> read() {
        return read;
    }

    /** Returns the real and the imaginary parts of the record without the single ions. */
    double[][] rest() {
        return ions.rest();
    }

    int length() {
        return length;
    }

    /** Tells whether the record is one window, and so too short to be shortened again. */
    boolean isLast() {
        return length < Bins.MIN_CUT_LENGTH;
    }

    double thresholdNats() {
        return windows.prices().lineNats();
    }

    boolean crowded() {
        return unfinished
                || ionsLeft
                || Arrays.stream(readings).flatMap(Arrays::stream).anyMatch(Reading::crowded);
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
