package ionlines.decay;

import ionlines.decay.ChirpTable.Match;
import ionlines.decay.PathScan.Proposal;
import ionlines.decay.TrackScan.Mask;
import ionlines.decay.TrackScan.Track;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Explains the strongest track of a spectrum, again and again: by a new line, or by another account of the lines that
 * are known there. For one thread.
 */
final class IonSearch {
    /** A track that has this much less than a line needs is still looked at. Noise gives about one in a record. */
    private static final double TRACK_ALLOWANCE_NATS = 3;

    /** How far away the other side of a jump is looked for. */
    private static final double JUMP_BINS = 220;

    /** A table reaches so far in drift, and a track through a short stretch may have any. */
    private static final double TABLE_DRIFT_BINS = 8;

    /** A line that decays by more is a cloud of ions, or no ion. */
    static final double CLOUD_DECAY = 0.7;

    /** A real cloud is no exact pole, and leaves up to this share of its energy. */
    private static final double CLOUD_MISFIT = 0.05;

    /** The power around a track is that within so many bins. */
    private static final double CLOUD_BINS = 12;

    /** No ion is looked for so near to a multiplet. */
    private static final int MULTIPLET_BINS = 40;

    /** A line that lives for less of the record is too wide for it. */
    private static final double LEAST_LIFE = 0.045;

    /** What explains so many times as much as a single stretch is more than that stretch. */
    private static final double CLEAR_GAIN = 1.08;

    /** So many steps are taken for each stretch of so many bins. */
    private static final int MAX_VISITS = 8;

    private static final double PLACE_BINS = 16;

    /** The harmonics at which a track is first tried as the image of a known ion. */
    private static final int MAX_GUESSED_HARMONIC = 12;

    /** What a track may be: new ions, or the second side of the jump of one that seemed to be lost. */
    private record Options(List<Proposal> proposals, List<KnownLine> lost, Reach stretch) {}

    private final KnownLines known;
    private final Tracks tracks;
    private final Prices prices;
    private final ResidualScan poles;
    private final IonJudge judge;
    private final List<Reach> tooWide = new ArrayList<>();

    /** How often each place has been dealt with, by its bin over {@link #PLACE_BINS}. */
    private final Map<Long, Integer> visits = new HashMap<>();

    private double cloudNats;

    IonSearch(KnownLines known, Tracks tracks, Windows windows, IonJudge judge) {
        this.known = known;
        this.tracks = tracks;
        this.judge = judge;
        prices = judge.prices();
        poles = windows.poleScan();
    }

    /** Returns the stretches in which something has died out too early to be measured on this record. */
    List<Reach> tooWide() {
        return tooWide;
    }

    /** Goes on until there is no track left, and returns false if the work has run out before. */
    boolean explainAll() {
        double leastNats = prices.lineNats() - TRACK_ALLOWANCE_NATS;
        while (!known.work().isSpent(1)) {
            known.takeChanges().forEach(reach -> tracks.changed(reach, leastNats));
            Optional<Track> best = tracks.best(leastNats);
            if (best.isEmpty()) {
                return true;
            }
            // An overtone has the path of its ion, and goes with that.
            List<KnownLine> parents = parents(best.get());
            if (parents.isEmpty()) {
                explain(best.get());
            } else {
                judge.judgeAll(parents);
            }
        }
        return false;
    }

    private void explain(Track track) {
        Window window = known.window(Reach.of(track.loudBin()), List.of());
        Burst burst = Burst.of(window);
        if (burst != Burst.NONE) {
            if (burst == Burst.AT_START) {
                noteTooWide(track);
            }
            tracks.dismiss(track, true);
            return;
        }
        if (visits.merge(Math.round(track.loudBin() / PLACE_BINS), 1, Integer::sum) > MAX_VISITS) {
            tracks.dismiss(track, false);
            return;
        }
        known.work().beginDecision();
        WindowFit pole = pole(window, track);
        if (track.fadingNats() > prices.decayNats() + Prices.DECAY_NATS
                && known.meeting(Reach.of(track.loudBin()).widened(CLOUD_BINS)).stream()
                        .allMatch(IonSearch::isCloud)) {
            explainCloud(track, pole);
            return;
        }
        double poleNats = explained(pole);
        Options options = options(track);
        double ionNats = options.proposals().stream()
                .mapToDouble(proposal -> proposal.nats() * (canFollowACloud(proposal) ? 1 - CLOUD_MISFIT : 1))
                .max()
                .orElseThrow();
        if (IonJudge.isCloud(pole.shape(0))
                && poleNats > Math.max(prices.lineNats(), ionNats + prices.decayNats())
                && known.meeting(pole.shape(0).reach().widened(2)).stream().allMatch(IonSearch::isCloud)) {
            setAside(pole);
            return;
        }
        options.proposals().add(new Proposal(pole.shapes(), poleNats));
        if (!improve(track, options)) {
            tracks.dismiss(track, false);
        }
    }

