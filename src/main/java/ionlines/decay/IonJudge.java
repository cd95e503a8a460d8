package ionlines.decay;

import ionlines.decay.Overtones.Overtone;
import ionlines.decay.Shape.Feature;
import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/** Decides which of some overlapping lines are single ions, and measures them. For one thread. */
final class IonJudge {
    /** Where both find the same to within this, clouds are left to diagonalization, and the rest are ions. */
    private static final double RIVAL_NATS = 3;

    private static final int MAX_POLISHES = 6;

    /** Lines under a misshapen ion that have less than this share of its energy only make up for its misfit. */
    static final double MAKESHIFT_SHARE = 0.1;

    /** An ion whose neighbours enlarge the error of its amplitude by more has no sure share of their sum. */
    private static final double BLEND_FACTOR = 2;

    /** Of so many blocks of noise, one part has so many times the other's energy once in 10 000 times. */
    private static final int WANDER_BLOCKS = 48;

    private static final double WANDER_RATIO = 3;

    private final KnownLines known;
    private final Windows windows;
    private final Prices prices;
    private final Plan plan;
    private final boolean lostOnly;
    private final double zeroBin;
    private final Set<KnownLine> judged = new HashSet<>();

    /** With {@code lostOnly}, no ion is kept that lasts, since the record is the beginning of a longer one. */
    IonJudge(KnownLines known, Windows windows, Plan plan, boolean lostOnly) {
        this.known = known;
        this.windows = windows;
        this.plan = plan;
        this.lostOnly = lostOnly;
        prices = windows.prices().forIons(plan.expectsIons());
        zeroBin = plan.zeroBin(known.bins().length());
    }

    Prices prices() {
        return prices;
    }

    double zeroBin() {
        return zeroBin;
    }

    /** Judges the lines that are new, by rising frequency, so that an ion comes before its overtones. */
    void judgeAll(List<KnownLine> lines) {
        List<KnownLine> rising = new ArrayList<>(lines);
        rising.sort(Comparator.comparingDouble(line -> Math.abs(line.reach().middle() - zeroBin)));
        for (KnownLine line : rising) {
            if (isNew(line) && known.has(line) && !known.work().isSpent(2)) {
                known.work().beginDecision();
                List<KnownLine> group = judge(groupOf(line));
                judged.addAll(group);
                known.work().endDecision(group.stream().anyMatch(ion -> ion.isKept() && !isCloud(ion.shape())));
            }
        }
    }

    /** Lets the lines that have not been kept be judged again, since their neighbours are known by now. */
    void forgetDoubts() {
        judged.removeIf(line -> !line.isKept());
    }

    boolean isNew(KnownLine line) {
        return !judged.contains(line) && mayBeAnIon(line.shape());
    }

    void mark(KnownLine line, boolean asNew) {
        if (asNew) {
            judged.remove(line);
        } else {
            judged.add(line);
        }
    }

    private List<KnownLine> groupOf(KnownLine first) {
        List<KnownLine> group = new ArrayList<>(List.of(first));
        for (int i = 0; i < group.size(); i++) {
            for (KnownLine line : known.meeting(group.get(i).reach().widened(KnownLines.NEAR_BINS))) {
                if (!group.contains(line) && group.size() < IonMoves.MAX_SHAPES) {
                    group.add(line);
                }
            }
        }
        return group;
    }

    /** Fits the lines again, and puts them back as kept or as set aside. Returns them. */
    private List<KnownLine> judge(List<KnownLine> group) {
        Window window = known.window(group.get(0).reach(), group);
        WindowFit fit = polished(window, group.stream().map(KnownLine::shape).toList());
        boolean believed = fit.leavesNoiseUnderAll() || !isCloud(fit);
        if (believed) {
            // Paths can follow noise far better than poles can, so they pay in full.
            fit = NoiseHump.allowedFor(fit, this::polished, prices, 1);
            boolean plain = fit.leavesNoiseUnderAll()
                    && (fit.size() == 1 || fit.shapes().stream().noneMatch(IonJudge::fades));
            believed = plain || beatsDiagonalization(fit, window, group);
        }
        // Overtones are looked for with the ions out of the way.
        List<KnownLine> bare = group.stream().map(known::bared).toList();
        List<KnownLine> lines = believed
                ? measured(fit, bare)
                : fit.oscillations().stream().map(KnownLine::new).toList();
        bare.forEach(known::drop);
        lines.forEach(known::add);
        return lines;
    }

    /** Tells whether most of the energy is in lines that decay where they are, as those of clouds do. */
    static boolean isCloud(WindowFit fit) {
        double balance = 0;
        for (int j = 0; j < fit.size(); j++) {
            balance += isCloud(fit.shape(j)) ? fit.nats(j) : -fit.nats(j);
        }
        return balance > 0;
    }

