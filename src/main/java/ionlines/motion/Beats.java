package ionlines.motion;

import ionlines.dsp.Fft;
import ionlines.dsp.Segments;
import ionlines.dsp.Widths;
import ionlines.linalg.Matrices;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * Tells a carrier's modulation from its neighbours. Two lines beat: the power and the frequency of their sum both swing
 * at their distance. Side bands cancel each other's beats, in the power if the carrier's phase is modulated, and in the
 * frequency if its amplitude is. Each test returns the nats by which a modulation is likelier than a line of its own.
 */
final class Beats {
    /** From this lag on, the window gives a line no beat with itself. */
    static final int LEAST_LAG = 3;

    /** The odds against a modulation. */
    static final double MODULATION_NATS = 5;

    /** The share of a beat's power that may be left, since a resonator's slope turns one modulation into the other. */
    private static final double IMPURITY = 1e-3;
    /** The odds against a line that happens to lie just where a modulation puts its power. */
    static final double COINCIDENCE_NATS = 3;
    /** A side band as strong as its carrier has up to so many more beyond it, and a weaker one fewer by its amplitude. */
    private static final int MOST_ORDERS = 10;
    /** The beats that the window gives a steady line with itself, by lag and in units of its power. */
    private static final double[] WINDOW_BEATS = {1, -2.0 / 3, 1.0 / 6};
    /** The variance in bins² by which the window spreads a beat over the lags. */
    private static final double LAG_VARIANCE = 0.6;

    /** A cell with less than so many times its noise tells nothing of the line. */
    private static final double LEAST_CELL_RATIO = 3;

    static final double SIGMAS = 4;

    private final Segments segments;
    private final double[] power;
    private final double[] floor;
    private final BinRange usable;
    private final BitSet occupied = new BitSet();
    private final int duration;
    private final Fft fft;
    private long binsRead;

    Beats(Segments segments, double[] power, double[] floor, BinRange usable, List<FoundLine> lines) {
        this.segments = segments;
        this.power = power;
        this.floor = floor;
        this.usable = usable;
        for (FoundLine line : lines) {
            BinRange bins = BinRange.around(line.bin(), line.bin(), LEAST_LAG + 2 * line.fwhmBins())
                    .within(usable);
            occupied.set(bins.from(), Math.max(bins.from(), bins.to()));
        }
        duration = (int) Math.round(segments.start(segments.count() - 1)) + 1;
        fft = new Fft(duration);
    }

    /** Returns the signed distance in bins at which a line beats with a carrier. A wide one around it beats nearby. */
    static int lag(FoundLine carrier, FoundLine line) {
        double distance = line.bin() - carrier.bin();
        return (int) Math.round(Math.copySign(Math.hypot(distance, Math.min(sigma(line), LEAST_LAG + 1)), distance));
    }

    private static double sigma(FoundLine line) {
        return line.fwhmBins() / Widths.FWHM_PER_SIGMA;
    }

    /** Returns the work of all tests so far. */
    long binsRead() {
        return binsRead;
    }

    /**
     * Tests whether the carrier's other beats cancel that of a line at {@link #LEAST_LAG} or more.
     *
     * @param first the nearest side band, which may be this line; its size says how many more there can be
     */
    double ofDistant(FoundLine carrier, FoundLine line, FoundLine first) {
        int lag = lag(carrier, line);
        double radius = LEAST_LAG - 1 + carrier.fwhmBins();
        BinRange core = BinRange.around(carrier.bin(), carrier.bin(), Math.min(radius, (Math.abs(lag) - 1) / 2.0));
        Beat own = new Beat(lag, bin -> 1).add(core);
        double distance = line.bin() - carrier.bin();
        double spread = line.fwhmBins() + SIGMAS * line.binSigma() + 1.0 / duration;
        int[] cells = IntStream.range(0, duration)
                .filter(cell -> Math.abs(Math.IEEEremainder((double) cell / duration - distance, 1)) <= spread)
                .toArray();
        int orders = (int) (MOST_ORDERS * Math.sqrt(first.power() / carrier.power()));
        Beat rest = new Beat(lag, bin -> 1);
        BinRange taken = core;
        BinRange band = BinRange.around(carrier.bin(), carrier.bin(), radius + Math.abs(lag));
        double best = Double.NEGATIVE_INFINITY;
        for (int order = 0; order <= orders; order++) {
            if (order > 0) {
                band = grown(band, radius + Math.abs(lag) + order * Math.abs(lag(carrier, first)));
            }
            BinRange pairs = pairs(band, lag);
            rest.add(new BinRange(pairs.from(), taken.from())).add(new BinRange(taken.to(), pairs.to()));
            taken = pairs;
            if (order == 0 && mayBeAmplitude(carrier, line)) {
                best = cancelling(own, rest, cells, 1, 0);
            }
            if (cancelling(own, rest, cells, -1, 0) > Math.max(best, -COINCIDENCE_NATS)) {
                double unrelated = across(carrier, line, band);
                best = Math.max(best, cancelling(own, rest, cells, -1, unrelated) - Math.log(1 + order));
            }
        }
        return best;
    }

