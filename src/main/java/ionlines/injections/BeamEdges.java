package ionlines.injections;

import ionlines.baseline.RoughFloor;
import ionlines.dsp.Downconverter;
import ionlines.dsp.SlidingSpectra;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds where a beam may arrive or be dumped, in the order of time and a third of a second late. Not thread-safe. */
final class BeamEdges {
    /** Edges of one kind that lie within so many spectra are one. */
    private static final int SAME_SPECTRA = 12;

    /** Lines that go and come within so many spectra have only moved, and the ring was not empty. */
    private static final int LEAP_SPECTRA = 2;

    /** Narrow lines are found over a floor that follows the resonator, and a hot beam over one that does not. */
    private static final int NARROW_BINS = 12;

    private static final int HOT_BANDS = 6;

    /** An arrival or a dump, at a sample of the source. A {@code lone} one may be that of a single ion. */
    record Edge(long index, boolean arrives, boolean lone, double nats) {}

    private final int decimation;
    private final long hopSamples;
    private final int[] places;
    private final @Nullable Downconverter converter;
    private final Downconverter.Receiver receiver;
    private final RoughFloor floors = new RoughFloor();
    private final LitLines lines = new LitLines();

    /** The latest spectra, as a {@link LineCourse} counts them, and the source's sample in the middle of each. */
    private final float[][] spectra;

    private final long[] middles = new long[LineCourse.SPECTRA];
    private final double[] mean;
    private final double[] floor;
    private final List<Edge> found = new ArrayList<>();
    private int from = LineCourse.MARGIN;
    private int to = from;

    /** All edges before this sample have been found. */
    private long searchedIndex = Long.MIN_VALUE / 2;

    private long arrivalIndex = Long.MIN_VALUE / 2;

    BeamEdges(InjectionSearch search, StreamInfo stream) {
        decimation = search.decimation();
        hopSamples = search.hop() * decimation;
        places = search.places(stream);
        double shiftHz = search.centerHz() - stream.centerHz();
        converter = decimation == 1 && shiftHz == 0
                ? null
                : new Downconverter(stream.sampleRateHz(), shiftHz, decimation, stream.complex());
        receiver = new SlidingSpectra(search.length(), search.hop(), this::take)::add;
        spectra = new float[LineCourse.SPECTRA][places.length];
        mean = new double[places.length];
        floor = new double[places.length];
    }

    void accept(SampleBlock block) {
        if (converter == null) {
            receiver.accept(block.re(), block.im(), block.length(), block.firstIndex());
        } else {
            converter.process(block.re(), block.im(), 0, block.length(), block.firstIndex(), receiver);
        }
    }

    private void take(float[] power, long middle) {
        float total = 0;
        for (int k = 0; k < places.length; k++) {
            spectra[to][k] = power[places[k]];
            total += power[places[k]];
        }
        // Zeros, and samples that are no numbers, are no empty ring.
        if (total > 0 && Float.isFinite(total)) {
            middles[to++] = middle * decimation;
        }
        if (to == LineCourse.SPECTRA) {
            search();
        }
    }

    /** Looks at both ends of the window, and moves it on. */
    private void search() {
        int end = Math.min(to, LineCourse.MARGIN + LineCourse.WINDOW);
        Arrays.fill(mean, 0);
        for (int t = LineCourse.MARGIN; t < end; t++) {
            add(spectra[t], 1.0 / (end - LineCourse.MARGIN));
        }
        searchOver(NARROW_BINS);
        if (places.length / HOT_BANDS > 2 * NARROW_BINS) {
            searchOver(places.length / HOT_BANDS);
        }
        searchedIndex = middles[LineCourse.MARGIN] - LitLines.STRIDE * hopSamples;
        for (int t = 0; t + LitLines.STRIDE < spectra.length; t++) {
            float[] old = spectra[t];
            spectra[t] = spectra[t + LitLines.STRIDE];
            spectra[t + LitLines.STRIDE] = old;
            middles[t] = middles[t + LitLines.STRIDE];
        }
        from = Math.max(0, from - LitLines.STRIDE);
        to -= LitLines.STRIDE;
    }

    private void add(float[] spectrum, double share) {
        for (int k = 0; k < mean.length; k++) {
            mean[k] += share * spectrum[k];
        }
    }

    private void searchOver(int reachBins) {
        floors.find(mean, reachBins, floor);
        lines.find(mean, floor, spectra, from, to);
        for (int inward = -1; inward <= 1; inward += 2) {
            LitLines.Edge edge = lines.edge(inward);
            if (edge != null) {
                note(new Edge(middles[edge.spectrum()], inward > 0, edge.lone(), edge.nats()));
            }
        }
    }

    private void note(Edge edge) {
        Predicate<Edge> same = other -> other.arrives() == edge.arrives()
                && Math.abs(other.index() - edge.index()) <= SAME_SPECTRA * hopSamples;
        if (found.stream().filter(same).allMatch(other -> other.nats() < edge.nats())) {
            found.removeIf(same);
            found.add(edge);
            found.sort(Comparator.comparingLong(Edge::index));
        }
    }

    /** Looks at the last spectra of a stream. */
    void finish() {
        while (to >= LineCourse.MARGIN + LineCourse.WINDOW / 2) {
            search();
        }
        searchedIndex = Long.MAX_VALUE;
    }

    /** Returns the sample up to which {@link #poll} gives all edges. */
    long decidedIndex() {
        return searchedIndex - SAME_SPECTRA * hopSamples;
    }

    /** Returns the earliest edge, if it has been decided and comes before a sample. */
    @Nullable
    Edge poll(long beforeIndex) {
        while (!found.isEmpty() && found.get(0).index() < Math.min(beforeIndex, decidedIndex())) {
            Edge edge = found.remove(0);
            long leap = LEAP_SPECTRA * hopSamples;
            if (edge.arrives()) {
                arrivalIndex = edge.index();
                return edge;
            } else if (edge.index() > arrivalIndex + leap
                    && found.stream().noneMatch(next -> next.arrives() && next.index() <= edge.index() + leap)) {
                return edge;
            }
        }
        return null;
    }
}
