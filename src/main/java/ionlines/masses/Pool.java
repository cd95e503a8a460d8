package ionlines.masses;

import ionlines.ions.RingLines;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Lays a band's injections over each other before any line has a name. Their single ions then form peaks, which are like
 * the lines of one long injection and can be named as such. The richest injection starts, and each step doubles their
 * number, aligned on the peaks so far.
 */
final class Pool {
    /** So many lines show all but the rare species, which are looked for later. */
    private static final int MAX_LINES = 20_000;

    private static final int MAX_PEAKS = 500;
    /** No peak counts as sharper than this, or a spur that ignores the magnets would hold all injections still. */
    private static final double LEAST_WIDTH = 1e-6;
    /** A peak of one line may be an ion this far from its species' mean. */
    private static final double LONE_WIDTH = 3e-6;
    /** With fewer lines, a peak's width says little. */
    static final int MIN_FOR_WIDTH = 4;

    /** The share of the lines that is first taken for background. */
    private static final double BACKGROUND_SHARE = 0.02;

    private final double span;
    private final double ionPower;
    private final int injections;
    private final int allLines;
    private List<KeptLine> lines = List.of();
    private List<Peak> peaks = List.of();
    private Field.Spread spread = Field.Spread.UNKNOWN;

    /** Takes injections that have lines. */
    Pool(List<Injection> all, Span span) {
        this.span = span.width();
        injections = all.size();
        allLines = all.stream().mapToInt(each -> each.lines().size()).sum();
        int stride = allLines / MAX_LINES + 1;
        List<Injection> chosen = IntStream.range(0, all.size())
                .filter(i -> i % stride == 0)
                .mapToObj(all::get)
                .sorted(Comparator.comparingInt(each -> -each.lines().size()))
                .toList();
        List<KeptLine> some =
                chosen.stream().flatMap(each -> each.lines().stream()).toList();
        boolean anyTone = some.stream().anyMatch(KeptLine::isTone);
        ionPower = RingLines.median(
                some.stream().filter(line -> line.isTone() || !anyTone).mapToDouble(KeptLine::power));
        for (int count = 1; count < 4 * chosen.size(); count *= 2) {
            align(chosen.subList(0, Math.min(count, chosen.size())));
        }
        // Where most lines are of species that came again, a line that came once is probably false.
        if (2 * loneLines() < lines.size()) {
            peaks = peaks.stream().filter(peak -> peak.count() > 1).toList();
        }
    }

    private void align(List<Injection> injections) {
        // A peak that only an injection's own line has made must not hold it where it was.
        Mixture template = mixture(
                peaks.stream()
                        .map(peak -> Species.stranger(
                                peak.mean(),
                                Math.sqrt(Math.pow(peak.width(), 2)
                                        + LEAST_WIDTH * LEAST_WIDTH
                                        + LONE_WIDTH * LONE_WIDTH / peak.count()),
                                peak.count() - 0.5))
                        .toList(),
                loneLines());
        List<Field.Shift> shifts = new ArrayList<>();
        List<KeptLine> aligned = new ArrayList<>();
        for (Injection injection : injections) {
            Field field = new Field(injection, template, spread);
            shifts.add(field.best());
            IntStream.range(0, injection.lines().size())
                    .forEach(line -> aligned.add(injection.lines().get(line).at(field.place(line))));
        }
        // The peaks lie where the middle injection has them, since that is where the user expects the reference.
        double middle = RingLines.median(shifts.stream().mapToDouble(Field.Shift::value));
        Field.Spread found = Field.Spread.of(shifts);
        spread = new Field.Spread(found.mean() - middle, found.variance(), found.farShare());
        lines = aligned.stream()
                .map(line -> line.at(line.place() + middle))
                .sorted(Comparator.comparingDouble(KeptLine::place))
                .toList();
        double[] ones = new double[lines.size()];
        Arrays.fill(ones, 1);
        peaks = Peak.of(lines.stream().mapToDouble(KeptLine::place).toArray(), ones).stream()
                .sorted(Comparator.comparingDouble(peak -> -peak.count()))
                .limit(MAX_PEAKS)
                .sorted(Comparator.comparingDouble(Peak::mean))
                .toList();
    }

    /** As many lines are still to come from new species as have come once so far (Good, 1953). */
    private double loneLines() {
        return (double) peaks.stream().filter(peak -> peak.count() == 1).count();
    }

    /** Takes the number of lines that are known to be of none of the species. */
    Mixture mixture(List<Species> species, double others) {
        double count = species.stream().mapToDouble(Species::count).sum();
        return new Mixture(species, (1 + others + BACKGROUND_SHARE * count) / span, Shape.NORMAL, ionPower);
    }

    Field.Spread spread() {
        return spread;
    }

    /** Returns them by rising mean. */
    List<Peak> peaks() {
        return peaks;
    }

    private List<KeptLine> lines(Peak peak) {
        return lines.subList(peak.from(), peak.to());
    }

    /** Returns a peak's rms spread of centroids, or that of the others if it has too few lines to show it. */
    private double scatter(Peak peak) {
        double usual = RingLines.median(
                peaks.stream().filter(other -> other.count() >= MIN_FOR_WIDTH).mapToDouble(Peak::width));
        double error = RingLines.median(lines(peak).stream().mapToDouble(line -> Math.sqrt(line.variance())));
        return Math.max(error, peak.count() >= MIN_FOR_WIDTH ? peak.width() : Math.max(usual, peak.width()));
    }

    /** Returns the rms spread of a peak's ions: that of the centroids, and that within the lines. */
    double width(Peak peak) {
        return Math.hypot(scatter(peak), RingLines.median(lines(peak).stream().mapToDouble(KeptLine::width)));
    }

    Species stranger(Peak peak) {
        return Species.stranger(peak.mean(), width(peak), peak.count() * allLines / lines.size());
    }

    /** Returns a peak as a line of many ions. */
    Line line(Peak peak) {
        boolean hasWidth = peak.count() >= MIN_FOR_WIDTH || lines(peak).stream().noneMatch(KeptLine::isTone);
        return KeptLine.line(
                peak.mean(),
                scatter(peak) / Math.sqrt(peak.count()),
                hasWidth ? width(peak) : 0,
                lines(peak).stream().mapToDouble(KeptLine::power).sum());
    }

    /**
     * Returns the share of the lines that are far narrower than their peak, as single ions are. It takes several
     * injections to tell them from close species, which come again at the same places.
     */
    double narrowShare() {
        if (injections < MIN_FOR_WIDTH) {
            return 0;
        }
        return (double) peaks.stream()
                        .filter(peak -> peak.count() >= MIN_FOR_WIDTH)
                        .flatMap(peak -> lines(peak).stream()
                                .filter(line -> 4 * (line.variance() + line.width() * line.width())
                                        < peak.width() * peak.width()))
                        .count()
                / lines.size();
    }
}