    /** Grows around the centroid, for under a deep modulation the strongest line is far from the middle. */
    private BinRange grown(BinRange band, double reach) {
        BinRange bins = band.within(usable);
        double moment = 0;
        for (int k = bins.from(); k < bins.to(); k++) {
            moment += k * power[k];
        }
        double centre = moment / Matrices.sum(power, bins.from(), bins.to());
        return BinRange.around(Math.min(band.from(), centre - reach), Math.max(band.to() - 1, centre + reach), 0);
    }

    /** Returns the nats, if any, that a phase modulation loses because a line beats with its image on the other side. */
    private double across(FoundLine carrier, FoundLine line, BinRange band) {
        int lag = (int) Math.max(1, Math.round(2 * Math.abs(line.bin() - carrier.bin())));
        BinRange least = BinRange.around(carrier.bin(), carrier.bin(), lag + LEAST_LAG - 1);
        double beat = line.power() * line.power() * atLag(0, 2 * sigma(line) * sigma(line));
        return Math.min(0, lacking(band.count() > least.count() ? band : least, lag, bin -> 1, beat, segments.count()));
    }

    /** An amplitude cannot fall under zero. Equal lines in phase are the harmonics of a bunch. */
    private static boolean mayBeAmplitude(FoundLine carrier, FoundLine line) {
        return line.power() < carrier.power() / 4;
    }

    /** Returns the bins of a band whose partners at a lag lie in it too. */
    private static BinRange pairs(BinRange band, int lag) {
        return band.within(band.shifted(-lag));
    }

    /**
     * A modulation makes the rest {@code sign} times the line's own beat. Its rivals are a line with nothing on the other
     * side, one with an unrelated line there, and one that stands on a skirt.
     *
     * @param otherNats what else is known against the second
     */
    private double cancelling(Beat ownBeat, Beat restBeat, int[] cells, int sign, double otherNats) {
        double[] own = ownBeat.cells();
        double[] rest = restBeat.cells();
        double[] sums = new double[duration];
        Arrays.setAll(sums, c -> square(rest[2 * c] - sign * own[2 * c], rest[2 * c + 1] - sign * own[2 * c + 1]));
        // A skirt may have passed for floor, but it cancels.
        double quiet = Arrays.stream(sums).sorted().toArray()[duration / 2] / Math.log(2);
        double overLone = 0;
        double overUnrelated = otherNats;
        double overOnSkirt = 0;
        for (int cell : cells) {
            int at = 2 * cell;
            if (square(own[at], own[at + 1]) < LEAST_CELL_RATIO * ownBeat.noise) {
                continue;
            }
            double share = 1 - ownBeat.noise / square(own[at], own[at + 1]);
            double signal = share * square(own[at], own[at + 1]);
            double left = square(rest[at] - sign * share * own[at], rest[at + 1] - sign * share * own[at + 1]);
            double cost = cost(left, restBeat.noise + share * ownBeat.noise + IMPURITY * signal);
            double whole = square(rest[at], rest[at + 1]);
            overLone += cost(whole, restBeat.noise) - cost;
            overUnrelated += cost(whole, restBeat.noise + signal) - cost;
            overOnSkirt += cost(sums[cell], quiet + signal) - cost(sums[cell], quiet + IMPURITY * signal);
        }
        // Segments that were cut out leave fewer independent values than cells.
        return Math.min(overLone, Math.min(overUnrelated, overOnSkirt) + COINCIDENCE_NATS)
                * segments.count()
                / duration;
    }

    /** Tests whether a band lacks the beats of the carrier with a line that is close to it, or around it. */
    double ofNear(FoundLine carrier, FoundLine line, BinRange band) {
        double distance = Math.abs(line.bin() - carrier.bin());
        double variance = sigma(line) * sigma(line);
        // A beat that is slower than the frame hides in the mean.
        double turnsSquared = square(distance, sigma(line)) * duration * duration;
        double values = segments.count() * Math.min(1, 0.5 + Math.hypot(distance, sigma(line)));
        int first = (int) Math.max(1, Math.round(distance - sigma(line)));
        double phase = 0;
        double amplitude = 0;
        // A wide line beats at many lags, of which the window leaves every other one independent.
        for (int lag = first; lag == first || lag <= Math.min(MOST_ORDERS, distance + 2 * sigma(line)); lag += 2) {
            double beat = carrier.power()
                    * line.power()
                    * (atLag(lag - distance, variance) + atLag(lag + distance, variance))
                    * turnsSquared
                    / (1 + turnsSquared);
            double swing = beat * Math.min(lag * lag, square(distance, sigma(line))) / 4;
            phase += lacking(band, lag, bin -> 1, beat, values);
            amplitude += lacking(band, lag, bin -> bin - carrier.bin(), swing, values);
        }
        // Within a bin, that beat cannot be told from the one with the carrier.
        if (distance > 1) {
            phase = Math.min(phase, across(carrier, line, band) + MODULATION_NATS);
        }
        return mayBeAmplitude(carrier, line) ? Math.max(phase, amplitude) : phase;
    }

