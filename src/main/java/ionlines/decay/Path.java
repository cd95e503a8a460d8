package ionlines.decay;

import java.util.ArrayList;
import java.util.List;

/**
 * An ion's frequency over time: bin + drift·t + bends[0]·t² + ..., plus each jump from its time on. The phase goes on
 * unbroken through a jump.
 */
record Path(double bin, double drift, List<Double> bends, List<Jump> jumps) {
    /** A sudden change of frequency, as a collision makes it. */
    record Jump(double time, double bins) {}

    /** A bent path is looked at in so many places to find how far it goes. */
    private static final int STEPS = 16;

    Path(double bin, double drift) {
        this(bin, drift, List.of(), List.of());
    }

    boolean isStraight() {
        return bends.isEmpty() && jumps.isEmpty();
    }

    /** Returns the frequency just after a time. */
    double binAt(double t) {
        double sum = bin + drift * t;
        double power = t;
        for (int i = 0; i < bends.size(); i++) {
            power *= t;
            sum += bends.get(i) * power;
        }
        for (int i = 0; i < jumps.size(); i++) {
            sum += t >= jumps.get(i).time() ? jumps.get(i).bins() : 0;
        }
        return sum;
    }

    double phaseRad(double t) {
        double cycles = (bin + drift * t / 2) * t;
        double power = t * t;
        for (int i = 0; i < bends.size(); i++) {
            power *= t;
            cycles += bends.get(i) * power / (i + 3);
        }
        for (int i = 0; i < jumps.size(); i++) {
            cycles += jumps.get(i).bins() * Math.max(0, t - jumps.get(i).time());
        }
        return 2 * Math.PI * cycles;
    }

    /** Returns the time of the first jump after t, or infinity. */
    double nextJump(double t) {
        double next = Double.POSITIVE_INFINITY;
        for (int i = 0; i < jumps.size(); i++) {
            next = jumps.get(i).time() > t ? Math.min(next, jumps.get(i).time()) : next;
        }
        return next;
    }

    /** Returns the frequencies that it passes until a time. */
    Reach reach(double end) {
        Reach reach = Reach.of(bin).and(Reach.of(binAt(end)));
        for (int i = 1; i < STEPS && !bends.isEmpty(); i++) {
            reach = reach.and(Reach.of(binAt(end * i / STEPS)));
        }
        for (Jump jump : jumps) {
            if (jump.time() < end) {
                double after = binAt(jump.time());
                reach = reach.and(Reach.of(after)).and(Reach.of(after - jump.bins()));
            }
        }
        return reach;
    }

    Path from(double otherBin) {
        return new Path(otherBin, drift, bends, jumps);
    }

    Path drifting(double otherDrift) {
        return new Path(bin, otherDrift, bends, jumps);
    }

    Path withBends(List<Double> others) {
        return new Path(bin, drift, others, jumps);
    }

    Path withJumps(List<Jump> others) {
        return new Path(bin, drift, bends, others);
    }

    Path plus(Jump jump) {
        List<Jump> more = new ArrayList<>(jumps);
        more.add(jump);
        return withJumps(more);
    }

    /** Returns the path with all frequencies multiplied. */
    Path times(double factor) {
        return scaled(factor, 1);
    }

    /** Returns the path as it is in a record that many times as long. */
    Path stretched(double factor) {
        return scaled(factor, factor);
    }

    private Path scaled(double inFrequency, double inTime) {
        List<Double> newBends = new ArrayList<>();
        for (int i = 0; i < bends.size(); i++) {
            newBends.add(bends.get(i) * inFrequency * Math.pow(inTime, i + 2));
        }
        List<Jump> newJumps = new ArrayList<>();
        for (Jump jump : jumps) {
            newJumps.add(new Jump(jump.time() / inTime, jump.bins() * inFrequency));
        }
        return new Path(bin * inFrequency, drift * inFrequency * inTime, newBends, newJumps);
    }
}
