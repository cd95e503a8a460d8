package ionlines.decay;

import java.util.List;

/**
 * A line as it is reported, and the oscillations that the fit took to explain it.
 *
 * @param blended the true neighbours that it may be instead, if its window cannot tell; else empty
 */
record Peak(DampedLine line, List<Oscillation> parts, List<Peak> blended) {
    Peak(DampedLine line, List<Oscillation> parts) {
        this(line, parts, List.of());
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
                        blended.stream().map(peak -> peak.moved(bins)).toList());
    }
}
