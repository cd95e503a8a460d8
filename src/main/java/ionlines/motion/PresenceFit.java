package ionlines.motion;

import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The likeliest presence of a line. A steady line, one with edges, one that decays and one with both compete by their
 * likelihood, less a penalty for each edge and for a decay.
 *
 * @param nats by which it beats a steady line
 */
record PresenceFit(PowerTrace trace, Presence presence, Level level, double nats) {
    /** The odds against a decay. Noise overcomes them in about one line of two thousand. */
    static final double DECAY_NATS = 6;

    /** A steady line that shows less than this for an edge or a slope could not pay for either. */
    private static final double HINT_NATS = 2.5;

    private static final int ROUNDS = 3;
    /** A power that varies this much, relative to its square, fades as noise does. */
    private static final double FADING = 0.2;

    static PresenceFit of(PowerTrace trace) {
        int[] all = IntStream.range(0, trace.count()).toArray();
        PresenceFit best = new PresenceFit(trace, Presence.STEADY, Level.steady(trace, all), 0);
        if (trace.count() < MovingLines.LEAST_SEGMENTS || !best.hintsAtChange()) {
            return best;
        }
        double steadyCost = best.cost(all);
        int[] run = brightestRun(trace);
        for (boolean decays : new boolean[] {false, true}) {
            PresenceFit rival = search(trace, run, decays, steadyCost);
            best = rival.nats() > best.nats() && !rival.presence().isSteady() ? rival : best;
        }
        return best;
    }

    /** Spares most lines the search: a change shows as a slope, or as too little power at one end of the frame. */
    private boolean hintsAtChange() {
        int count = trace.count();
        double sigma = Math.sqrt(trace.variance(level.signal(), level.flicker(trace)));
        double slope = 0;
        for (int s = 0; s < count; s++) {
            slope += (2 * s + 1.0 - count) / count * trace.powers()[s] / sigma;
        }
        boolean hint = 1.5 * slope * slope / count > HINT_NATS;
        for (int outer : new int[] {0, count - 1}) {
            hint |= trace.powers()[outer] < 1 + level.signal() - Math.sqrt(2 * HINT_NATS) * sigma;
            double nats = 0;
            for (int i = 0; i < count && nats > -2 * HINT_NATS && !hint; i++) {
                int s = Math.abs(outer - i);
                nats += trace.cost(s, level.signal(), level.flicker(trace)) - trace.cost(s, 0, 0);
                hint = nats > HINT_NATS;
            }
        }
        return hint;
    }

    /** Returns the run of segments that stands furthest over the noise, without its ends, which may be partial. */
    private static int[] brightestRun(PowerTrace trace) {
        double[] sums = new double[trace.count() + 1];
        for (int s = 0; s < trace.count(); s++) {
            sums[s + 1] = sums[s] + Math.sqrt(trace.powers()[s]) - Math.sqrt(1 - 0.25 / trace.values());
        }
        int from = 0;
        int to = trace.count();
        for (int round = 0; round < ROUNDS; round++) {
            from = otherEnd(sums, to, -1);
            to = otherEnd(sums, from, 1);
        }
        int trimmed = to - from > 3 ? 1 : 0;
        return IntStream.range(from + trimmed, to - trimmed).toArray();
    }

    private static int otherEnd(double[] sums, int end, int direction) {
        int best = end + direction;
        double highest = Double.NEGATIVE_INFINITY;
        for (int other = best; other >= 0 && other < sums.length; other += direction) {
            double height = direction * (sums[other] - sums[end]) / Math.sqrt(Math.abs(other - end));
            if (height > highest) {
                highest = height;
                best = other;
            }
        }
        return best;
    }

    /** Fits the level and the edges in turn. */
    private static PresenceFit search(PowerTrace trace, int[] run, boolean decays, double steadyCost) {
        int[] filled = run;
        for (int round = 1; ; round++) {
            Level level = decays && filled.length > 2 ? Level.decaying(trace, filled) : Level.steady(trace, filled);
            int inner = run[(run.length - 1) / 2];
            EdgeFit start = EdgeFit.of(trace, level, inner, -1);
            EdgeFit end = EdgeFit.of(trace, level, inner + 1, 1);
            Presence presence = new Presence(start.edge(), end.edge(), level.decay(), level.decaySigma());
            int[] next = presence.filled(trace.starts());
            if (round == ROUNDS || next.length == 0 || Arrays.equals(next, filled)) {
                double gain = (steadyCost - start.cost() - end.cost()) / memory(trace, level, filled);
                return new PresenceFit(trace, presence, level, gain - penalty(presence));
            }
            filled = next;
        }
    }

    static double penalty(Presence presence) {
        return EdgeFit.PENALTY_NATS
                        * (presence.start().stream().count()
                                + presence.end().stream().count())
                + (presence.decay() == 0 ? 0 : DECAY_NATS);
    }

    /** A band narrower than a bin fades for several segments at a time. Returns how many then count as one. */
    private static double memory(PowerTrace trace, Level level, int[] segments) {
        double[] misses = new double[segments.length];
        for (int i = 0; i < misses.length; i++) {
            double expected = level.at(trace.starts()[segments[i]]);
            misses[i] = (trace.powers()[segments[i]] - 1 - expected)
                    / Math.sqrt(trace.variance(expected, level.flicker(trace)));
        }
        double alike = Matrices.dot(misses, 0, misses, 1, misses.length - 1) / (Matrices.dot(misses, misses) + 1e-9);
        alike = Math.max(0, Math.min(0.9, alike));
        return 1 + 2 * alike / (1 - alike) * Math.min(1, level.flicker() / trace.values() / FADING);
    }

    private double cost(int[] segments) {
        double cost = 0;
        for (int s : segments) {
            cost += trace.cost(s, signal(s), level.flicker(trace));
        }
        return cost;
    }

    /** Returns the line's power in a segment that it fills, and zero in any other. */
    double signal(int segment) {
        return presence.fills(trace.starts()[segment]) ? level.at(trace.starts()[segment]) : 0;
    }

    /** Returns a steady line between given edges, which cost nothing. The segments that hold them have no say. */
    PresenceFit between(Presence edges) {
        double[] starts = trace.starts();
        Presence given = new Presence(edges.start(), edges.end(), 0, 0);
        int[] filled = given.filled(starts);
        if (filled.length == 0) {
            return this;
        }
        int[] clear = IntStream.range(0, starts.length)
                .filter(s -> given.fills(starts[s]) || given.between(starts[s], starts[s] + 1) == 0)
                .toArray();
        Level between = Level.steady(trace, filled);
        double steadyCost = new PresenceFit(trace, Presence.STEADY, Level.steady(trace, clear), 0).cost(clear);
        return new PresenceFit(
                trace, given, between, steadyCost - new PresenceFit(trace, given, between, 0).cost(clear));
    }
}
