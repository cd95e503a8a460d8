package ionlines.pipeline;

import ionlines.model.Flag;
import ionlines.model.StreamInfo;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Ties a live stream's count of samples to UTC, and measures its rate.
 *
 * <p>Each block's arrival, less its end by the sample clock, says when the stream began. Delays only ever make that
 * later, so the earliest answer of the last seconds is taken. The source thread reports arrivals, and any may ask.
 */
final class SampleClock {
    /** A time that is further off than this is set at once, and doubted. Scheduling alone stays well below it. */
    static final double BOUND_S = 0.1;
    /** Less than this is left alone, so that jitter does not move the lists' spacing. */
    private static final double JITTER_S = 0.005;
    /** Ten times what a poor crystal needs. */
    private static final double MAX_SLEW = 1e-3;
    /** Longer than the bursts in which receivers fill a pipe. */
    private static final double WINDOW_S = 2;
    /** What a poor crystal may be off. Between rare shots, an old arrival says that much less. */
    private static final double MAX_DRIFT = 1e-4;

    private static final double SLOT_S = 0.5;
    /** Ten minutes, over which a jitter of 0.1 ms is less than 1 ppm. */
    private static final int SLOTS = 1200;

    private static final double MIN_RATE_SPAN_S = 10;

    /** The computer's clocks. */
    interface Computer {
        long steadyNs();

        Instant utc();

        /** Tells whether UTC is known not to have been set yet. */
        boolean unset();
    }

    /** The time of a sample, and whether it is in doubt. */
    record Stamp(Instant time, boolean doubtful) {}

    static final Computer SYSTEM = new Computer() {
        private final Path timesyncd = Path.of("/run/systemd/timesync");

        @Override
        public long steadyNs() {
            return System.nanoTime();
        }

        @Override
        public Instant utc() {
            return Instant.now();
        }

        @Override
        public boolean unset() {
            return Files.exists(timesyncd) && !Files.exists(timesyncd.resolve("synchronized"));
        }
    };

    private final Computer computer;
    private final long originNs;
    private final double rateHz;
    /** For each slot, its most punctual block: the end by the sample clock, and the stream's start by the steady one. */
    private final double[] endS = new double[SLOTS];

    private final double[] startS = new double[SLOTS];
    private long slots;
    private long slot = -1;
    private double latestS;
    private OptionalDouble madeUpStartS = OptionalDouble.empty();
    private @Nullable Instant start;
    private double stampedS;
    private double doubtfulUntilS = Double.NEGATIVE_INFINITY;
    private long measuredSlots;
    private OptionalDouble rateError = OptionalDouble.empty();

    SampleClock(double rateHz, Computer computer) {
        this.rateHz = rateHz;
        this.computer = computer;
        originNs = computer.steadyNs();
    }

    private double steadyS() {
        return (double) (computer.steadyNs() - originNs) * 1e-9;
    }

    private static double seconds(Instant from, Instant to) {
        Duration between = Duration.between(from, to);
        return (double) between.getSeconds() + between.getNano() * 1e-9;
    }

    /** Hears that the samples up to {@code endIndex} have just come. It allocates nothing after the first call. */
    synchronized void arrived(long endIndex, Supplier<StreamInfo> stream) {
        latestS = endIndex / rateHz;
        if (slots == 0 && stream.get().flags().contains(Flag.SIMULATED)) {
            // Made-up samples belong to the moment for which they were made, however long the making took.
            madeUpStartS =
                    OptionalDouble.of(steadyS() - seconds(stream.get().start().orElseThrow(), computer.utc()));
        }
        double impliedS = madeUpStartS.orElse(steadyS() - latestS);
        boolean fresh = (long) (latestS / SLOT_S) != slot;
        slot = (long) (latestS / SLOT_S);
        slots += fresh ? 1 : 0;
        if (fresh || impliedS < startS[back(0)]) {
            endS[back(0)] = latestS;
            startS[back(0)] = impliedS;
        }
    }

    private int back(int count) {
        return (int) ((slots - 1 - count) % SLOTS);
    }

    private int kept() {
        return (int) Math.min(slots, SLOTS);
    }

    /** Returns the time of a sample that has arrived. Ask for them in order. */
    synchronized Stamp stamp(long index, StreamInfo info) {
        double earliestS = startS[back(0)];
        for (int i = 1; i < kept() && i <= WINDOW_S / SLOT_S; i++) {
            earliestS = Math.min(earliestS, startS[back(i)] + MAX_DRIFT * (latestS - endS[back(i)]));
        }
        Instant measured = computer.utc().minusNanos(Math.round((steadyS() - earliestS) * 1e9));
        double atS = index / rateHz;
        Instant held = start == null ? measured : start;
        double errorS = seconds(held, measured);
        if (Math.abs(errorS) > BOUND_S) {
            held = measured;
            doubtfulUntilS = latestS + WINDOW_S;
        } else if (Math.abs(errorS) > JITTER_S) {
            double stepS = Math.min(Math.abs(errorS), MAX_SLEW * (atS - stampedS));
            held = held.plusNanos(Math.round(Math.copySign(stepS, errorS) * 1e9));
        }
        start = held;
        stampedS = atS;
        double drift = Math.abs(rateError().orElse(0));
        boolean wrongRate = drift > MAX_SLEW && drift * spanS() > BOUND_S;
        return new Stamp(
                info.startingAt(held).timeOf(index).orElseThrow(),
                atS < doubtfulUntilS || wrongRate || computer.unset());
    }

    private double spanS() {
        return slots == 0 ? 0 : endS[back(0)] - endS[back(kept() - 1)];
    }

    /**
     * Returns the measured rate over the nominal one, less one, once there is enough to tell. It is the median over
     * stretches of a quarter of what is kept, of which one outage or late burst can spoil no more than a third.
     */
    synchronized OptionalDouble rateError() {
        if (measuredSlots != slots && kept() >= 4 && spanS() >= MIN_RATE_SPAN_S) {
            measuredSlots = slots;
            int stride = kept() / 4;
            double[] slopes = new double[kept() - stride];
            Arrays.setAll(
                    slopes,
                    i -> (startS[back(i)] - startS[back(i + stride)]) / (endS[back(i)] - endS[back(i + stride)]));
            Arrays.sort(slopes);
            // A burst can bring a whole stretch in no time.
            double steadyPerSampleS = Math.max(1e-6, 1 + slopes[slopes.length / 2]);
            rateError = OptionalDouble.of(1 / steadyPerSampleS - 1);
        }
        return rateError;
    }
}
