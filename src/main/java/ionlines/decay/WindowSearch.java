package ionlines.decay;

import ionlines.dsp.BandLimitedDecimator;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the significant poles of one window: those of diagonalization first, then what they leave over. */
final class WindowSearch {
    static final int MAX_POLES = 24;

    private static final int SHIFT_BINS = 5;
    /** Faster growth than this is no rounding of an undamped line. */
    private static final double MAX_GROWTH = 3;
    /** The scan's filters are on a grid, and cut short; a fit gains more than they do. */
    private static final double CANDIDATE_SHARE = 0.6;

    private final WindowModel model;
    private final ResidualScan scan;
    private final double thresholdNats;
    private final List<Pole> diagonalized = new ArrayList<>();

    WindowSearch(WindowModel model, ResidualScan scan, double thresholdNats) {
        this.model = model;
        this.scan = scan;
        this.thresholdNats = thresholdNats;
    }

    /** Tells whether the bins {@code from} up to {@code to} of the window hold nothing but background and noise. */
    boolean isEmpty(int from, int to) {
        double[] residual = PoleFit.fixed(model, List.of()).residual();
        return scan.strongest(residual, model.firstBin(), from, to).gain() < CANDIDATE_SHARE * thresholdNats;
    }

    /** Returns the poles of diagonalization as they came, after {@link #search}. */
    List<Pole> diagonalized() {
        return diagonalized;
    }

    PoleFit search(BandLimitedDecimator record) {
        double noisePower = 2 * model.unit() * model.unit();
        diagonalized.addAll(SignalDiagonalization.poles(record, model.firstBin(), model.binCount(), noisePower));
        List<Pole> shifted =
                SignalDiagonalization.poles(record, model.firstBin() + SHIFT_BINS, model.binCount(), noisePower);
        List<Pole> start = diagonalized.stream()
                .filter(pole -> pole.decay() > -MAX_GROWTH && pole.decay() < WindowModel.MAX_DECAY)
                .filter(pole -> shifted.stream().anyMatch(other -> agree(pole, other)))
                .map(pole -> new Pole(pole.bin(), Math.max(0, pole.decay())))
                .toList();
        PoleFit fit = pruned(PoleFit.refined(model, start));
        int before = fit.poles().size();
        for (PoleFit more = extended(fit); more != null; more = extended(fit)) {
            fit = more;
        }
        return fit.poles().size() > before ? pruned(fit) : fit;
    }

    /** A pole of the signal does not depend on where the window lies. */
    private static boolean agree(Pole a, Pole b) {
        return Math.hypot(a.bin() - b.bin(), a.halfWidthBins() - b.halfWidthBins())
                < 0.3 + 0.3 * Math.abs(a.halfWidthBins());
    }

    /** Where a model falls short of real data, the shortfall counts as noise. */
    private double neededNats(PoleFit fit) {
        return fit.leavesOnlyNoise() ? thresholdNats : thresholdNats * Math.min(fit.misfit(), 3);
    }

    private @Nullable PoleFit extended(PoleFit fit) {
        if (fit.poles().size() >= Math.min(MAX_POLES, model.binCount() / 4)) {
            return null;
        }
        ResidualScan.Peak peak = scan.strongest(fit.residual(), model.firstBin(), 0, model.binCount());
        // Beside a pole, the fit has taken up most of what a neighbour would show.
        boolean beside = fit.poles().stream()
                .anyMatch(pole -> Math.abs(pole.bin() - peak.pole().bin()) < 2 + 2 * pole.halfWidthBins());
        if (peak.gain() < CANDIDATE_SHARE * thresholdNats * (beside ? 0.6 : 1)) {
            return null;
        }
        PoleFit more = PoleFit.refined(
                model,
                Stream.concat(fit.poles().stream(), Stream.of(peak.pole())).toList());
        return fit.cost() - more.cost() > neededNats(more) ? more : null;
    }

    private PoleFit pruned(PoleFit start) {
        PoleFit fit = start;
        while (!fit.poles().isEmpty()) {
            double[] worth = fit.worth();
            int weakest = IntStream.range(0, worth.length)
                    .boxed()
                    .min(Comparator.comparingDouble(j -> worth[j]))
                    .orElseThrow();
            // Two poles that share one line each seem needed, until the other is allowed to move.
            int doubtful = worth[weakest] < 3 * neededNats(fit) ? weakest : closestTwin(fit, worth);
            if (doubtful < 0) {
                break;
            }
            List<Pole> rest = new ArrayList<>(fit.poles());
            rest.remove(doubtful);
            PoleFit fewer = PoleFit.refined(model, rest);
            if (fewer.cost() - fit.cost() > neededNats(fit)) {
                break;
            }
            fit = fewer;
        }
        return fit;
    }

    /** Returns the least worthy pole that overlaps another, or -1. */
    private static int closestTwin(PoleFit fit, double[] worth) {
        List<Pole> poles = fit.poles();
        return IntStream.range(0, poles.size())
                .filter(j -> IntStream.range(0, poles.size())
                        .anyMatch(i -> i != j
                                && Math.abs(poles.get(i).bin() - poles.get(j).bin())
                                        < 0.5 + poles.get(i).halfWidthBins()))
                .boxed()
                .min(Comparator.comparingDouble(j -> worth[j]))
                .orElse(-1);
    }
}
