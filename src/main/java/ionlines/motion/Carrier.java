package ionlines.motion;

import ionlines.dsp.Segments;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.Arrays;
import java.util.List;

/** Reads a modulated carrier from its moments in each segment. It does not fade, so their scatter gives the errors. */
final class Carrier {
    /** A skirt that falls as slowly as 1/f holds about so many times its density and distance beyond that distance. */
    private static final double SKIRT_BEYOND = 4;

    private Carrier() {}

    /** The {@code strangers} are the other lines within the band. With {@code ownsFloor}, a rise of the floor is its skirt. */
    static FoundLine read(
            Segments segments,
            double[] spectrum,
            double[] floor,
            boolean ownsFloor,
            BinRange band,
            FoundLine line,
            List<FoundLine> strangers) {
        double[] ones = new double[band.count()];
        Arrays.fill(ones, 1);
        double[] offsets = new double[band.count()];
        Arrays.setAll(offsets, k -> band.from() + k - line.bin());
        double[] powers = segments.power(band.from(), ones);
        double[] moments = segments.power(band.from(), offsets);
        double lowest = Arrays.stream(
                        floor,
                        Math.max(0, band.from() - 4 * band.count()),
                        Math.min(floor.length, band.to() + 4 * band.count()))
                .min()
                .orElseThrow();
        double[] noise = new double[band.count()];
        Arrays.setAll(noise, k -> ownsFloor ? lowest : floor[band.from() + k]);
        double power = mean(powers) - Matrices.dot(ones, noise);
        double moment = mean(moments) - Matrices.dot(offsets, noise);
        for (FoundLine other : strangers) {
            power -= other.power();
            moment -= other.power() * (other.bin() - line.bin());
        }
        double skirt = Math.max(0, Math.min(spectrum[band.from()], spectrum[band.to() - 1]) - lowest);
        return new FoundLine(
                line.bin() + moment / power,
                error(moments) / power,
                0,
                power,
                Math.hypot(error(powers), SKIRT_BEYOND * skirt * band.count() / 2),
                Arrays.stream(spectrum, band.from(), band.to()).max().orElseThrow(),
                true);
    }

    private static double mean(double[] values) {
        return Matrices.sum(values, 0, values.length) / values.length;
    }

    /** Returns that of their mean. Student's distribution makes it larger for few values. */
    private static double error(double[] values) {
        double mean = mean(values);
        double squares = Arrays.stream(values)
                .map(value -> (value - mean) * (value - mean))
                .sum();
        return Math.sqrt(squares / (values.length - 3) / values.length);
    }
}
