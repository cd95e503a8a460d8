package ionlines.decay;

import ionlines.decay.ChirpTable.Match;
import ionlines.linalg.Matrices;
import java.util.List;
import java.util.Objects;

/** Looks at a window over time, and proposes the ions that would explain most of it. A fit has to judge them. */
final class PathScan {
    private static final int MAX_TABLES = 3;

    /** A jump is first looked for at so many times. */
    private static final int JUMP_TIMES = 12;

    /** A jump is not looked for this near to the start or the end. */
    private static final double EDGE_TIME = 0.02;

    /** A fit finds a smaller decay by itself. */
    private static final double LEAST_DECAY = 0.6;

    /** What a spectrum with whole bins loses, on average, of a stretch that is half as long. */
    private static final double BIN_LOSS = 0.06;

    private static final double SAME_CHARGE = 0.7;
    private static final double SHORT_TIME = 0.25;

    /** One ion or two, and about how many nats they would explain. */
    record Proposal(List<Shape> shapes, double nats) {}

    private final Window window;
    private final double[] bins;
    private final double[] signal;
    private final int samples;

    /** The bins are the window's, or a part of what they hold, in units of the noise. */
    PathScan(Window window, double[] bins) {
        this.window = window;
        this.bins = bins;
        signal = window.patterns().signal(bins);
        samples = signal.length / 2;
    }

    /** Returns the table that has the best stretch, from some straight paths to start at. */
    ChirpTable table(List<Path> guesses) {
        ChirpTable best = null;
        for (Path guess : guesses) {
            ChirpTable table = table(guess);
            for (int i = 1; i < MAX_TABLES && table.isAtItsEdge(); i++) {
                table = table(table.stretch().path());
            }
            boolean better =
                    best == null || table.stretch().nats() > best.stretch().nats() + Prices.DRIFT_NATS / 2;
            best = better ? table : best;
        }
        return Objects.requireNonNull(best);
    }

    private ChirpTable table(Path guess) {
        window.work().spend(2, Bins.WINDOW_BINS * 4);
        return new ChirpTable(seenFrom(guess), guess);
    }

    /** Returns an ion that lasts, one that is lost, one that fades, one that jumps and may then be lost, and a pair. */
    List<Proposal> proposals(ChirpTable table) {
        Match early = table.early();
        Match jumping = table.jumping();
        Path pair = table.pair().path();
        Proposal jumper = timed(Shape.ion(jumping.path(), 1), jumping.apartBins(), false);
        return List.of(
                new Proposal(
                        List.of(Shape.ion(table.lasting().path(), 1)),
                        table.lasting().nats()),
                lost(early),
                fading(
                        early.nats() > table.lasting().nats()
                                ? early.path()
                                : table.lasting().path()),
                jumper,
                ended(jumper.shapes().get(0)),
                new Proposal(
                        List.of(
                                Shape.ion(pair, 1),
                                Shape.ion(pair.from(pair.bin() + table.pair().apartBins()), 1)),
                        table.pair().nats()));
    }

    /** Returns the signal with a path taken out of its phase. */
    private double[] seenFrom(Path path) {
        double[] seen =
                window.patterns().sampled(new Shape(path.from(path.bin() - window.middleBin()), false, 0, 0, 1, 0));
        for (int m = 0; m < seen.length; m += 2) {
            double re = signal[m] * seen[m] + signal[m + 1] * seen[m + 1];
            seen[m + 1] = signal[m + 1] * seen[m] - signal[m] * seen[m + 1];
            seen[m] = re;
        }
        return seen;
    }

    /** Returns what a shape explains if it does not fade. */
    double nats(Shape shape) {
        double[] seen = seenFrom(shape.path());
        int end = Math.max(1, (int) Math.round(shape.end() * samples));
        double re = 0;
        double im = 0;
        for (int m = 0; m < end; m++) {
            re += seen[2 * m];
            im += seen[2 * m + 1];
        }
        return (re * re + im * im) / (2.0 * end * samples);
    }

