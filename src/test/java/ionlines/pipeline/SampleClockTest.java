package ionlines.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.model.StreamInfo;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A stream and a computer with known faults, in simulated time. Blocks come late by a random delay. */
class SampleClockTest {
    private static final double RATE_HZ = 1000;
    private static final int BLOCK = 20;
    private static final int FRAME = 500;
    private static final Instant START = Instant.parse("2026-03-01T00:00:00Z");

    private final StreamInfo info = new StreamInfo(
            RATE_HZ, 0, true, 1, OptionalDouble.empty(), 0, OptionalLong.empty(), Optional.empty(), 1, Set.of());
    private final SplittableRandom random = new SplittableRandom(1);
    /** For each list, the time that it got less the true one. */
    private final List<Double> errorsS = new ArrayList<>();

    private final List<Boolean> doubts = new ArrayList<>();

    private double trueS;
    private double arrivalS;
    private Duration utcError = Duration.ZERO;
    private boolean unset;
    private long index;

    private final SampleClock clock = new SampleClock(RATE_HZ, new SampleClock.Computer() {
        @Override
        public long steadyNs() {
            return Math.round(arrivalS * 1e9);
        }

        @Override
        public Instant utc() {
            return START.plusNanos(steadyNs()).plus(utcError);
        }

        @Override
        public boolean unset() {
            return unset;
        }
    });

    /** Runs for so many frames at {@code speed} times the nominal rate; samples are handed over in bursts. */
    private void run(int frames, double speed, double burstS) {
        errorsS.clear();
        doubts.clear();
        for (int frame = 0; frame < frames; frame++) {
            Instant taken = START.plusNanos(Math.round(trueS * 1e9));
            for (int done = 0; done < FRAME; done += BLOCK) {
                trueS += BLOCK / RATE_HZ / speed;
                index += BLOCK;
                double delayS = random.nextDouble() < 0.001 ? 0.5 : 0.002 * random.nextExponential();
                arrivalS = Math.max(arrivalS, Math.ceil(trueS / burstS - 1e-6) * burstS + delayS);
                clock.arrived(index, () -> info);
            }
            SampleClock.Stamp stamp = clock.stamp(index - FRAME, info);
            errorsS.add((double) Duration.between(taken, stamp.time()).toMillis() / 1000);
            doubts.add(stamp.doubtful());
        }
    }

    @ParameterizedTest
    @ValueSource(doubles = {50, -50, 0})
    void aCrystalIsFollowedForHoursAndMeasured(double ppm) {
        run(20_000, 1 + ppm * 1e-6, 1e-6);
        assertThat(errorsS).allMatch(errorS -> Math.abs(errorS) < 0.01);
        assertThat(doubts).containsOnly(false);
        assertThat(1e6 * clock.rateError().orElseThrow()).isCloseTo(ppm, within(0.5));
    }

    @Test
    void burstsAreNoFault() {
        run(1000, 1, 0.5);
        assertThat(errorsS).allMatch(errorS -> Math.abs(errorS) < 0.02);
        assertThat(doubts).containsOnly(false);
    }

    @Test
    void oneShotThatIsReadOutLateIsNoFault() {
        for (int shot = 1; shot <= 20; shot++) {
            arrivalS = 10.0 * shot + (shot % 3 == 0 ? 0.4 : 0);
            clock.arrived(10_000L * shot, () -> info);
            SampleClock.Stamp stamp = clock.stamp(10_000L * shot, info);
            assertThat(stamp).isEqualTo(new SampleClock.Stamp(START.plusSeconds(10L * shot), false));
        }
    }

    @Test
    void aClockThatIsSetLateIsDoubtedAndThenFollowed() {
        utcError = Duration.ofDays(-3);
        unset = true;
        run(50, 1, 1e-6);
        assertThat(doubts).containsOnly(true);
        utcError = Duration.ZERO;
        unset = false;
        run(50, 1, 1e-6);
        assertThat(errorsS).allMatch(errorS -> Math.abs(errorS) < 0.01);
        assertThat(doubts.get(0)).isTrue();
        assertThat(doubts.subList(6, 50)).containsOnly(false);
        assertThat(clock.rateError().orElseThrow()).isCloseTo(0, within(1e-4));
    }

    @ParameterizedTest
    @CsvSource({"0.5,5", "2,2", "0.99,25"})
    void aStreamAtTheWrongRateStaysInDoubt(double speed, int framesToNotice) {
        run(200, speed, 1e-6);
        assertThat(doubts.subList(framesToNotice, 200)).containsOnly(true);
        assertThat(1 + clock.rateError().orElseThrow()).isCloseTo(speed, within(1e-3));
    }
}
