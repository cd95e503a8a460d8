package ionlines.motion;

import ionlines.model.LineFlag;
import ionlines.retrieval.FoundLine;
import ionlines.retrieval.LineFinder;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;

/**
 * What a path's own error leaves of the motion. It gives a strong tone sidebands, which look like a row of tones.
 *
 * @param variance of that error, in bins², which is also what it adds to the variance of a line
 * @param bandwidthBins how fast it changes, and so how far the sidebands reach
 */
record Blur(double variance, double bandwidthBins) {
    /** The error of one frame's path, and the estimate of it, may differ by this factor in variance. */
    private static final double MARGIN = 4;

    private static final double REACH_BANDWIDTHS = 3;
    private static final double LEAST_REACH_BINS = 2;

    /** Joins to each line the weaker ones that this blur can have made of it. They may also be real, so it is flagged. */
    LineFinder.Result joined(LineFinder.Result result) {
        double reach = Math.max(LEAST_REACH_BINS, REACH_BANDWIDTHS * bandwidthBins) + Math.sqrt(MARGIN * variance);
        List<FoundLine> left = new ArrayList<>(result.lines());
        left.sort(Comparator.comparingDouble(line -> -line.power()));
        List<FoundLine> joined = new ArrayList<>();
        while (!left.isEmpty()) {
            FoundLine main = left.remove(0);
            List<FoundLine> group = new ArrayList<>(List.of(main));
            for (FoundLine other : List.copyOf(left)) {
                if (Math.abs(other.bin() - main.bin()) < reach
                        && spread(main, group) + spread(main, List.of(other)) < MARGIN * variance) {
                    group.add(other);
                    left.remove(other);
                }
            }
            joined.add(group.size() == 1 ? main : sum(group));
        }
        return new LineFinder.Result(joined, result.floor(), result.crowded(), result.misfit());
    }

    private static double spread(FoundLine main, List<FoundLine> group) {
        return group.stream()
                .mapToDouble(line -> line.power() / main.power() * Math.pow(line.bin() - main.bin(), 2))
                .sum();
    }

    /** Returns the lines as one, with the width and the height of the first. */
    static FoundLine sum(List<FoundLine> group) {
        FoundLine main = group.get(0);
        double power = group.stream().mapToDouble(FoundLine::power).sum();
        double centre =
                group.stream().mapToDouble(line -> line.power() * line.bin()).sum() / power;
        double powerVariance = 0;
        double centreVariance = 0;
        for (FoundLine line : group) {
            powerVariance += line.powerSigma() * line.powerSigma();
            centreVariance += Math.pow(line.power() * line.binSigma(), 2)
                    + Math.pow((line.bin() - centre) * line.powerSigma(), 2);
        }
        return new FoundLine(
                centre,
                Math.sqrt(centreVariance) / power,
                main.fwhmBins(),
                power,
                Math.sqrt(powerVariance),
                main.peak(),
                main.tone(),
                OptionalDouble.empty(),
                Set.of(LineFlag.BLEND));
    }
}