    /** The window's background takes the first moments, which a scan cannot allow for, and a short ion feels. */
    private Proposal lost(Match early) {
        Proposal lost = ended(Shape.ion(early.path(), 1));
        if (lost.shapes().get(0).end() > SHORT_TIME) {
            return lost;
        }
        WindowFit fit = WindowFit.rough(window.holding(bins), lost.shapes(), Double.POSITIVE_INFINITY);
        return new Proposal(fit.shapes(), Matrices.dot(bins, bins) / 2 - fit.cost());
    }

    /** Returns the signal along a shape's path, in so many blocks over its life, and in units of a block's noise. */
    double[] along(Shape shape, int count) {
        double[] seen = seenFrom(shape.path());
        int end = Math.max(1, (int) (shape.end() * samples));
        double[] blocks = new double[2 * count];
        for (int m = 0; m < end; m++) {
            blocks[2 * (m * count / end)] += seen[2 * m];
            blocks[2 * (m * count / end) + 1] += seen[2 * m + 1];
        }
        Matrices.scale(blocks, Math.sqrt((double) count / end / samples));
        return blocks;
    }

    /** Returns the ion on a path with the decay that suits it best. */
    Proposal fading(Path path) {
        double[] seen = seenFrom(path);
        Proposal best = new Proposal(List.of(Shape.ion(path, 1)), 0);
        for (double decay = LEAST_DECAY; decay < samples / 8.0; decay *= 2) {
            double step = Math.exp(-decay / samples);
            double weight = 1;
            double re = 0;
            double im = 0;
            for (int m = 0; m < samples; m++, weight *= step) {
                re += weight * seen[2 * m];
                im += weight * seen[2 * m + 1];
            }
            Shape shape = new Shape(path, true, decay, 0, 1, 0).loosened(Shape.Feature.DRIFT);
            double nats = (re * re + im * im) / (2 * shape.meanSquare() * samples * samples);
            best = nats > best.nats() ? new Proposal(List.of(shape), nats) : best;
        }
        return best;
    }

    /** Returns the shape with the end that suits it best. */
    Proposal ended(Shape shape) {
        double[] seen = seenFrom(shape.path());
        double re = 0;
        double im = 0;
        double most = 0;
        int last = 0;
        for (int m = 0; m < samples - 1; m++) {
            re += seen[2 * m];
            im += seen[2 * m + 1];
            double nats = (re * re + im * im) / (2.0 * (m + 1) * samples);
            last = nats > most ? m : last;
            most = Math.max(most, nats);
        }
        Shape level = new Shape(shape.path(), false, 0, 0, (last + 0.5) / samples, 0);
        return new Proposal(List.of(level), most);
    }

    /** Returns the shape with the further jump that suits it best, before or after what it has right. */
    Proposal turned(Shape shape) {
        double[] seen = seenFrom(shape.path());
        int end = (int) (shape.end() * samples);
        double most = -1;
        double bestBins = 0;
        boolean bestBefore = false;
        for (int i = 1; i < JUMP_TIMES; i++) {
            double[] before = magnitudes(seen, 0, end * i / JUMP_TIMES);
            double[] after = magnitudes(seen, end * i / JUMP_TIMES, end);
            for (int k = 1; k < samples; k++) {
                // What is there on both sides is another ion.
                double ratio = (double) i / (JUMP_TIMES - i);
                boolean apart = Math.min(k, samples - k) * shape.end() * Math.min(i, JUMP_TIMES - i) > JUMP_TIMES;
                double onward = before[0] + after[k] - (apart ? Math.min(after[k], before[k] / ratio) : 0);
                double backward = after[0] + before[k] - (apart ? Math.min(before[k], after[k] * ratio) : 0);
                if (Math.max(onward, backward) > most) {
                    most = Math.max(onward, backward);
                    bestBefore = backward > onward;
                    bestBins = 2 * k < samples ? k : k - samples;
                }
            }
        }
        return atMost(timed(shape, bestBins, bestBefore), most * most / (2.0 * end * samples));
    }

