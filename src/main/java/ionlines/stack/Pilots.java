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
    static final int COUNT = 16;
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
    private record Alignment(Template template, double[] shiftsCells) {
        /** Half of normal values lie within 0.67 deviations, and a few wrong matches do not change that. */
        double scatterCells() {
            return median(Arrays.stream(shiftsCells).filter(Double::isFinite).map(Math::abs)) / 0.67;
        }
    }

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
                .sorted(Comparator.comparingDouble(Pilot::strength))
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
                .map(done -> new Reference(done.template(), floor, levels, hidden, done.scatterCells(), id));
    }

    private static double median(DoubleStream values) {
        double[] all = values.toArray();
        return all.length == 0 ? 0 : Medians.of(all, 0, all.length);
    }

    /** Starts from a typical pilot, and twice takes the lines of the mean of all that match. */
    private Optional<Alignment> aligned(List<Pilot> sound, double[] floor, boolean[] hidden) {
        int reach = settings.maxShiftCells(grid);
        List<Template> own = sound.stream()
                .map(pilot -> new Template(grid, pilot.found(), hidden, 2 * reach))
                .filter(template -> !template.isEmpty())
                .toList();
        if (own.isEmpty()) {
            return Optional.empty();
        }
        Template template = own.get(own.size() / 2);
        double[] shifts = new double[sound.size()];
        for (int round = 0; round < 2; round++) {
            for (int i = 0; i < shifts.length; i++) {
                Pilot pilot = sound.get(i);
                Template.Match match = template.match(
                        Template.contrast(pilot.mean(), floor, hidden),
                        pilot.injection().times.total());
                shifts[i] = match.found() ? match.shiftCells() : Double.NaN;
            }
            // The range of the search is to lie around the usual place, not around that of the first template.
            double usual = median(Arrays.stream(shifts).filter(Double::isFinite));
            Arrays.setAll(shifts, i -> shifts[i] - usual);
            double segments = IntStream.range(0, shifts.length)
                    .filter(i -> Double.isFinite(shifts[i]))
                    .mapToDouble(i -> sound.get(i).injection().times.total())
                    .sum();
            if (segments == 0) {
                return Optional.empty();
            }
            template = new Template(grid, find(mean(sound, shifts, floor, hidden), segments), excluded, reach);
        }
        return template.isEmpty() ? Optional.empty() : Optional.of(new Alignment(template, shifts));
    }

    /** Returns the mean of the pilots that have a shift, each moved back by it. */
    private double[] mean(List<Pilot> sound, double[] shiftsCells, double[] floor, boolean[] hidden) {
        float[] sum = new float[grid.cells()];
        float[] covered = new float[grid.cells()];
        int count = 0;
        for (int i = 0; i < shiftsCells.length; i++) {
            if (Double.isFinite(shiftsCells[i])) {
                double[] mean = sound.get(i).mean();
                for (int cell = 0; cell < covered.length; cell++) {
                    // Over the floor, since the floor's own features do not move with the lines.
                    covered[cell] = hidden[cell] ? 1 : (float) (mean[cell] / Template.atCell(floor, cell));
                }
                new Interpolation(grid, shiftsCells[i]).add(covered, sum);
                count++;
            }
        }
        double[] mean = new double[sum.length];
        for (int cell = 0; cell < mean.length; cell++) {
            mean[cell] = sum[cell] * Template.atCell(floor, cell) / count;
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
        double[] moved = mean(sound, shifts, floor, excluded);
        double[] still =
                mean(sound, Arrays.stream(shifts).map(shift -> 0 * shift).toArray(), floor, excluded);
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
