package ionlines.masses;

import ionlines.ions.RingLines;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import java.util.Arrays;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.stream.Collectors;

/**
 * What a beam time keeps of each of its millions of lines. Errors and widths are relative.
 *
 * @param place the logarithm of the frequency in hertz
 * @param variance the square of {@code sigma}, with what the flags add
 * @param width rms; zero for a tone
 * @param flags the sum of their bits
 * @param track zero if it has none
 * @param harmonic zero unless another harmonic of the same ion has shown it
 * @param lines how many lines of this ion it stands for
 * @param copies how many resonators have seen this ion, each with a line of its own
 */
record KeptLine(
        double place,
        float sigma,
        float variance,
        float width,
        float power,
        int flags,
        int track,
        int harmonic,
        int lines,
        int copies) {

    static KeptLine of(Line line) {
        double sigma = RingLines.statedSigma(line);
        double width = Math.abs(line.fwhmHz().orElse(0)) / RingLines.FWHM_PER_SIGMA / line.frequencyHz();
        return new KeptLine(
                Math.log(line.frequencyHz()),
                (float) sigma,
                (float) (sigma * sigma + Math.pow(RingLines.flagSigma(line), 2)),
                (float) Math.min(1, width),
                (float) Math.min(1e30, Math.max(1e-30, line.power())),
                line.flags().stream().mapToInt(LineFlag::bit).sum(),
                (int) line.track().orElse(0),
                0,
                1,
                1);
    }

    /** Returns a line with all that naming looks at. */
    static Line line(double place, double sigma, double width, double power) {
        double hertz = Math.exp(place);
        OptionalDouble fwhmHz =
                width > 0 ? OptionalDouble.of(RingLines.FWHM_PER_SIGMA * width * hertz) : OptionalDouble.empty();
        return new Line(hertz, sigma * hertz, fwhmHz, power, 0, 0, "", Map.of());
    }

    Line line() {
        return line(place, sigma, width, power)
                .shaped(
                        OptionalDouble.empty(),
                        Arrays.stream(LineFlag.values())
                                .filter(flag -> (flags & flag.bit()) != 0)
                                .collect(Collectors.toSet()));
    }

    boolean isTone() {
        return width == 0;
    }

    /** Returns the mean with another line of the same ion, which would be at {@code otherPlace} on this one's terms. */
    KeptLine with(KeptLine other, double otherPlace, int provedHarmonic) {
        float share = variance / (variance + other.variance);
        return new KeptLine(
                place + share * (otherPlace - place),
                (float) Math.hypot((1 - share) * sigma, share * other.sigma),
                (1 - share) * variance,
                share < 0.5 ? width : other.width,
                Math.max(power, other.power),
                flags & other.flags,
                track,
                provedHarmonic,
                lines + other.lines,
                copies);
    }

    KeptLine at(double newPlace) {
        return new KeptLine(newPlace, sigma, variance, width, power, flags, track, harmonic, lines, copies);
    }

    KeptLine copied() {
        return new KeptLine(place, sigma, variance, width, power, flags, track, harmonic, lines, copies + 1);
    }
}
