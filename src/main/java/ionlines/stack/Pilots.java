package ionlines.stack;

import ionlines.linalg.Matrices;
import ionlines.linalg.Medians;
import ionlines.model.Band;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import ionlines.retrieval.PeriodogramLines;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** The first injections that show lines by themselves. They are held until they make a {@link Reference}. */
final class Pilots {
    /** Enough to outvote a few spoilt ones, and they take no more memory than the sum. */
    private static final int LEAST_COUNT = 16;
    /** A narrow span has few species, whose ions make a poor template. It gets more, up to so many cells in all. */
    private static final int CELLS = 1 << 17;

    private static final int MOST_COUNT = 128;
    /** Each round leaves a share of the last template's errors, of one over the ions in an injection. */
    private static final int ROUNDS = 2;
    /** Noise must not make a pilot even among many thousand empty injections. */
    private static final double FALSE_ALARMS = 1e-6;
    /** A spur is narrower than a bin, and this share of the pilots have it within a quarter of a bin. */
    private static final double STEADY_SHARE = 0.75;
    /** A spur is hidden down to this share of the floor. */
    private static final double SPUR_SHARE = 0.003;

    private record Pilot(Injection injection, double[] mean, PeriodogramLines found) {
        double strength() {
            return found.lines().stream()
                    .mapToDouble(line -> line.power() / line.powerSigma())
                    .sum();
        }
    }

    /** A template, and how far each pilot lies from it; not a number for one that does not match. */
    private record Alignment(Template template, double[] shiftsCells) {}

    private final StackGrid grid;
    private final StackSettings settings;
    private final StackLines finder = new StackLines();
    private final boolean[] excluded;
    private final List<BinRange> excludedBins = new ArrayList<>();
    private final List<Pilot> pilots = new ArrayList<>();

    Pilots(StackGrid grid, StackSettings settings) {
        this.grid = grid;
        this.settings = settings;
        excluded = new boolean[grid.cells()];
        for (Band band : settings.excluded()) {
            hide(excluded, grid.bin(band.lowHz()), grid.bin(band.highHz()));
            excludedBins.add(new BinRange(cell(grid.bin(band.lowHz())) / 2, (cell(grid.bin(band.highHz())) + 1) / 2));
        }
    }

    /** Returns how many make a reference. */
    static int count(StackGrid grid) {
        return Math.max(LEAST_COUNT, Math.min(MOST_COUNT, CELLS / grid.cells()));
    }

    private int cell(double bin) {
        return (int) Math.max(0, Math.min(grid.cells(), Math.round(2 * bin)));
    }

    private void hide(boolean[] cells, double lowBin, double highBin) {
        Arrays.fill(cells, cell(lowBin), cell(highBin + 0.5), true);
    }

    boolean[] excluded() {
        return excluded;
    }

    /** Keeps the injection and returns true, if it has lines. */
    boolean offer(Injection injection) {
        double[] mean = injection.mean();
        PeriodogramLines found = find(mean, injection.times.total());
        return !found.lines().isEmpty() && pilots.add(new Pilot(injection, mean, found));
    }

    private PeriodogramLines find(double[] cells, double segments) {
        return finder.find(
                Stack.onBins(cells),
                segments,
                settings.search(grid, FALSE_ALARMS, excludedBins),
                settings.floors(grid));
    }

    int size() {
        return pilots.size();
    }

    /** Hands over the injections, and forgets them. */
    List<Injection> release() {
        List<Injection> injections = pilots.stream().map(Pilot::injection).toList();
        pilots.clear();
        return injections;
    }

    /** Returns nothing if the pilots have no lines in common. */
    Optional<Reference> reference() {
        double[] levels = new double[StackGrid.MAX_SLICES];
        Arrays.setAll(
                levels,
                slice -> median(pilots.stream()
                        .filter(pilot -> pilot.injection().times.segments[slice] > 0)
                        .mapToDouble(pilot -> pilot.injection().level(slice))));
        List<Pilot> sound = pilots.stream()
                .filter(pilot -> !Reference.isDisturbed(pilot.injection(), levels))
                .sorted(Comparator.comparingDouble(Pilot::strength).reversed())
                .toList();
        if (sound.isEmpty()) {
            return Optional.empty();
        }
        double[] floor = new double[grid.bins()];
        Arrays.setAll(
                floor,
                k -> median(sound.stream()
                        .mapToDouble(pilot -> pilot.found().floor().level()[k])));
        boolean[] hidden = spursAndExcluded(sound, floor);
        long id = pilots.stream()
                .mapToLong(pilot -> pilot.injection().fingerprint())
                .reduce(1, (hash, next) -> 31 * hash + next);
        return aligned(sound, floor, hidden)
                .map(done ->
                        new Reference(done.template(), floor, levels, hidden, ShiftPrior.of(done.shiftsCells()), id));
    }

    private static double median(DoubleStream values) {
        double[] all = values.toArray();
        return all.length == 0 ? 0 : Medians.of(all, 0, all.length);
    }

    private static List<Contrast> contrasts(List<Pilot> sound, double[] floor, boolean[] hidden) {
        return sound.stream()
                .map(pilot -> Contrast.of(pilot.mean(), pilot.injection().times.total(), floor, hidden))
                .toList();
    }

