package ionlines.fit;

import ionlines.dsp.BinNoise;
import ionlines.dsp.Window;
import ionlines.fit.Resonator.Ion;
import ionlines.fit.ResonatorModel.Means;
import ionlines.fit.ResonatorModel.Parts;
import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Tells a trap's spectrum from others without the fit of a resonator, which takes as long as hundreds of a ring's frames.
 * Each of its steps costs more than the last: a notch, the outline of a tank around it, and a rough fit of both.
 */
final class TrapScreen {
    /** A blocker of DC leaves a notch of up to so many bins. */
    static final int BLOCKER_BINS = 3;

    /** A rim is two stretches of so many cells, and begins two cells away. */
    private static final int RIM_CELLS = 3;

    private static final int REACH_CELLS = 1 + 2 * RIM_CELLS;
    /** A spectrum that has more peaks than this, or valleys between them, is not taken for a trap's unasked. */
    static final int FEW_PEAKS = 4;

    private static final int MAX_NOTCHES = 64;
    /** A notch is at most this share of its rim and of the tank, however small the noise is. */
    private static final double DEPTH = 0.7;

    private static final double BOTTOM_SHARE = 0.04;
    private static final double NARROW_SHARE = 0.2;
    private static final int CELLS_PER_WIDTH = 16;
    private static final int ROUGH_WIDTHS = 4;
    private static final int ROUGH_IONS = 6;
    /** A cell that is so many times the outline holds a peak, which must not drag the rough fit. */
    private static final double PEAK_RATIO = 2.5;

    /** Noise costs the rough fit half a nat in each cell. It may cost this in the mean, and one cell counts up to that. */
    private static final double MEAN_NATS = 0.85;

    private static final double MOST_NATS = 4.5;
    /** The noise of a cell counts as 3% at least. */
    private static final int MOST_SHAPE = 1000;

    private TrapScreen() {}

    /**
     * Returns the tank, if the spectrum may be a trap's.
     *
     * @param shapePerBin the gamma shape that each bin adds to a run
     */
    static Optional<TankOutline> tank(ResonatorFit.Input input, double shapePerBin, double zeroBin) {
        double[] values = input.values();
        List<BinRange> notches = notches(values, shapePerBin, input.thresholdNats());
        notches.removeIf(
                notch -> input.blank()[notch.from()] || (notch.count() < BLOCKER_BINS && notch.holds(zeroBin)));
        if (notches.isEmpty() || notches.size() > ResonatorSearch.MAX_IONS + FEW_PEAKS) {
            return Optional.empty();
        }
        TankOutline tank = TankOutline.of(input.open());
        List<BinRange> dips = new ArrayList<>();
        List<BinRange> bottoms = new ArrayList<>();
        for (BinRange notch : notches) {
            asDip(notch, tank, values).ifPresent(dip -> {
                bottoms.add(notch);
                if (dips.stream().noneMatch(known -> known.within(dip).count() > 0)) {
                    dips.add(dip);
                }
            });
        }
        // A tank that does not fall to a fifth within the spectrum may be any continuum, with its absorption lines.
        boolean falls = Math.max(tank.centre(), values.length - tank.centre()) > tank.width();
        if (dips.isEmpty() || notches.size() > bottoms.size() + FEW_PEAKS || !falls) {
            return Optional.empty();
        }
        // Lines lift the outline, but not the fit. A gap between them then lies on the tank, and a dip under it.
        return bareTank(tank, dips, values, shapePerBin)
                .filter(bare -> bottoms.stream().anyMatch(bottom -> {
                    double level = Matrices.sum(values, bottom.from(), bottom.to()) / bottom.count();
                    double ratio = level / bare.applyAsDouble((bottom.from() + bottom.to()) / 2.0);
                    return ratio < DEPTH && BoxScan.gain(ratio, shapePerBin * bottom.count()) > input.thresholdNats();
                }))
                .map(bare -> tank);
    }

    /** Returns the runs that are lower than a broad rim on both sides, each at the finest scale that shows it. */
    private static List<BinRange> notches(double[] values, double shapePerBin, double thresholdNats) {
        List<BinRange> notches = new ArrayList<>();
        double[] sums = BoxScan.runningSums(values);
        for (int size = 1; (2 * REACH_CELLS + 1) * size <= values.length; size *= 2) {
            double nats = thresholdNats / (shapePerBin * size);
            // For each unit of shape, a ratio r gains less than ln(1/r), and less than ln²(r) / 2.
            double factor = RIM_CELLS / Math.min(DEPTH, Math.exp(-Math.max(nats, Math.sqrt(2 * nats))));
            int rim = RIM_CELLS * size;
            int last = values.length - (REACH_CELLS + 1) * size;
            for (int from = REACH_CELLS * size; from <= last; from += (size + 1) / 2) {
                double least = factor * (sums[from + size] - sums[from]);
                int left = from - size;
                int right = from + 2 * size;
                if (sums[left] - sums[left - rim] > least
                        && sums[right + rim] - sums[right] > least
                        && sums[left - rim] - sums[left - 2 * rim] > least
                        && sums[right + 2 * rim] - sums[right + rim] > least
                        && notches.size() < MAX_NOTCHES) {
                    addOrDeepen(new BinRange(from, from + size), notches, sums);
                }
            }
        }
        return notches;
    }

