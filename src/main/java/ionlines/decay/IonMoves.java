package ionlines.decay;

import ionlines.decay.PathScan.Proposal;
import ionlines.decay.Shape.Feature;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Tries other accounts of a few overlapping ions, and keeps the one with the best score. For one fit. */
final class IonMoves {
    /** More lines than this, all overlapping, are for diagonalization to read. */
    static final int MAX_SHAPES = 8;

    private static final int REBUILD_STEPS = 3;
    private static final int MERGE_STEPS = 4;

    /** What is left along a path is looked at in so many blocks. */
    static final int LEFT_BLOCKS = 12;

    /** The phase is read in so many blocks, if each has so many nats. */
    private static final int PHASE_BLOCKS = 40;

    private static final double BLOCK_NATS = 2.5;

    /** The scans work on a grid, and may lose so much of what a proposal explains. */
    private static final double GRID_LOSS = 0.12;

    /** Ions that come this near to each other can be mistaken for each other. */
    private static final double TOUCH_BINS = 2;

    /** Events that are so close in time may be one. */
    static final double SAME_TIME = 0.15;

    private static final List<Feature> SMOOTH = List.of(Feature.DRIFT, Feature.DECAY, Feature.DEPHASING, Feature.BEND);

    private final WindowFit start;
    private final Prices prices;
    private final double surcharge;
    private WindowFit best;

    /**
     * Starts from a fit.
     *
     * @param surcharge the factor on all but one further line that drifts, while lines beside it are still unexplained
     */
    IonMoves(WindowFit start, Prices prices, double surcharge) {
        this.surcharge = surcharge;
        this.start = start;
        this.prices = prices;
        best = start;
    }

    /** Returns the best account so far, without what it has made needless. */
    WindowFit best() {
        return new Pruning(prices).pruned(best);
    }

    /** Tells whether the best account so far leaves only noise under its lines. */
    boolean isDone() {
        return best.size() > 0 && best.leavesNoiseUnderAll();
    }

    /** Returns those proposals that may prove the best, with the likeliest first. */
    static List<Proposal> likely(List<Proposal> proposals, Prices prices) {
        List<Proposal> ranked = new ArrayList<>(proposals);
        ranked.sort(Comparator.comparingDouble(proposal -> prices.of(proposal.shapes()) - proposal.nats()));
        Proposal first = ranked.get(0);
        double least = (1 - GRID_LOSS) * first.nats() - prices.of(first.shapes());
        ranked.removeIf(proposal -> proposal.nats() - prices.of(proposal.shapes()) < least);
        return ranked;
    }

    /** Tries proposals in the place of some lines. Once only noise is left, no dearer account can win. */
    void replace(List<Integer> removed, List<Proposal> proposals) {
        for (Proposal proposal : likely(proposals, prices)) {
            List<Shape> shapes = changed(removed, proposal.shapes());
            if (best == start || !isDone() || prices.of(shapes) < prices.of(best.shapes())) {
                consider(shapes);
            }
        }
    }

    /** Tries all that may be wrong with the lines that touch a stretch, until one account leaves only noise. */
    void revise(Reach reach) {
        List<Integer> touched = IntStream.range(0, start.size())
                .filter(j -> start.shape(j).reach().widened(TOUCH_BINS).meets(reach))
                .boxed()
                .toList();
        touched.forEach(this::loosen);
        touched.forEach(this::unswap);
        for (int j : touched) {
            if (!isDone()) {
                retrace(j);
            }
        }
    }

    /** Returns the lines in groups, each with those that touch it, or touch those. */
    List<List<Integer>> knots() {
        List<List<Integer>> knots = new ArrayList<>();
        for (int j = 0; j < start.size(); j++) {
            List<Integer> knot = knot(j);
            if (Collections.min(knot) == j) {
                knots.add(knot);
            }
        }
        return knots;
    }

    private List<Integer> knot(int j) {
        List<Integer> knot = new ArrayList<>(List.of(j));
        for (int next = 0; next < knot.size(); next++) {
            Reach reach = start.shape(knot.get(next)).reach().widened(TOUCH_BINS);
            for (int i = 0; i < start.size(); i++) {
                if (!knot.contains(i) && reach.meets(start.shape(i).reach())) {
                    knot.add(i);
                }
            }
        }
        return knot;
    }