    /** Clouds depart from their form most at the start, where they are strongest. */
    private void noteTooWide(Track track) {
        if (track.nats() > CLOUD_MISFIT * cloudNats) {
            tooWide.add(Reach.of(track.loudBin()).widened(TrackScan.CORE_BINS));
        }
    }

    private static boolean isCloud(KnownLine line) {
        return IonJudge.isCloud(line.shape());
    }

    private static double explained(WindowFit fit) {
        return Matrices.dot(fit.window().data(), fit.window().data()) / 2 - fit.cost();
    }

    /** A line that stands alone is set aside, so that it hides no ion. A multiplet is for diagonalization to read. */
    private void explainCloud(Track track, WindowFit pole) {
        cloudNats += track.nats();
        WindowFit fit = pole;
        if (!standsAlone(fit) && Math.abs(track.path().drift()) > TABLE_DRIFT_BINS) {
            Window window = known.window(track.path().reach(1), List.of());
            PathScan scan = new PathScan(window, window.data());
            Shape shape = scan.fading(scan.table(List.of(track.path())).early().path())
                    .shapes()
                    .get(0);
            fit = WindowFit.rough(window, List.of(shape), Double.POSITIVE_INFINITY);
        } else if (!standsAlone(fit)) {
            fit = WindowFit.rough(
                    pole.window(), List.of(pole.shape(0).loosened(Shape.Feature.DRIFT)), Double.POSITIVE_INFINITY);
        }
        if (standsAlone(fit) && explained(fit) > prices.lineNats()) {
            setAside(fit);
        } else {
            maskMultiplet(track.loudBin());
            tracks.dismiss(track, false);
        }
    }

    private void maskMultiplet(double bin) {
        tracks.mask(new Mask(new Path(bin, 0), MULTIPLET_BINS, Double.POSITIVE_INFINITY));
    }

    private static boolean standsAlone(WindowFit fit) {
        WindowFit.Left left = fit.leftUnder(0);
        return left.isNoise() || left.excessNats() < CLOUD_MISFIT * explained(fit);
    }

    private void setAside(WindowFit cloud) {
        known.add(new KnownLine(cloud.oscillations().get(0)));
        tracks.mask(new Mask(cloud.shape(0).path(), 0, CLOUD_MISFIT * explained(cloud)));
    }

    private static boolean canFollowACloud(Proposal proposal) {
        return proposal.shapes().size() > 1 || proposal.shapes().get(0).damped();
    }

    private WindowFit pole(Window window, Track track) {
        int at = (int) Math.round(track.loudBin()) - window.firstBin();
        Pole pole = poles.strongest(
                        window.data(), window.firstBin(), Math.max(0, at - 6), Math.min(window.binCount(), at + 7))
                .pole();
        return WindowFit.rough(window, List.of(Shape.of(pole)), Double.POSITIVE_INFINITY);
    }

    /** Returns the lines that have yet to be judged, and of which a track may be an overtone. */
    private List<KnownLine> parents(Track track) {
        List<KnownLine> parents = new ArrayList<>();
        for (int h = 2; h <= MAX_GUESSED_HARMONIC; h++) {
            double bin = judge.zeroBin() + (track.loudBin() - judge.zeroBin()) / h;
            parents.addAll(known.meeting(Reach.of(bin).widened(KnownLines.NEAR_BINS / h)));
        }
        parents.removeIf(line -> !judge.isNew(line));
        return parents;
    }

