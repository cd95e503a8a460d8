package ionlines.decay;

import ionlines.dsp.BandLimitedDecimator;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One record cut into overlapping windows, of which only the middles count. Windows may be read in parallel. */
final class Windows {
    private static final int WINDOW_BINS = 96;
    private static final int CORE_BINS = 56;
    /** A seam may move this far, to keep clear of lines that its two windows place a little differently. */
    private static final int SEAM_BINS = 4;

    private static final int BACKGROUND_TERMS = 4;
    /** A noise level from one window is good to a tenth, and one that is too low would invent lines. */
    private static final double RESIDUAL_MARGIN = 1.2;

    private static final int MIN_FREEDOM = 80;

    /** The lines of a window, from its middle and a little beyond. */
    record Reading(List<DampedLine> lines, boolean onlyNoiseLeft, boolean crowded) {}

    private final BandLimitedDecimator record;
    private final NoiseLevel noise;
    private final ResidualScan scan;
    private final int size;
    private final int coreBins;
    private final double[][] background;
    private final double thresholdNats;

    Windows(BandLimitedDecimator record, boolean real, double searchedBins, double falseAlarms) {
        this.record = record;
        noise = new NoiseLevel(record);
        scan = new ResidualScan(record.length());
        size = Math.min(WINDOW_BINS, record.length());
        coreBins = size * CORE_BINS / WINDOW_BINS;
        background = WindowModel.polynomials(size == record.length() ? 0 : BACKGROUND_TERMS, size);
        // Rice's formula for the peaks of noise, with room for the free decay and for the error of the noise level.
        double nats = Math.max(4, Math.log((searchedBins + 4) / falseAlarms));
        nats += 0.5 * Math.log(nats) + 1;
        thresholdNats = nats * (1 + nats * noise.relativeVariance(real) / 2);
    }

    /** Returns the middle bins of windows that together cover a range of positions. */
    int[] centres(double low, double high) {
        int count = (int) Math.max(1, Math.ceil((high - low) / coreBins));
        return IntStream.range(0, count)
                .map(i -> (int) Math.round((low + high) / 2 + (i - (count - 1) / 2.0) * coreBins))
                .toArray();
    }

    Reading read(int centre, boolean refine) {
        return read(centre, refine, noise.at(centre));
    }

    private Reading read(int centre, boolean refine, double noisePower) {
        int first = centre - size / 2;
        double[] bins = record.bins(first, size);

        WindowModel model = new WindowModel(bins, first, record.length(), noisePower, background);
        WindowSearch search = new WindowSearch(model, scan, thresholdNats);
        int margin = Math.max(0, (size - coreBins) / 2 - SEAM_BINS - 1);
        if (search.isEmpty(margin, size - margin)) {
            return new Reading(List.of(), true, false);
        }
        PoleFit fit = search.search(record);
        // Where strong lines are dense, their tails pass for noise. What their fit leaves is then the better measure.
        double leftPower = RESIDUAL_MARGIN * fit.misfit() * noisePower + noise.least();
        if (leftPower < 0.6 * noisePower && model.freedom(fit.poles().size()) >= MIN_FREEDOM) {
            return read(centre, refine, leftPower);
        }
        // Each background term costs the first moments of the record, where a decaying line has most to say.
        for (int terms = 0; terms < background.length; terms++) {
            WindowModel leaner =
                    new WindowModel(bins, first, record.length(), noisePower, Arrays.copyOf(background, terms));
            double allowedNats = 2 + 1.5 * (background.length - terms);
            if (PoleFit.fixed(leaner, fit.poles()).cost()
                    < fit.cost() + allowedNats + fit.poles().size()) {
                model = leaner;
                fit = PoleFit.refined(leaner, fit.poles());
                break;
            }
        }
        List<DampedLine> lines = Peaks.of(model, fit);
        return new Reading(
                refine ? lines : unrefined(model, lines, search.diagonalized()),
                fit.leavesOnlyNoise(),
                fit.poles().size() >= WindowSearch.MAX_POLES);
    }

    /** Gives each significant line the nearest pole of diagonalization. Its distance adds to the errors. */
    private static List<DampedLine> unrefined(WindowModel model, List<DampedLine> refined, List<Pole> diagonalized) {
        Map<Pole, DampedLine> matches = new LinkedHashMap<>();
        for (DampedLine line : refined) {
            diagonalized.stream()
                    .filter(pole ->
                            Math.abs(pole.bin() - line.bin()) < 1 + line.pole().halfWidthBins()
                                    && Math.abs(pole.decay()) < WindowModel.MAX_DECAY)
                    .min(Comparator.comparingDouble(pole -> Math.hypot(
                            pole.bin() - line.bin(),
                            pole.halfWidthBins() - line.pole().halfWidthBins())))
                    .ifPresent(pole -> matches.putIfAbsent(pole, line));
        }
        PoleFit fit = PoleFit.fixed(model, List.copyOf(matches.keySet()));
        List<DampedLine> lines = new ArrayList<>();
        for (DampedLine best : matches.values()) {
            DampedLine own = fit.line(lines.size(), 1);
            lines.add(new DampedLine(
                    own.bin(),
                    Math.hypot(best.binSigma(), own.bin() - best.bin()),
                    own.decay(),
                    Math.hypot(best.decaySigma(), own.decay() - best.decay()),
                    own.amplitude(),
                    Math.hypot(best.amplitudeSigma(), own.amplitude() - best.amplitude()),
                    own.phaseRad(),
                    Math.hypot(best.phaseSigmaRad(), Math.IEEEremainder(own.phaseRad() - best.phaseRad(), 2 * Math.PI)),
                    own.power(),
                    Math.hypot(best.powerSigma(), own.power() - best.power()),
                    own.snr()));
        }
        return lines;
    }

    /** Returns the position between two neighbouring windows that is farthest from the lines of both. */
    static double seam(int leftCentre, Reading left, int rightCentre, Reading right) {
        double middle = (leftCentre + rightCentre) / 2.0;
        return IntStream.rangeClosed(-2 * SEAM_BINS, 2 * SEAM_BINS)
                .mapToObj(step -> middle + step / 2.0)
                .max(Comparator.comparingDouble(at -> Stream.concat(left.lines().stream(), right.lines().stream())
                        .mapToDouble(line -> Math.abs(line.bin() - at))
                        .min()
                        .orElse(0)))
                .orElseThrow();
    }
}