    /** Tries what a line may lack, unless what is left along its path is too little to pay for any of it. */
    void refine(int j) {
        Shape shape = start.shape(j);
        Oscillation line = start.oscillation(j);
        double[] left = new PathScan(start.window(), start.residual()).along(shape, LEFT_BLOCKS);
        double falling = 0;
        double norm = 0;
        for (int b = 0; b < LEFT_BLOCKS; b++) {
            double early = (LEFT_BLOCKS - 1) / 2.0 - b;
            falling += early * (left[2 * b] * line.re() + left[2 * b + 1] * line.im()) / start.amplitude(j);
            norm += early * early;
        }
        if (Matrices.dot(left, left) / 2 > LEFT_BLOCKS + Prices.DRIFT_NATS / 3) {
            loosen(j);
            addEvent(j);
            followPhase(j);
        } else if (!shape.damped() && falling > Math.sqrt(Prices.DECAY_NATS * norm)) {
            consider(changed(List.of(j), List.of(shape.loosened(Feature.DECAY))));
        } else if (shape.path().jumps().size() + shape.path().bends().size() > 0 && start.size() == 1) {
            // A bend and a jump can stand for each other.
            followPhase(j);
        }
    }

    /** Tries each feature that a fit can find by itself. */
    private void loosen(int j) {
        Shape shape = start.shape(j);
        for (Feature feature : SMOOTH) {
            boolean possible = feature == Feature.BEND
                    ? shape.moves() && shape.path().bends().size() < PhaseTrace.MAX_BENDS
                    : !shape.has(feature);
            if (possible) {
                consider(changed(List.of(j), List.of(shape.loosened(feature))));
            }
        }
        if (shape.has(Feature.END)) {
            double decay = shape.likeDecay();
            consider(changed(List.of(j), List.of(new Shape(shape.path(), false, 0, decay * decay, 1, 0))));
        }
    }

    /** A path can hop from one ion onto its neighbour, whose own path then hops back, or ends. */
    void unswap(int j) {
        Shape shape = start.shape(j);
        for (int i = 0; i < start.size() && shape.has(Feature.JUMP); i++) {
            Shape other = start.shape(i);
            List<Path.Jump> jumps = shape.path().jumps();
            double time = jumps.get(jumps.size() - 1).time();
            if (i != j && Math.abs(other.end() - time) < SAME_TIME) {
                consider(changed(List.of(j, i), List.of(straight(shape).until(other.end()), other.until(shape.end()))));
                consider(changed(List.of(j, i), List.of(straight(shape).until(time), onto(other, time, shape))));
            }
            if (i != j && Math.abs(other.path().nextJump(time - SAME_TIME) - time) < SAME_TIME) {
                consider(changed(List.of(j, i), List.of(straight(shape), straight(other))));
                consider(changed(
                        List.of(j, i),
                        List.of(onto(straight(shape), time, other), onto(straight(other), time, shape))));
            }
        }
    }

    /** Returns a shape that goes on as it was before its last jump. */
    private static Shape straight(Shape shape) {
        List<Path.Jump> jumps = shape.path().jumps();
        return shape.along(shape.path().withJumps(jumps.subList(0, jumps.size() - 1)));
    }

    /** Returns a shape that jumps, at about a time, to where another one is after that. */
    private Shape onto(Shape shape, double time, Shape other) {
        Shape before = shape.until(other.end());
        double middle = (time + other.end()) / 2;
        PathScan scan = new PathScan(start.window(), start.window().data());
        return scan.timed(before, other.path().binAt(middle) - before.path().binAt(middle), false)
                .shapes()
                .get(0);
    }

    /** Looks for a line's path afresh. */
    private void retrace(int j) {
        Shape shape = start.shape(j);
        PathScan scan = new PathScan(start.window(), start.windowOf(List.of(j)).data());
        replace(List.of(j), scan.proposals(scan.table(List.of(guess(shape)))));
        if (!isDone()) {
            addEvent(j);
        }
        if (!isDone()) {
            followPhase(j);
        }
    }

    /** Reads a line's path from its phase. */
    private void followPhase(int j) {
        if (start.nats(j) > BLOCK_NATS * PHASE_BLOCKS && !isDue()) {
            Shape shape = start.shape(j);
            double[] blocks =
                    new PathScan(start.window(), start.windowOf(List.of(j)).data()).along(shape, PHASE_BLOCKS);
            start.window().work().spend(4, 16 * Bins.WINDOW_BINS);
            consider(changed(List.of(j), List.of(new PhaseTrace(shape, blocks, prices).best())));
        }
    }