    /** Aligns the strongest pilots on each other, and takes the lines of their mean. Those place all, for a better mean. */
    private Optional<Alignment> aligned(List<Pilot> sound, double[] floor, boolean[] hidden) {
        List<Contrast> contrasts = contrasts(sound, floor, hidden);
        List<MutualShifts.Member> strongest = IntStream.range(0, Math.min(LEAST_COUNT, sound.size()))
                .mapToObj(i -> new MutualShifts.Member(
                        contrasts.get(i),
                        Template.excess(sound.get(i).found(), hidden),
                        sound.get(i).found().lines().size()))
                .toList();
        double[] first = new MutualShifts(grid, strongest, 2 * settings.maxShiftCells(grid)).find();
        Optional<Alignment> alignment = onMean(sound, contrasts, first, floor);
        for (int round = 0; round < ROUNDS && alignment.isPresent(); round++) {
            Template template = alignment.get().template();
            ShiftPrior prior = ShiftPrior.of(alignment.get().shiftsCells());
            double[] shifts = contrasts.stream()
                    .map(contrast -> template.match(contrast, prior))
                    .mapToDouble(match -> match.found() ? match.shiftCells() : Double.NaN)
                    .toArray();
            alignment = onMean(sound, contrasts, shifts, floor);
        }
        return alignment;
    }

    private Optional<Alignment> onMean(
            List<Pilot> sound, List<Contrast> contrasts, double[] shiftsCells, double[] floor) {
        int[] placed = IntStream.range(0, shiftsCells.length)
                .filter(i -> Double.isFinite(shiftsCells[i]))
                .toArray();
        if (placed.length == 0) {
            return Optional.empty();
        }
        // The range of the search is to lie around the usual place, not around that of the first pilot.
        double usual = ShiftPrior.of(shiftsCells).centreCells();
        double[] shifts = Arrays.stream(shiftsCells).map(shift -> shift - usual).toArray();
        double segments = IntStream.of(placed)
                .mapToDouble(i -> sound.get(i).injection().times.total())
                .sum();
        double[] excess = Template.excess(find(mean(contrasts, shifts, floor), segments), excluded);
        int reach = settings.maxShiftCells(grid);
        double perIon = new Template(grid, excess, 0, reach)
                .perIon(
                        IntStream.of(placed).mapToObj(contrasts::get).toList(),
                        IntStream.of(placed).mapToDouble(i -> shifts[i]).toArray());
        Template template = new Template(grid, excess, perIon, reach);
        return template.isEmpty() ? Optional.empty() : Optional.of(new Alignment(template, shifts));
    }

    /** Returns the geometric mean of the pilots that have a shift, each moved back by it over a floor that stays. */
    private double[] mean(List<Contrast> contrasts, double[] shiftsCells, double[] floor) {
        float[] sum = new float[grid.cells()];
        float[] logs = new float[grid.cells()];
        int count = 0;
        for (int i = 0; i < shiftsCells.length; i++) {
            if (Double.isFinite(shiftsCells[i])) {
                for (int cell = 0; cell < logs.length; cell++) {
                    logs[cell] = (float) contrasts.get(i).logs()[cell];
                }
                new Interpolation(grid, shiftsCells[i]).add(logs, sum);
                count++;
            }
        }
        double[] mean = new double[sum.length];
        for (int cell = 0; cell < mean.length; cell++) {
            mean[cell] = Math.exp(sum[cell] / count) * Contrast.atCell(floor, cell);
        }
        return mean;
    }

    /** A steady, narrow line is a spur if aligning on all the other lines makes it lower. */
    private boolean[] spursAndExcluded(List<Pilot> sound, double[] floor) {
        List<FoundLine> suspects = sound.get(sound.size() / 2).found().lines().stream()
                .filter(line -> line.fwhmBins() < 1 && isSteady(line, sound))
                .toList();
        Optional<Alignment> others =
                suspects.isEmpty() ? Optional.empty() : aligned(sound, floor, hiding(suspects, floor));
        if (others.isEmpty()) {
            return excluded;
        }
        double[] shifts = others.get().shiftsCells();
        List<Contrast> contrasts = contrasts(sound, floor, excluded);
        double[] moved = mean(contrasts, shifts, floor);
        double[] still =
                mean(contrasts, Arrays.stream(shifts).map(shift -> 0 * shift).toArray(), floor);
        return hiding(
                suspects.stream()
                        .filter(line -> top(moved, line) < STEADY_SHARE * top(still, line))
                        .toList(),
                floor);
    }

    private double top(double[] cells, FoundLine line) {
        return Matrices.max(Arrays.copyOfRange(cells, cell(line.bin() - 1), cell(line.bin() + 1.5)));
    }

    private static boolean isSteady(FoundLine line, List<Pilot> sound) {
        long count = sound.stream()
                .filter(pilot ->
                        pilot.found().lines().stream().anyMatch(other -> Math.abs(other.bin() - line.bin()) < 0.25))
                .count();
        return count >= STEADY_SHARE * sound.size();
    }

    private boolean[] hiding(List<FoundLine> spurs, double[] floor) {
        boolean[] hidden = excluded.clone();
        for (FoundLine spur : spurs) {
            // The side lobes of Hann's window fall as 1 / (π d³)².
            double ratio = spur.peak() / (SPUR_SHARE * floor[(int) Math.round(spur.bin())]);
            double reach = 1 + Math.cbrt(Math.sqrt(ratio) / Math.PI);
            hide(hidden, spur.bin() - reach, spur.bin() + reach);
        }
        return hidden;
    }
}