    /** Returns the ion that goes on from a stretch, or leads up to it, at any frequency that is new then. */
    Proposal joined(Match stretch, boolean late) {
        double[] seen = seenFrom(stretch.path());
        int cut = (int) Math.round(stretch.time() * samples);
        double[] before = magnitudes(seen, 0, cut);
        double[] after = magnitudes(seen, cut, samples);
        int best = 0;
        double most = Double.NEGATIVE_INFINITY;
        for (int k = 1; k < samples; k++) {
            double rise = (after[k] / (samples - cut) - before[k] / cut) * (late ? -1 : 1);
            best = rise > most ? k : best;
            most = Math.max(most, rise);
        }
        // An ion keeps its charge, so a weaker stretch is a part of something else.
        int other = late ? cut : samples - cut;
        double own = (late ? after[0] : before[0]) / (samples - other);
        boolean alike = most > SAME_CHARGE * own - 2 * Math.sqrt((double) samples / other);
        double sum = own * (samples - other) + (alike ? most * other : 0);
        return atMost(
                timed(Shape.ion(stretch.path(), 1), 2 * best < samples ? best : best - samples, late),
                sum * sum / (2.0 * samples * samples));
    }

    /** A jump onto another ion explains much, but only what is new at that time speaks for a jump. */
    private static Proposal atMost(Proposal proposal, double newNats) {
        return new Proposal(proposal.shapes(), Math.min(proposal.nats(), newNats / (1 - BIN_LOSS)));
    }

    private double[] magnitudes(double[] seen, int from, int to) {
        window.work().spend(1, window.binCount() / 4);
        double[] spectrum = new double[seen.length];
        System.arraycopy(seen, 2 * from, spectrum, 2 * from, 2 * (to - from));
        window.patterns().transform(spectrum);
        double[] magnitudes = new double[samples];
        for (int k = 0; k < samples; k++) {
            magnitudes[k] = Math.sqrt(spectrum[2 * k] * spectrum[2 * k] + spectrum[2 * k + 1] * spectrum[2 * k + 1]);
        }
        return magnitudes;
    }

    /**
     * Finds when a shape jumps to a frequency about so many bins away, or from it. The phase must go on unbroken, which
     * it can at one time in each beat of the two, so a fit cannot feel its way there.
     */
    Proposal timed(Shape shape, double apartBins, boolean fromThere) {
        double[] seen = seenFrom(shape.path());
        int end = (int) (shape.end() * samples);
        Proposal best = new Proposal(List.of(shape), 0);
        for (int step = -1; step <= 1; step++) {
            double jumpBins = apartBins + step / 3.0;
            double[] turns = Patterns.click(jumpBins / samples, 1, 0, end);
            // Running sums at the shape's own frequency, and at the other.
            double[][] sums = Matrices.zeros(2, 2 * end + 2);
            for (int m = 0; m < 2 * end; m += 2) {
                sums[0][m + 2] = sums[0][m] + seen[m];
                sums[0][m + 3] = sums[0][m + 1] + seen[m + 1];
                sums[1][m + 2] = sums[1][m] + seen[m] * turns[m] - seen[m + 1] * turns[m + 1];
                sums[1][m + 3] = sums[1][m + 1] + seen[m] * turns[m + 1] + seen[m + 1] * turns[m];
            }
            double most = best.nats();
            int bestSample = -1;
            for (int m = (int) (EDGE_TIME * samples) + 1; m < end - EDGE_TIME * samples; m++) {
                double[] own = part(sums[0], m, !fromThere);
                double[] other = part(sums[1], m, fromThere);
                double re = own[0] + other[0] * turns[2 * m] + other[1] * turns[2 * m + 1];
                double im = own[1] + other[1] * turns[2 * m] - other[0] * turns[2 * m + 1];
                double nats = (re * re + im * im) / (2.0 * end * samples);
                bestSample = nats > most ? m : bestSample;
                most = Math.max(most, nats);
            }
            if (bestSample >= 0) {
                Path path = shape.path()
                        .plus(new Path.Jump((double) bestSample / samples, fromThere ? -jumpBins : jumpBins))
                        .from(shape.bin() + (fromThere ? jumpBins : 0));
                best = new Proposal(List.of(shape.along(path)), most);
            }
        }
        return best;
    }

    private static double[] part(double[] sums, int m, boolean before) {
        return before
                ? new double[] {sums[2 * m], sums[2 * m + 1]}
                : new double[] {sums[sums.length - 2] - sums[2 * m], sums[sums.length - 1] - sums[2 * m + 1]};
    }
}
