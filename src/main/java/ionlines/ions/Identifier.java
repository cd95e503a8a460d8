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
 * @param candidates at least one
 * @param tolerance three standard deviations of the ions' relative scatter about the calibration; if empty, each list
 *     gives its own
 * @param massWindow how far from the middle one's, relatively, a stored ion's mass to charge may be
 */
public record Identifier(List<Ion> candidates, Scale scale, RingLaw law, OptionalDouble tolerance, double massWindow) {
    /** No line lies so many powers of ten from the revolution frequency, and its harmonic could overflow. */
    private static final int MAX_DECADES = 8;

    /** Returns the lines in their order, or nothing if no scale was found for them. */
    public Optional<List<Line>> identify(List<Line> lines) {
        return identify(lines, doubt -> {});
    }

    /** Also says what speaks against the settings, as the end of a sentence that starts with the list. */
    public Optional<List<Line>> identify(List<Line> lines, Consumer<String> doubts) {
        return labelled(lines, names(lines), doubts);
    }

    /** The same, for one who has the {@link #names} of these lines already. */
    public Optional<List<Line>> labelled(List<Line> lines, Optional<Names> outcome, Consumer<String> doubts) {
        if (outcome.isEmpty() && !lines.isEmpty()) {
            doubts.accept(withoutScale() + ", so its ions are not named. If it has enough lines, " + remedy() + ".");
        }
        return outcome.map(names -> {
            if (names.contradicted()) {
                doubts.accept("does not fit the settings; " + remedy() + ".");
            } else {
                names.whyFew().ifPresent(doubts);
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

    /** Says what is the matter with a list for which there are no names. */
    public String withoutScale() {
        return scale instanceof Scale.Reference
                ? "has no line near ions.reference-frequency"
                : "fits no scale within ring.window clearly better than the others";
    }

    /** Says which settings to check if lists do not fit them. */
    public String remedy() {
        return scale instanceof Scale.Reference
                ? "check ions.reference, its frequency, window and harmonic, and the ring's figure"
                : "check ions.candidates, ring.circumference and "
                        + (scale instanceof Scale.Energy ? "ring.energy" : "ring.rigidity");
    }

    /** Tells whether an ion of this ring may have made the line. */
    public boolean mayBeIon(Line line) {
        Ion any = scale instanceof Scale.Reference reference ? reference.ion() : candidates.get(0);
        return Math.abs(Math.log10(line.frequencyHz() / scale.revolutionHz(any, law))) < MAX_DECADES
                && !line.flags().contains(LineFlag.SPUR)
                && !line.isSideband();
    }

    /** Tells whether an ion is within the mass window. That lies around the reference, or else around {@code middle}. */
    public boolean mayBeStored(Ion ion, Ion middle) {
        Ion centre = scale instanceof Scale.Reference reference ? reference.ion() : middle;
        return Math.abs(ion.massToCharge() / centre.massToCharge() - 1) <= massWindow;
    }

    /** Returns the numbers of the lines that ions may have made, by rising frequency. */
    private List<Integer> ofIons(List<Line> lines) {
        return IntStream.range(0, lines.size())
                .filter(i -> mayBeIon(lines.get(i)))
                .boxed()
                .sorted(Comparator.comparingDouble(
                        i -> lines.get(i).throughout().frequencyHz()))
                .toList();
    }

    /** If the reference is missing, or another line was taken for it, the other lines may still give the scale. */
    public Optional<Names> names(List<Line> all) {
        List<Line> lines =
                ofIons(all).stream().map(all::get).map(Line::throughout).toList();
        Optional<Assignment> given = scale instanceof Scale.Reference reference
                ? anchor(lines, reference).map(anchor -> new Assignment(this, lines, anchor))
                : Optional.empty();
        return given.filter(assignment -> assignment.calibrated() && !assignment.contradicted())
                .or(() -> new ScaleSearch(this, lines).best())
                .or(() -> given)
                .map(assignment -> new Names(this, assignment));
    }

    private Optional<Anchor> anchor(List<Line> lines, Scale.Reference reference) {
        List<Line> near = lines.stream()
                .filter(line -> Math.abs(line.frequencyHz() / reference.hertz() - 1) <= reference.window())
                .toList();
        double strongest = near.stream().mapToDouble(Line::power).max().orElse(0);
        return near.stream()
                .filter(line -> line.power() >= strongest / 2)
                .min(Comparator.comparingDouble(line -> Math.abs(line.frequencyHz() - reference.hertz())))
                .filter(line -> law.slope(line.frequencyHz() / (double) reference.harmonic()) < 0)
                .map(line -> new Anchor(lines.indexOf(line), reference.ion(), reference.harmonic()));
    }
}
