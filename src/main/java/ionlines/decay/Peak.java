package ionlines.decay;

import java.util.List;

/**
 * A line as it is reported, and the oscillations that the fit took to explain it.
 *
 * @param blended the true neighbours that it may be instead, if its window cannot tell; else empty
 * @param departure the share of its energy that the reported form leaves; infinite if it may be no line of its own
 */
record Peak(DampedLine line, List<Oscillation> parts, List<Peak> blended, double departure) {
    Peak(DampedLine line, List<Oscillation> parts) {
        this(line, parts, List.of(), Double.POSITIVE_INFINITY);
    }

    Peak with(DampedLine other) {
        return new Peak(other, parts);
    }

    Peak moved(double bins) {
        return bins == 0
                ? this
                : new Peak(
                        line.movedTo(line.bin() + bins),
                        parts,
                        blended.stream().map(peak -> peak.moved(bins)).toList(),
                        departure);
    }

    /** Returns a single ion as it is in a record that many times as long. */
    Peak stretched(double factor) {
        return new Peak(
                line.stretched(factor),
                parts.stream()
                        .map(part -> new Oscillation(part.shape().stretched(factor), part.re(), part.im()))
                        .toList());
    }
}