    /** Tests whether a line with a width lacks the beats that noise makes with itself, and so keeps its amplitude. */
    double ofWidth(FoundLine line, BinRange band) {
        double values = Math.min(segments.count(), 1 + 2 * Math.sqrt(Math.PI) * sigma(line) * segments.count());
        double beat = line.power() * line.power() * atLag(1, 2 * sigma(line) * sigma(line)) * (1 - 1 / values);
        return lacking(band, 1, bin -> 1, beat, values / 2);
    }

    /** Tests whether a tone lacks the beats that the floor under it would make, which is then its own skirt. */
    double ofFloor(BinRange band) {
        Beat beat = unsteady(band, 1, bin -> 1);
        return (segments.count() - 1)
                * (cost(beat.power(), beat.noise) - cost(beat.power(), beat.noise / LEAST_CELL_RATIO));
    }

    /** Returns the share of a beat's power that shows at a lag, some distance from it. */
    private static double atLag(double distance, double variance) {
        double whole = LAG_VARIANCE + variance;
        return Math.sqrt(LAG_VARIANCE / whole) * Math.exp(-distance * distance / (2 * whole));
    }

    /** Compares a band's beat at a lag with noise alone, and with noise and the expected beat. */
    private double lacking(BinRange band, int lag, DoubleUnaryOperator weight, double expected, double values) {
        Beat beat = unsteady(band, lag, weight);
        // What is more than either account allows has another cause.
        double left = Math.min(beat.power(), beat.noise + expected);
        return values * (cost(left, beat.noise + expected) - cost(left, beat.noise + IMPURITY * expected));
    }

    /** Returns a band's beat, less that which the window gives a steady line. */
    private Beat unsteady(BinRange band, int lag, DoubleUnaryOperator weight) {
        Beat beat = new Beat(lag, weight).add(pairs(band, lag));
        if (lag < LEAST_LAG) {
            double[] levels = new Beat(0, weight).add(band).values;
            double steady = WINDOW_BEATS[lag] * Matrices.sum(levels, 0, levels.length) / segments.count();
            for (int s = 0; s < segments.count(); s++) {
                beat.values[2 * s] -= steady;
            }
        }
        return beat;
    }

    private static double square(double re, double im) {
        return re * re + im * im;
    }

    /** Returns it for a complex Gaussian value of the given power. */
    private static double cost(double power, double variance) {
        return Math.log(variance) + power / variance;
    }

    /** A sum over bins k of X(k + lag) X*(k) in each segment, and the variance that noise gives it. */
    private final class Beat {
        final double[] values = new double[2 * segments.count()];
        private final int lag;
        /** A function of the middle between the two bins. */
        private final DoubleUnaryOperator weight;

        double noise;

        Beat(int lag, DoubleUnaryOperator weight) {
            this.lag = lag;
            this.weight = weight;
        }

        Beat add(BinRange wanted) {
            BinRange bins = wanted.within(pairs(usable, lag));
            // Between the lines there is only noise to beat with noise.
            int[] taken = IntStream.range(bins.from(), bins.to())
                    .filter(k -> occupied.get(k) || occupied.get(k + lag))
                    .toArray();
            double[] weights = new double[taken.length];
            for (int i = 0; i < taken.length; i++) {
                int k = taken[i];
                weights[i] = weight.applyAsDouble(k + lag / 2.0);
                double lines = Math.max(0, power[k] - floor[k]) * floor[k + lag]
                        + Math.max(0, power[k + lag] - floor[k + lag]) * floor[k];
                noise += Hann.BINS_PER_VALUE * weights[i] * weights[i] * (lines + floor[k] * floor[k + lag]);
            }
            binsRead += taken.length;
            segments.addBeats(taken, weights, lag, values);
            return this;
        }

        double power() {
            return Matrices.dot(values, values) / segments.count();
        }

        /** Returns its transform over the segments, in which a steady beat gathers in one cell. Noise keeps its power. */
        double[] cells() {
            double[] cells = new double[2 * duration];
            for (int s = 0; s < segments.count(); s++) {
                System.arraycopy(values, 2 * s, cells, 2 * (int) Math.round(segments.start(s)), 2);
            }
            fft.forward(cells);
            Matrices.scale(cells, 1 / Math.sqrt(segments.count()));
            return cells;
        }
    }
}