    private static void addOrDeepen(BinRange run, List<BinRange> notches, double[] sums) {
        for (int i = 0; i < notches.size(); i++) {
            BinRange known = notches.get(i);
            if (known.within(run.widened(1)).count() > 0) {
                boolean deeper = sums[run.to()] - sums[run.from()] < sums[known.to()] - sums[known.from()];
                notches.set(i, deeper && known.count() == run.count() ? run : known);
                return;
            }
        }
        notches.add(run);
    }

    /**
     * Returns a notch out to half its depth, if it is narrow beside the tank or reaches the floor. The valley between two
     * lines with wings does neither.
     */
    private static Optional<BinRange> asDip(BinRange notch, TankOutline tank, double[] values) {
        int size = notch.count();
        int from = notch.from();
        int to = notch.to();
        double level = Matrices.sum(values, from, to) / size;
        double expected = tank.at((from + to - 1) / 2.0);
        double half = size * (level + expected) / 2;
        while (from >= size && Matrices.sum(values, from - size, from) < half) {
            from -= size;
        }
        while (to + size <= values.length && Matrices.sum(values, to, to + size) < half) {
            to += size;
        }
        boolean reachesFloor = level < tank.floor() + BOTTOM_SHARE * (expected - tank.floor());
        return level < DEPTH * expected
                        && DEPTH * expected > tank.floor()
                        && to - from < (reachesFloor ? 1 : NARROW_SHARE) * tank.width()
                ? Optional.of(new BinRange(from, to))
                : Optional.empty();
    }

    /**
     * Fits the medians of about a hundred cells, which narrow peaks and dips leave alone. Returns the tank without its
     * ions, over the bins, if the fit is good.
     */
    private static Optional<DoubleUnaryOperator> bareTank(
            TankOutline tank, List<BinRange> dips, double[] values, double shapePerBin) {
        int size = (int) Math.max(1, Math.min(tank.width(), values.length / 4.0) / CELLS_PER_WIDTH);
        BinRange bins = BinRange.around(
                        tank.centre(), tank.centre(), ROUGH_WIDTHS * Math.max(CELLS_PER_WIDTH, tank.width()))
                .within(new BinRange(0, values.length));
        double[] cells = new double[bins.count() / size];
        Arrays.setAll(cells, cell -> Medians.of(values, bins.from() + cell * size, bins.from() + (cell + 1) * size));
        List<Ion> ions = dips.stream()
                .filter(dip -> 3 * dip.count() > size)
                .limit(ROUGH_IONS)
                .map(dip -> new Ion(
                        ((dip.from() + dip.to()) / 2.0 - bins.from()) / size - 0.49, (double) dip.count() / size))
                .toList();
        // A median tells about two thirds of what a mean does.
        int shape = (int) Math.max(1, Math.min(MOST_SHAPE, shapePerBin * size * 2 / 3));
        boolean[] peaks = new boolean[cells.length];
        for (int cell = 0; cell < cells.length; cell++) {
            peaks[cell] = cells[cell] > PEAK_RATIO * tank.at(bins.from() + (cell + 0.5) * size);
        }
        ResonatorModel model = new ResonatorModel(
                new Curve(0, cells),
                peaks,
                new GammaNoise(new BinNoise(Window.RECTANGULAR, shape)),
                PointResponse.INSTANCE,
                List.of(Smear.NONE),
                0);
        Resonator start =
                new Resonator((tank.centre() - bins.from()) / size, tank.width() / size, Smear.NONE, 1 / 12.0, ions);
        // With a blur or a bent floor, any line with a weak neighbour would pass for a tank with a lopsided dip.
        Means means = model.fit(Parts.of(tank.floor(), tank.height(), start), 1, false, new Scoring(0.5, 20))
                .point();
        double nats = IntStream.range(0, cells.length)
                .mapToDouble(cell -> Math.min(MOST_NATS, BoxScan.gain(cells[cell] / means.sum.at(cell), shape)))
                .sum();
        Curve bare = model.at(means.parts.withIons(List.of())).point().sum;
        return nats < MEAN_NATS * cells.length
                ? Optional.of(bin -> bare.at((int) Math.max(0, Math.min(cells.length - 1, (bin - bins.from()) / size))))
                : Optional.empty();
    }
}
