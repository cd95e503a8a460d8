package ionlines.stack;

import ionlines.linalg.Matrices;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Aligns a few spectra on each other, where there is no template yet. With few ions no one spectrum has all the lines.
 * So each in turn is aligned on the lines of all the others, never on its own, and with their shifts as its prior.
 */
final class MutualShifts {
    /** The first sweep places the spectra, and the others correct those that were placed on too little. */
    private static final int SWEEPS = 3;
    /** The spectrum that a search starts from may be unlike the rest, so several are tried. */
    private static final int STARTS = 3;

    /** A spectrum, the {@link Template#excess} of its own fitted lines, and how many those are. */
    record Member(Contrast contrast, double[] excess, int lines) {}

    private final StackGrid grid;
    private final List<Member> members;
    private final int reachCells;
    /** Until the spectra are aligned, each line is taken for one ion. */
    private final double perIon;

    /** Takes the spectra by falling strength, and how far two may lie apart. */
    MutualShifts(StackGrid grid, List<Member> members, int reachCells) {
        this.grid = grid;
        this.members = members;
        this.reachCells = reachCells;
        perIon = members.stream()
                        .flatMapToDouble(member -> Arrays.stream(member.excess()))
                        .map(Math::log1p)
                        .sum()
                / Math.max(1, members.stream().mapToInt(Member::lines).sum());
    }

    /** Returns each spectrum's shift in cells; not a number for one that fits at none, or at several. */
    double[] find() {
        int[] starts = IntStream.range(0, members.size())
                .filter(i -> Matrices.max(members.get(i).excess()) > 0)
                .toArray();
        double[] best = unknown();
        double bestNats = Double.NEGATIVE_INFINITY;
        int tries = Math.min(STARTS, starts.length);
        for (int attempt = 0; attempt < tries; attempt++) {
            int start = starts[attempt * starts.length / (tries + 1)];
            double[] shifts = unknown();
            double[] sure = unknown();
            shifts[start] = 0;
            double nats = 0;
            for (int sweep = 0; sweep < SWEEPS; sweep++) {
                nats = sweep(shifts, sure);
            }
            if (nats > bestNats) {
                bestNats = nats;
                best = sure;
                // If none is sure of the others, the start alone makes the template.
                best[start] = Arrays.stream(sure).anyMatch(Double::isFinite) ? sure[start] : 0;
            }
        }
        return best;
    }

    private double[] unknown() {
        return members.stream().mapToDouble(member -> Double.NaN).toArray();
    }

    /** Moves each spectrum to its likeliest shift, copies those that have no rival, and returns the summed gains. */
    private double sweep(double[] shifts, double[] sure) {
        double nats = 0;
        for (int i = 0; i < shifts.length; i++) {
            double[] others = shifts.clone();
            others[i] = Double.NaN;
            if (Arrays.stream(others).anyMatch(Double::isFinite)) {
                Template.Match match = new Template(grid, meanExcess(others), perIon, reachCells)
                        .match(members.get(i).contrast(), ShiftPrior.of(others));
                shifts[i] = match.hasLines() ? match.shiftCells() : Double.NaN;
                sure[i] = match.found() ? match.shiftCells() : Double.NaN;
                nats += Math.max(0, match.nats());
            }
        }
        return nats;
    }

    private double[] meanExcess(double[] shifts) {
        double[] sum = new double[grid.bins()];
        int[] placed = IntStream.range(0, shifts.length)
                .filter(i -> Double.isFinite(shifts[i]))
                .toArray();
        for (int k = 0; k < sum.length; k++) {
            double lever = grid.lever(2 * k) / 2;
            for (int i : placed) {
                sum[k] += Contrast.between(members.get(i).excess(), k + shifts[i] * lever) / placed.length;
            }
        }
        return sum;
    }
}
