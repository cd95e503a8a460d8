package ionlines.decay;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Takes from each pass, over ever shorter beginnings of a record, the lines whose width suits that length. */
final class Harvest {
    /** Of a wider line, a window holds too little that its background could not stand for. */
    private static final double MAX_HALF_WIDTH_BINS = 6;

    /** A little less than the widest of the longer record. What is narrower was seen better there. */
    private static final double MIN_SHORTENED_HALF_WIDTH_BINS = 0.6;

    /** Down to this width, a line may have been taken for a few broad poles there, and so have been passed on. */
    private static final double MIN_PASSED_ON_HALF_WIDTH_BINS = 0.1;

    /** The last pass has no background, and takes any line that lasts for more than a sample. */
    private static final double LAST_HALF_WIDTH_CYCLES = 0.125;

    /** A line that was passed on with its amplitude known this well was no part of a background. */
    private static final double SURE_ERROR = 0.03;

    private static final int SEVERAL_LINES = 4;

    private final Pass whole;
    private final List<DampedLine> lines = new ArrayList<>();
    private final List<DampedLine> tooWide = new ArrayList<>();

    Harvest(Pass whole) {
        this.whole = whole;
    }

    /** Returns the oscillations of the lines that it has taken from the windows, as they are in the pass's own length. */
    List<Oscillation> take(Pass pass) {
        double widest = Math.max(MAX_HALF_WIDTH_BINS, pass.isLast() ? LAST_HALF_WIDTH_CYCLES * pass.length() : 0);
        List<DampedLine> narrower = List.copyOf(lines);
        List<DampedLine> passedOn = List.copyOf(tooWide);
        List<Oscillation> taken = new ArrayList<>();
        double stretch = (double) whole.length() / pass.length();
        for (Peak ion : pass.single()) {
            DampedLine line = ion.line().stretched(stretch);
            line = stretch > 1 ? inNoiseOfWhole(line, pass.thresholdNats()) : line;
            if (line != null && !isLeftover(line, narrower)) {
                lines.add(line);
            }
        }
        for (Peak peak : pass.read()) {
            double halfWidth = peak.line().shape().halfWidthBins();
            DampedLine line = peak.line().stretched(stretch);
            if (halfWidth > widest) {
                tooWide.add(line);
                continue;
            }
            if (pass.length() < whole.length()) {
                boolean due = halfWidth >= MIN_SHORTENED_HALF_WIDTH_BINS
                        || (halfWidth >= MIN_PASSED_ON_HALF_WIDTH_BINS
                                && overlapsAny(line, passedOn)
                                && !overlapsAny(line, narrower));
                line = due ? inNoiseOfWhole(line, pass.thresholdNats()) : null;
            }
            if (line != null && !isLeftover(line, narrower)) {
                lines.add(line);
                taken.addAll(peak.parts());
            }
        }
        return taken;
    }

    /** Returns the lines by rising frequency. */
    List<DampedLine> lines() {
        return lines.stream()
                .sorted(Comparator.comparingDouble(DampedLine::bin))
                .toList();
    }

    boolean hasClouds() {
        return lines.size() >= SEVERAL_LINES && Likeness.mostlyDecay(lines);
    }

    /** Tells whether a pass has plainly seen a line that was too wide for it, where none has been taken. */
    boolean hasLostALine() {
        return tooWide.stream()
                .filter(wide -> wide.amplitudeSigma() < SURE_ERROR * wide.amplitude())
                .anyMatch(wide -> !overlapsAny(wide, lines));
    }

    private static boolean overlapsAny(DampedLine line, List<DampedLine> others) {
        Shape shape = line.shape();
        return others.stream().anyMatch(other -> other.shape().overlaps(shape));
    }

    /**
     * In a short stretch, narrow noise is a line like any other. But it goes on when a broad line has died, so what the
     * whole record has left there is the noise to judge by. Returns null if the line does not stand out from it.
     */
    private @Nullable DampedLine inNoiseOfWhole(DampedLine line, double thresholdNats) {
        Pass.SeenNoise seen = whole.noiseUnder(line.shape());
        double snr = line.power() / seen.power();
        double excess = line.snr() / snr;
        if (excess < 1 + 3 * Math.sqrt(seen.relativeVariance())) {
            return line;
        }
        return snr > thresholdNats * (1 + thresholdNats * seen.relativeVariance() / 2) ? line.inNoise(excess) : null;
    }

    /** A line that follows none of the shapes leaves a low, broad rest when it is taken out. */
    private static boolean isLeftover(DampedLine broad, List<DampedLine> narrower) {
        double halfWidth = broad.shape().halfWidthBins();
        double height = broad.height();
        return narrower.stream()
                .anyMatch(narrow -> Math.abs(broad.bin() - narrow.bin()) < halfWidth
                        && height < 0.2 * narrow.height()
                        && broad.amplitude() < 3 * narrow.amplitude());
    }
}
