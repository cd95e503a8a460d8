package ionlines.analysis;

import ionlines.model.Line;
import java.util.List;

/** Keeps the products of clipping out of line lists. */
final class Distortion {
    private Distortion() {}

    /**
     * Drops the lines that clipping could have made. Cutting a share q off the crests of tones leaves an error of less
     * than q³ times the rail's power, and even a square wave's third harmonic has a ninth of its fundamental's.
     */
    static List<Line> without(List<Line> lines, double clippedShare, double clipLevel) {
        if (clippedShare == 0) {
            return lines;
        }
        double strongest = lines.stream().mapToDouble(Line::power).max().orElse(0);
        double bound = Math.min(0.2 * strongest, Math.pow(clippedShare, 3) * clipLevel * clipLevel);
        return lines.stream().filter(line -> line.power() > bound).toList();
    }
}
