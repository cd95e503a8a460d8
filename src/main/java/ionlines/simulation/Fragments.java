package ionlines.simulation;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/**
 * A made-up crowd of species in an isochronous ring.
 *
 * @param tunedHz the revolution frequency for which the ring is isochronous
 * @param range how far the others lie to either side, as a share of it
 * @param momentumSpread relative standard deviation
 */
public record Fragments(int species, double tunedHz, double range, double momentumSpread) {
    private static final int CHARGE = 30;
    /** Counts are spread evenly in the logarithm between these two. */
    private static final double FEWEST = 3;

    private static final double MOST = 5000;

    /**
     * Away from the tuned frequency, the slip factor grows by 2β² times the relative distance. That factor is near one
     * in the rings that are run this way.
     */
    public List<SimulationSettings.Ion> ions(long seed, double slipFactor) {
        SplittableRandom random = new SplittableRandom(seed);
        return IntStream.rangeClosed(1, species)
                .mapToObj(number -> {
                    double away = range * random.nextDouble(-1, 1);
                    long count = Math.round(FEWEST * Math.pow(MOST / FEWEST, random.nextDouble()));
                    return new SimulationSettings.Ion(
                            "fragment-" + number,
                            tunedHz * (1 + away),
                            CHARGE,
                            count,
                            Math.hypot(slipFactor, away) * momentumSpread,
                            Double.POSITIVE_INFINITY,
                            0,
                            0,
                            false);
                })
                .toList();
    }
}
