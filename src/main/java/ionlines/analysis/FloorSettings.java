package ionlines.analysis;

import ionlines.baseline.Baseline;
import ionlines.baseline.Floor;
import ionlines.baseline.NoiseFloor;
import ionlines.baseline.Polyline;
import ionlines.baseline.ShapedFloor;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * How the baseline is found, and where lines are looked for.
 *
 * @param background a spectrum without beam, whose shape then takes the place of the baseline method's
 * @param byProminence whether the candidates in Schottky mode come from the denoised spectrum
 * @param wideLines whether a hump as wide as the floor's is a line, if it has the shape of a beam
 */
public record FloorSettings(
        Baseline baseline, Optional<Polyline> background, boolean byProminence, boolean wideLines, DipChoice dips) {
    public static final FloorSettings DEFAULT =
            new FloorSettings(Baseline.AUTOMATIC, Optional.empty(), false, true, DipChoice.AUTO);

    public FloorSettings with(DipChoice other) {
        return new FloorSettings(baseline, background, byProminence, wideLines, other);
    }

    /** Returns the floor for bins that begin at {@code firstHz}. The receiver has {@code zeroHz} at zero frequency. */
    public Floor.Maker maker(double firstHz, double binHz, double resonanceBins, double zeroHz) {
        if (background.isPresent()) {
            return (power, noise) -> new ShapedFloor(
                    power,
                    noise,
                    IntStream.range(0, power.length)
                            .mapToDouble(k -> backgroundAt(firstHz + k * binHz))
                            .toArray());
        }
        if (baseline.method() == Baseline.Method.BRPLS && baseline.lambda().isEmpty()) {
            return (power, noise) -> new NoiseFloor(power, noise, resonanceBins, (zeroHz - firstHz) / binHz, wideLines);
        }
        return (power, noise) -> ShapedFloor.by(baseline, power, noise);
    }

    /** Beyond its ends the background stays level. */
    double backgroundAt(double x) {
        Polyline curve = background.orElseThrow();
        return curve.at(Math.max(curve.x()[0], Math.min(curve.x()[curve.x().length - 1], x)));
    }
}
