package ionlines.decay;

import java.util.ArrayList;
import java.util.List;

/**
 * A line that the search for single ions has taken out of the spectrum. Lines are told apart by identity.
 *
 * <p>At first it is only set aside, so that it hides nothing weaker. If it proves to be an ion it is kept, and stays
 * out of the record. The others go back, for diagonalization to read.
 */
final class KnownLine {
    private final Oscillation oscillation;
    private final Reach reach;
    private final List<Oscillation> overtones;
    private final boolean kept;
    private final List<DampedLine> lines;

    /** Makes a line that is set aside. */
    KnownLine(Oscillation oscillation) {
        this(oscillation, List.of(), false, List.of());
    }

    /** The {@code lines} are its own and its overtones', or none if it only makes up for the misfit of a neighbour. */
    KnownLine(Oscillation oscillation, List<Oscillation> overtones, boolean kept, List<DampedLine> lines) {
        this.oscillation = oscillation.until(oscillation.shape().end());
        this.overtones = overtones;
        this.kept = kept;
        this.lines = lines;
        reach = oscillation.shape().reach();
    }

    Oscillation oscillation() {
        return oscillation;
    }

    Shape shape() {
        return oscillation.shape();
    }

    Reach reach() {
        return reach;
    }

    /** Returns its own oscillation, and then those of its overtones. */
    List<Oscillation> parts() {
        List<Oscillation> parts = new ArrayList<>(List.of(oscillation));
        parts.addAll(overtones);
        return parts;
    }

    boolean isKept() {
        return kept;
    }

    List<DampedLine> lines() {
        return lines;
    }

    KnownLine endingAt(double end, double endSigma) {
        return new KnownLine(
                oscillation.until(end),
                overtones.stream().map(overtone -> overtone.until(end)).toList(),
                kept,
                lines.stream().map(line -> line.endingAt(end, endSigma)).toList());
    }
}
