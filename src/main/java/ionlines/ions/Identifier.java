package ionlines.ions;

import ionlines.model.Line;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Names the lines of a list. Each list is calibrated by itself, so drifting magnets do no harm.
 *
 * @param referenceHz roughly where the reference ion's line is
 * @param referenceWindow how far from there it may be, relatively
 * @param tolerance three standard deviations of the ions' relative scatter about the calibration; if empty, each list
 *     gives its own
 * @param massWindow how far from the reference's, relatively, a stored ion's mass to charge may be
 */
public record Identifier(
        List<Ion> candidates,
        Ion reference,
        double referenceHz,
        long referenceHarmonic,
        double referenceWindow,
        RingLaw law,
        OptionalDouble tolerance,
        double massWindow) {
    /** No line of the same ring lies so many powers of ten from the reference, and its harmonic could overflow. */
    private static final int MAX_DECADES = 6;

    /** Returns the lines in their order, or nothing if the reference line is not among them. */
    public Optional<List<Line>> identify(List<Line> lines) {
        return identify(lines, doubt -> {});
    }

    /** Also says what speaks against the settings, as the end of a sentence that starts with the list. */
    public Optional<List<Line>> identify(List<Line> lines, Consumer<String> doubts) {
        Optional<Names> outcome = names(lines);
        if (outcome.isEmpty() && !lines.isEmpty()) {
            doubts.accept("has no line near ions.reference-frequency, so its ions are not named.");
        }
        return outcome.map(names -> {
            if (names.contradicted()) {
                doubts.accept("does not fit the settings; check ions.reference, its harmonic, and the ring's figure.");
            }
            List<Line> labelled =
                    new ArrayList<>(lines.stream().map(Line::unnamed).toList());
            List<Integer> order = ofIons(lines);
            List<Line> found = names.labelled();
            IntStream.range(0, order.size())
                    .forEach(i -> labelled.set(
                            order.get(i),
                            found.get(i).at(lines.get(order.get(i)).frequencyHz())));
            return labelled;
        });
    }

    /** Returns the numbers of the lines that ions may have made, by rising frequency. */
    private List<Integer> ofIons(List<Line> lines) {
        return IntStream.range(0, lines.size())
                .filter(i -> Math.abs(Math.log10(lines.get(i).frequencyHz() / referenceHz)) < MAX_DECADES
                        && !lines.get(i).flags().contains(LineFlag.SPUR)
                        && !lines.get(i).isSideband())
                .boxed()
                .sorted(Comparator.comparingDouble(
                        i -> lines.get(i).throughout().frequencyHz()))
                .toList();
    }

    Optional<Names> names(List<Line> all) {
        List<Line> lines =
                ofIons(all).stream().map(all::get).map(Line::throughout).toList();
        List<Line> near = lines.stream()
                .filter(line -> Math.abs(line.frequencyHz() / referenceHz - 1) <= referenceWindow)
                .toList();
        double strongest = near.stream().mapToDouble(Line::power).max().orElse(0);
        return near.stream()
                .filter(line -> line.power() >= strongest / 2)
                .min(Comparator.comparingDouble(line -> Math.abs(line.frequencyHz() - referenceHz)))
                .filter(line -> law.slope(line.frequencyHz() / (double) referenceHarmonic) < 0)
                .map(line -> {
                    RingLines ring = new RingLines(lines, law, line.frequencyHz() / (double) referenceHarmonic);
                    return new Names(this, new Assignment(this, ring, lines.indexOf(line)));
                });
    }
}
