package ionlines.ions;

import ionlines.linalg.Matrices;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Calibrates a list of which no line is known. Each of its strongest lines is tried as each candidate that the {@link
 * Scale} allows there. A quick score ranks these anchors, and the best of them are grown into calibrations that compete.
 */
final class ScaleSearch {
    /** One of so many lines is a candidate's, even if half of the ions are missing from the candidates. */
    private static final int ANCHOR_LINES = 6;

    private static final int SCORED_LINES = 40;
    /** The best scale needs rivals to be judged against. */
    private static final int GROWN_SCALES = 5;
    /** Bounds the work at very high harmonics. */
    private static final int MAX_HARMONICS_EACH_SIDE = 16;

    /** The quick score tries slopes within 2.5 times their doubt, in so many steps to each side. */
    private static final int SLOPE_STEPS = 10;

    private static final double SLOPE_STEP_DOUBTS = 0.25;
    /** It allows for this scatter, and for a bend of so many times x². */
    private static final double SCATTER = 1.5e-6;

    private static final double BEND = 0.0125;
    private static final double STRANGER_SHARE = 0.3;
    /**
     * The best scale must be so many times as likely as chance and all its rivals together. That is more than
     * for a known line, since ions come in families that repeat, and a wrong scale meets more of them than chance would.
     */
    private static final double MIN_ODDS = 10_000;

    private record Scored(Anchor anchor, double score) {}

    private final Identifier settings;
    private final RingLaw law;
    private final List<Line> lines;
    private final int[] strongest;
    private final double[] massesToCharge;

    /** Takes lines by rising frequency. */
    ScaleSearch(Identifier settings, List<Line> lines) {
        this.settings = settings;
        this.lines = lines;
        law = settings.law();
        strongest = IntStream.range(0, lines.size())
                .boxed()
                .sorted(Comparator.<Integer>comparingDouble(
                                line -> -lines.get(line).power())
                        .thenComparingDouble(line -> lines.get(line).frequencySigmaHz()))
                .limit(SCORED_LINES)
                .mapToInt(line -> line)
                .toArray();
        massesToCharge = settings.candidates().stream()
                .mapToDouble(Ion::massToCharge)
                .sorted()
                .toArray();
    }

    /** Returns nothing if no scale stands out. */
    Optional<Assignment> best() {
        List<Anchor> anchors = anchors();
        List<Assignment> grown = new ArrayList<>();
        anchors.stream()
                .map(anchor -> new Scored(anchor, quickScore(anchor)))
                .sorted(Comparator.comparingDouble(scored -> -scored.score()))
                .map(Scored::anchor)
                .takeWhile(anchor -> grown.size() < GROWN_SCALES)
                .forEachOrdered(anchor -> {
                    if (grown.stream().noneMatch(other -> other.calibrated() && other.agreesWith(anchor))) {
                        grown.add(new Assignment(settings, lines, anchor));
                    }
                });
        double tries = Math.max(1, (double) anchors.size() / Math.min(ANCHOR_LINES, lines.size()));
        return grown.stream()
                .filter(scale -> scale.calibrated() && !scale.contradicted())
                .max(Comparator.comparingDouble(Assignment::score))
                .filter(best -> {
                    double against = tries * Math.exp(-best.score());
                    for (Assignment rival : grown) {
                        against += best.agreesWith(rival) ? 0 : Math.exp(rival.score() - best.score());
                    }
                    return against * MIN_ODDS <= 1;
                })
                .map(best -> new Assignment(settings, lines, best.middleAnchor()));
    }

    private List<Anchor> anchors() {
        List<Anchor> anchors = new ArrayList<>();
        for (Ion ion : settings.candidates()) {
            double dueHz = settings.scale().revolutionHz(ion, law);
            for (int k = 0; k < Math.min(ANCHOR_LINES, strongest.length) && settings.mayBeStored(ion, ion); k++) {
                double hertz = lines.get(strongest[k]).frequencyHz();
                long harmonic = Math.round(hertz / dueHz);
                double revolutionHz = hertz / (double) harmonic;
                if (Math.abs(revolutionHz / dueHz - 1) <= settings.scale().window(ion, law)
                        && law.slope(revolutionHz) < 0) {
                    anchors.add(new Anchor(strongest[k], ion, harmonic));
                }
            }
        }
        return anchors;
    }

    /** Returns the log-likelihood over that of chance that the other lines meet candidates, at the best slope. */
    private double quickScore(Anchor anchor) {
        double revolutionHz = lines.get(anchor.line()).frequencyHz() / (double) anchor.harmonic();
        double unit = anchor.ion().massToCharge();
        double slope = law.slope(revolutionHz);
        int stored = firstFrom(unit * (1 + settings.massWindow())) - firstFrom(unit * (1 - settings.massWindow()));
        double[] ratios = new double[2 * SLOPE_STEPS + 1];
        Arrays.setAll(ratios, step -> Math.exp(-Math.pow(SLOPE_STEP_DOUBTS * (step - SLOPE_STEPS), 2) / 2));
        for (int line : strongest) {
            double multiple = lines.get(line).frequencyHz() / revolutionHz;
            long middle = Math.round(multiple);
            long reach = Math.min(MAX_HARMONICS_EACH_SIDE, Math.round(-slope * settings.massWindow() * multiple));
            double[] densities = new double[ratios.length];
            double variance = Math.pow(RingLines.statedSigma(lines.get(line)), 2) + SCATTER * SCATTER;
            for (long harmonic = Math.max(1, middle - reach); harmonic <= middle + reach; harmonic++) {
                addDensities(densities, law.y(multiple / (double) harmonic), variance, slope, unit);
            }
            for (int step = 0; step < ratios.length && line != anchor.line(); step++) {
                ratios[step] *= STRANGER_SHARE + (1 - STRANGER_SHARE) * densities[step] / (stored * multiple);
            }
        }
        return Math.log(Matrices.max(ratios));
    }

    /** Adds, for each slope, the density at y of the candidates' places. */
    private void addDensities(double[] densities, double y, double lineVariance, double slope, double unit) {
        double x = y / slope;
        double stepY = SLOPE_STEP_DOUBTS * law.slopeDoubt() * y;
        double variance = lineVariance + stepY * stepY / 4 + Math.pow(BEND * x * x, 2);
        double reachX = (SLOPE_STEPS * Math.abs(stepY) + 3 * Math.sqrt(variance)) / -slope;
        int end = firstFrom(unit * law.massRatio(x + reachX));
        for (int i = firstFrom(unit * law.massRatio(x - reachX)); i < end; i++) {
            double offset = y - slope * law.x(massesToCharge[i] / unit);
            for (int step = 0; step < densities.length; step++) {
                double rest = offset - (step - SLOPE_STEPS) * stepY;
                densities[step] += rest * rest < 9 * variance ? RingLines.normal(rest, variance) : 0;
            }
        }
    }

    private int firstFrom(double massToCharge) {
        int found = Arrays.binarySearch(massesToCharge, massToCharge);
        return found < 0 ? -found - 1 : found;
    }
}