    private Options options(Track track) {
        Window window = known.window(track.path().reach(1), List.of());
        PathScan scan = new PathScan(window, window.data());
        ChirpTable table = scan.table(
                Math.abs(track.path().drift()) > TABLE_DRIFT_BINS
                        ? List.of(new Path(track.loudBin(), 0), track.path())
                        : List.of(track.path()));
        List<Proposal> proposals = new ArrayList<>(scan.proposals(table));
        Match stretch = table.stretch();
        boolean late = stretch.equals(table.late());
        Reach reach = stretch.path().reach(1).widened(JUMP_BINS);
        if (stretch.nats() > CLEAR_GAIN * table.lasting().nats()
                && proposals.stream()
                        .allMatch(proposal -> proposal.nats() < CLEAR_GAIN * stretch.nats() + Prices.DRIFT_NATS)) {
            Window wide = known.window(reach, List.of());
            Proposal joined = new PathScan(wide, wide.data()).joined(stretch, late);
            if (joined.nats() > CLEAR_GAIN * stretch.nats()) {
                proposals.add(joined);
            }
        }
        List<KnownLine> lost = known.meeting(reach);
        lost.removeIf(line ->
                !late || line.shape().end() == 1 || Math.abs(line.shape().end() - stretch.time()) > IonMoves.SAME_TIME);
        return new Options(proposals, lost, stretch.path().reach(1));
    }

    /** Tries the options beside the lines that are known there, and tells whether the score has improved. */
    private boolean improve(Track track, Options options) {
        List<Proposal> all = options.proposals();
        double mostNats = all.stream()
                .mapToDouble(proposal -> proposal.nats() - prices.of(proposal.shapes()))
                .max()
                .orElseThrow();
        List<Proposal> proposals = IonMoves.likely(all, prices);
        Reach reach = Reach.of(proposals.stream()
                .flatMap(proposal -> proposal.shapes().stream())
                .toList());
        List<KnownLine> members = known.meeting(reach.widened(KnownLines.NEAR_BINS));
        options.lost().stream().filter(line -> !members.contains(line)).forEach(members::add);
        if (members.size() > IonMoves.MAX_SHAPES || (members.isEmpty() && mostNats < -prices.lineNats() / 2)) {
            return false;
        }
        Window window = known.window(reach, members);
        List<Shape> shapes = members.stream().map(KnownLine::shape).toList();
        double before = prices.score(WindowFit.fixed(window, shapes));
        WindowFit start = WindowFit.rough(window, shapes, Double.POSITIVE_INFINITY);
        IonMoves moves =
                new IonMoves(start, prices, start.misfitBeside(options.stretch().widened(KnownLines.NEAR_BINS)));
        moves.replace(List.of(), proposals);
        for (int j = 0; j < shapes.size(); j++) {
            if (shapes.get(j).has(Shape.Feature.END) && !moves.isDone()) {
                moves.addEvent(j);
            }
        }
        moves.revise(Reach.of(track.loudBin()).widened(KnownLines.NEAR_BINS));
        IonMoves simpler = new IonMoves(moves.best(), prices, 1);
        simpler.mergeBlends();
        WindowFit best = simpler.best();
        if (prices.score(best) > before - TRACK_ALLOWANCE_NATS) {
            return false;
        }
        if (best.shapes().stream()
                .anyMatch(shape ->
                        shape.has(Shape.Feature.END) ? shape.end() < LEAST_LIFE : shape.mean() < LEAST_LIFE / 2)) {
            noteTooWide(track);
            return false;
        }
        if (best.size() > 2 && IonJudge.isCloud(best) && !best.leavesNoiseUnderAll()) {
            members.forEach(known::drop);
            best.shapes().stream().filter(IonJudge::isCloud).forEach(cloud -> maskMultiplet(cloud.middleBin()));
            return false;
        }
        known.work()
                .endDecision(best.size() > members.size()
                        && best.shapes().stream().allMatch(shape -> judge.mayBeAnIon(shape) && !IonJudge.fades(shape)));
        members.forEach(known::drop);
        best.oscillations().forEach(line -> known.add(new KnownLine(line)));
        return true;
    }
}
