package ionlines.ions;

import ionlines.model.Line;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Names the lines of a list. Each list is calibrated by itself, so drifting magnets do no harm.
 *
 * @param referenceHz roughly where the reference ion's line is
 * @param referenceWindow how far from there it may be, relatively
 * @param tolerance three standard deviations of the ions' relative scatter about the law
 * @param massWindow how far from the reference's, relatively, a stored ion's mass to charge may be
 */
public record Identifier(
        List<Ion> candidates,
        Ion reference,
        double referenceHz,
        long referenceHarmonic,
        double referenceWindow,
        RingLaw law,
        double tolerance,
        double massWindow) {

    /** Returns the lines in their order, or nothing if the reference line is not among them. */
    public Optional<List<Line>> identify(List<Line> lines) {
        List<Line> near = lines.stream()
                .filter(line -> Math.abs(line.frequencyHz() / referenceHz - 1) <= referenceWindow)
                .toList();
        double strongest = near.stream().mapToDouble(Line::power).max().orElse(0);
        return near.stream()
                .filter(line -> line.power() >= strongest / 2)
                .min(Comparator.comparingDouble(line -> Math.abs(line.frequencyHz() - referenceHz)))
                .map(line -> new Assignment(this, lines, lines.indexOf(line)).labelled());
    }
}