    static boolean isCloud(Shape shape) {
        return shape.decay() + shape.dephasing() > IonSearch.CLOUD_DECAY
                && !shape.has(Feature.END)
                && shape.peakBin().isPresent();
    }

    static boolean fades(Shape shape) {
        return shape.damped() || shape.has(Feature.DEPHASING);
    }

    boolean mayBeAnIon(Shape shape) {
        return (lostOnly ? shape.has(Feature.END) : shape.moves() || !isCloud(shape)) && isSought(shape);
    }

    private boolean isSought(Shape shape) {
        return plan.covers(shape.middleBin() / known.bins().length());
    }

    /** Tries what is too small to show as a track. */
    private WindowFit polished(Window window, List<Shape> shapes) {
        WindowFit fit = new Pruning(prices).pruned(WindowFit.rough(window, shapes, Double.POSITIVE_INFINITY));
        for (int i = 0; i < MAX_POLISHES && fit.size() > 0; i++) {
            IonMoves moves =
                    new IonMoves(fit, prices, fit.misfitBeside(Reach.of(shapes).widened(KnownLines.NEAR_BINS)));
            for (int j = 0; j < fit.size(); j++) {
                moves.unswap(j);
                moves.refine(j);
            }
            for (List<Integer> knot : moves.knots()) {
                if (i == 0 && isOdd(fit, knot)) {
                    moves.rebuild(knot);
                }
            }
            WindowFit better = moves.best();
            if (prices.score(better) > prices.score(fit) - 1) {
                break;
            }
            fit = better;
        }
        return fit;
    }

    /** Single ions seldom fade, jump twice, or lie by threes, and their charges are alike. */
    private static boolean isOdd(WindowFit fit, List<Integer> knot) {
        List<Shape> shapes = knot.stream().map(fit::shape).toList();
        DoubleSummaryStatistics sizes =
                knot.stream().mapToDouble(fit::amplitude).summaryStatistics();
        boolean plain = knot.size() <= 2
                && fit.leavesNoiseUnderAll()
                && sizes.getMax() < 2 * sizes.getMin()
                && !isBlended(fit, knot)
                && shapes.stream()
                        .noneMatch(shape -> (fades(shape) && knot.size() > 1)
                                || shape.path().jumps().size()
                                                + shape.path().bends().size()
                                        > 1);
        return !plain && shapes.stream().anyMatch(shape -> shape.decay() < IonSearch.CLOUD_DECAY && shape.moves());
    }

    private boolean beatsDiagonalization(WindowFit fit, Window window, List<KnownLine> group) {
        if (fit.shapes().stream().noneMatch(Shape::moves)) {
            return false;
        }
        List<Oscillation> back = group.stream().map(KnownLine::oscillation).toList();
        WindowFit rival = windows.fit(window, first -> known.bins().values(first, window.binCount(), back));
        // What diagonalization has found beside the ions is no merit of its own.
        Reach reach = Reach.of(fit.shapes()).widened(Tangles.GAP_BINS);
        List<Shape> shapes = new ArrayList<>(fit.shapes());
        rival.shapes().stream()
                .filter(shape -> !reach.meets(Reach.of(shape.middleBin())))
                .forEach(shapes::add);
        return score(WindowFit.fixed(fit.window(), shapes)) < score(rival) + (isCloud(fit) ? -RIVAL_NATS : RIVAL_NATS);
    }

    /** The two may differ in what they take for noise, so that is fitted too. */
    private double score(WindowFit fit) {
        Window window = fit.window();
        double logs = 0;
        for (int k = 0; k < window.binCount(); k++) {
            logs += Math.log(fit.cost() * window.noisePower() / (window.weight(k) * window.weight(k)));
        }
        return logs + (plan.expectsIons() ? prices : windows.prices()).of(fit.shapes());
    }

