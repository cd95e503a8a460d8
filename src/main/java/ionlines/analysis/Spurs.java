package ionlines.analysis;

import ionlines.model.Line;
import ionlines.model.LineFlag;
import java.util.List;

/** Flags the lines that a receiver with I and Q makes by itself. */
public final class Spurs {
    /** The image of the poorest mixer is 20 dB down, and two ions differ by less than this as often as not. */
    private static final double MIRROR_SHARE = 0.03;

    private static final double SIGMAS = 4;

    private Spurs() {}

    /** {@code zeroHz} is the frequency that appears at zero in the source's samples. The lines are by rising frequency. */
    public static List<Line> flagged(List<Line> lines, double zeroHz, double binHz) {
        return flagged(lines, zeroHz, binHz, 0);
    }

    /** An image moves against its line, so taking out the beam's motion smears it over twice {@code motionHz}. */
    public static List<Line> flagged(List<Line> lines, double zeroHz, double binHz, double motionHz) {
        return lines.stream()
                .map(line -> isOffset(line, zeroHz, binHz) || isMirror(line, lines, zeroHz, binHz, motionHz)
                        ? line.flagged(LineFlag.SPUR)
                        : line)
                .toList();
    }

    /** An offset that wanders slowly has a little width, and so has the top of 1/f noise. */
    private static boolean isOffset(Line line, double zeroHz, double binHz) {
        return line.fwhmHz().orElse(0) < 3 * binHz
                && Math.abs(line.frequencyHz() - zeroHz) < Math.max(SIGMAS * line.frequencySigmaHz(), binHz / 10);
    }

    private static boolean isMirror(Line line, List<Line> lines, double zeroHz, double binHz, double motionHz) {
        for (Line strong : lines) {
            if (line.power() < MIRROR_SHARE * strong.power()) {
                // An image is weak, so only its top shows, and its width is known far less well than its centre.
                double widthHz = strong.fwhmHz().orElse(0);
                double reachHz =
                        SIGMAS * (line.frequencySigmaHz() + strong.frequencySigmaHz()) + widthHz / 4 + 2 * motionHz;
                if (Math.abs(line.frequencyHz() + strong.frequencyHz() - 2 * zeroHz) < reachHz
                        && Math.abs(line.fwhmHz().orElse(widthHz) - widthHz) < 2.4 * reachHz + binHz) {
                    return true;
                }
            }
        }
        return false;
    }
}