    /** Looks along a line's path for an end, and for a further jump. */
    void addEvent(int j) {
        Shape shape = start.shape(j);
        PathScan scan = new PathScan(start.window(), start.windowOf(List.of(j)).data());
        List<Proposal> proposals = new ArrayList<>(List.of(scan.ended(shape)));
        if (shape.path().jumps().size() < PhaseTrace.MAX_JUMPS) {
            proposals.add(scan.turned(shape));
            if (shape.has(Feature.END)) {
                proposals.add(scan.turned(shape.until(1)));
            }
        }
        // The scans leave the rest of the path as it is, and a fit gains more than they say.
        double present = scan.nats(shape) + Prices.DECAY_NATS;
        for (Proposal proposal : proposals) {
            if (proposal.nats() > present) {
                consider(changed(List.of(j), proposal.shapes()));
            }
        }
    }

    private static Path guess(Shape shape) {
        return new Path(shape.middleBin() - shape.drift() * shape.end() / 2, shape.drift());
    }

    /** Tries one ion in the place of each knot that is not resolved, since two tones can imitate a decay or a bend. */
    void mergeBlends() {
        for (List<Integer> knot : knots()) {
            if (IonJudge.isBlended(start, knot)) {
                merge(knot);
            }
        }
    }

    private void merge(List<Integer> members) {
        Window alone = start.windowOf(members);
        PathScan scan = new PathScan(alone, alone.data());
        Path path = scan.table(List.of(guess(strongest(members)))).lasting().path();
        WindowFit fit = WindowFit.rough(alone, scan.fading(path).shapes(), Double.POSITIVE_INFINITY);
        for (int steps = 0; steps < MERGE_STEPS && fit.size() == 1; steps++) {
            IonMoves moves = new IonMoves(fit, prices, 1);
            moves.refine(0);
            boolean settled = moves.best == fit;
            fit = moves.best();
            if (settled) {
                break;
            }
        }
        consider(changed(members, fit.shapes()));
    }

    private Shape strongest(List<Integer> members) {
        return start.shape(
                members.stream().max(Comparator.comparingDouble(start::nats)).orElseThrow());
    }

    /** Takes out lines that may have come about by one wrong step, and builds them up again from other first steps. */
    void rebuild(List<Integer> members) {
        Window alone = start.windowOf(members);
        PathScan scan = new PathScan(alone, alone.data());
        List<Path> guesses = List.of(guess(strongest(members)));
        List<Proposal> firsts = new ArrayList<>(scan.proposals(scan.table(guesses)));
        firsts.sort(Comparator.comparingDouble(proposal -> prices.of(proposal.shapes()) - proposal.nats()));
        for (int i = 0; i < firsts.size() && !(best != start && isDone()) && !isDue(); i++) {
            WindowFit fit = WindowFit.rough(alone, firsts.get(i).shapes(), Double.POSITIVE_INFINITY);
            for (int steps = 0; steps < REBUILD_STEPS && !fit.leavesOnlyNoise(); steps++) {
                IonMoves moves = new IonMoves(fit, prices, 1);
                if (fit.size() < Math.min(members.size() + 1, REBUILD_STEPS)) {
                    PathScan rest = new PathScan(alone, fit.residual());
                    moves.replace(List.of(), rest.proposals(rest.table(guesses)));
                }
                for (int j = 0; j < fit.size() && !moves.isDone(); j++) {
                    moves.retrace(j);
                }
                if (moves.best == fit) {
                    break;
                }
                fit = moves.best();
            }
            consider(changed(members, fit.shapes()));
        }
    }

    private List<Shape> changed(List<Integer> removed, List<Shape> added) {
        List<Shape> shapes = new ArrayList<>();
        for (int j = 0; j < start.size(); j++) {
            if (!removed.contains(j)) {
                shapes.add(start.shape(j));
            }
        }
        shapes.addAll(added);
        return shapes;
    }

    private boolean isDue() {
        return start.window().work().isDecisionDue();
    }

    private void consider(List<Shape> shapes) {
        if (shapes.size() <= MAX_SHAPES && !isDue()) {
            WindowFit fit = WindowFit.rough(start.window(), shapes, score(best) - price(shapes));
            best = score(fit) < score(best) ? fit : best;
        }
    }

    private double price(List<Shape> shapes) {
        double plain = Math.min(shapes.size(), start.size() + 1) * (prices.lineNats() + Prices.DRIFT_NATS);
        return prices.of(shapes) + (surcharge - 1) * Math.max(0, prices.of(shapes) - plain);
    }

    /** Lines that make their sum by cancelling can imitate anything, and are seldom ions. */
    private double score(WindowFit fit) {
        List<Integer> all = IntStream.range(0, fit.size()).boxed().toList();
        return fit.cost()
                + price(fit.shapes())
                + prices.lineNats() * Math.max(0, Tangles.cancelling(fit, all) - Tangles.CANCELLING);
    }
}