    private List<KnownLine> measured(WindowFit found, List<KnownLine> bare) {
        boolean[] makeshift = makeshifts(found);
        List<Integer> ions = IntStream.range(0, found.size())
                .filter(j -> mayBeAnIon(found.shape(j)) && !makeshift[j])
                .boxed()
                .toList();
        if (ions.isEmpty()) {
            return found.oscillations().stream().map(KnownLine::new).toList();
        }
        // Single ions all drift, and no bend is the last. Errors that took the next term for none would be too small.
        List<Shape> shapes = new ArrayList<>(found.shapes());
        ions.forEach(j ->
                shapes.set(j, shapes.get(j).loosened(shapes.get(j).has(Feature.BEND) ? Feature.BEND : Feature.DRIFT)));
        Overtones model = new Overtones(
                WindowFit.fixed(found.window(), shapes),
                plan.seeksOvertones() ? ions : List.of(),
                known,
                bare,
                prices,
                zeroBin);
        List<Oscillation> unchanged = found.oscillations();
        if (!plan.expectsIons() && ions.stream().noneMatch(j -> found.shape(j).moves() || model.belongTo(j))) {
            return unchanged.stream().map(KnownLine::new).toList();
        }
        Overtones.Joint joint = model.fitted();
        WindowFit fit = model.fundamentals(joint);
        List<Overtone> overtones = model.overtones(joint);
        List<Oscillation> oscillations = fit.oscillations();
        List<KnownLine> measured = new ArrayList<>();
        for (int j = 0; j < fit.size(); j++) {
            if (!ions.contains(j)) {
                measured.add(new KnownLine(oscillations.get(j), List.of(), makeshift[j], List.of()));
                continue;
            }
            List<DampedLine> lines = new ArrayList<>(List.of(line(fit, j, makeshift)));
            List<Oscillation> own = new ArrayList<>();
            for (Overtone overtone : overtones) {
                if (overtone.ion() == j) {
                    own.add(overtone.oscillation());
                    lines.add(lines.get(0).overtone(overtone.oscillation(), overtone.harmonic(), overtone.sigma()));
                }
            }
            measured.add(new KnownLine(oscillations.get(j), own, true, lines));
        }
        return measured;
    }

    /** One weak line that leaves only noise is a neighbour. Several are the terms of a series. */
    private static boolean[] makeshifts(WindowFit fit) {
        boolean[] weak = new boolean[fit.size()];
        int count = 0;
        for (int j = 0; j < fit.size(); j++) {
            for (int i = 0; i < fit.size(); i++) {
                weak[j] |= touch(fit, i, j)
                        && fit.nats(j) < MAKESHIFT_SHARE * fit.nats(i)
                        && fit.shape(i).moves();
            }
            count += weak[j] ? 1 : 0;
        }
        return count > 1 || !fit.leavesNoiseUnderAll() ? weak : new boolean[fit.size()];
    }

    private static boolean touch(WindowFit fit, int i, int j) {
        return fit.shape(i).reach().widened(Tangles.GAP_BINS).meets(fit.shape(j).reach());
    }

    private static DampedLine line(WindowFit fit, int j, boolean[] makeshift) {
        WindowFit.Left left = fit.leftUnder(j);
        // Along its path a wide line is narrow, and a small misfit is not lost among many bins.
        PathScan residual = new PathScan(fit.window(), fit.residual());
        double[] blocks = residual.along(fit.shape(j), IonMoves.LEFT_BLOCKS);
        WindowFit.Left along = new WindowFit.Left(Matrices.dot(blocks, blocks) / 2, IonMoves.LEFT_BLOCKS);
        left = along.isNoise() ? left : along;
        double misfitNats = left.isNoise() ? 0 : left.excessNats();
        for (int i = 0; i < fit.size(); i++) {
            misfitNats += makeshift[i] && touch(fit, j, i) ? fit.nats(i) : 0;
        }
        DampedLine line = fit.line(j, Math.sqrt(1 + misfitNats / Math.max(1, left.bins())));
        // The ions of a cloud each have their own path, so bends only imitate its shape.
        boolean bentCloud = fades(fit.shape(j)) && fit.shape(j).has(Feature.BEND);
        if (misfitNats > 0
                || bentCloud
                || wanders(fit.oscillation(j), residual)
                || NoiseHump.isSharpAt(
                        fit.window(),
                        (int) Math.round(line.middleBin()) - fit.window().firstBin())) {
            return line.flagged(LineFlag.MISFIT);
        }
        return isBlended(fit, j, line) ? line.flagged(LineFlag.BLEND) : line;
    }

    /** Noise is as large in phase with an ion as across it. What a wandering phase leaves is all across. */
    private static boolean wanders(Oscillation ion, PathScan residual) {
        double[] blocks = residual.along(ion.shape(), WANDER_BLOCKS);
        double inPhase = 0;
        double across = 0;
        for (int b = 0; b < blocks.length; b += 2) {
            inPhase += Math.pow(blocks[b] * ion.re() + blocks[b + 1] * ion.im(), 2);
            across += Math.pow(blocks[b + 1] * ion.re() - blocks[b] * ion.im(), 2);
        }
        return across > WANDER_RATIO * inPhase;
    }

    static boolean isBlended(WindowFit fit, List<Integer> knot) {
        return knot.size() > 1 && knot.stream().anyMatch(j -> isBlended(fit, j, fit.line(j, 1)));
    }

    private static boolean isBlended(WindowFit fit, int j, DampedLine line) {
        double aloneSigma = line.amplitude() / Math.sqrt(2 * line.snr()) * (fades(fit.shape(j)) ? 2 : 1);
        return fit.size() > 1 && line.amplitudeSigma() > BLEND_FACTOR * aloneSigma;
    }
}
