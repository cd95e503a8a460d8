package ionlines.dsp;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.dsp.ArrivalClock.Messages;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each message has 10 000 samples, which last 10 ms. */
class ArrivalClockTest {
    private static long[] missing(Messages messages, int count, IntToDoubleFunction arrivalS) {
        ArrivalClock clock = new ArrivalClock(1e6, 2);
        return IntStream.range(0, count)
                .mapToLong(i -> clock.missingBefore(10_000, arrivalS.applyAsDouble(i), false, messages))
                .toArray();
    }

    @Test
    void jitterHoldUpsAndASlowCrystalLoseNothing() {
        SplittableRandom random = new SplittableRandom(1);
        double[] lastS = {0};
        long[] missing = missing(Messages.AUTO, 3_000_000, i -> {
            double delayS = i < 3 ? 0 : (i % 1000 == 0 ? 0.5 : 0.009) * random.nextDouble();
            lastS[0] = Math.max(lastS[0], 0.010001 * i + delayS);
            return lastS[0];
        });
        assertThat(IntStream.range(0, missing.length).filter(i -> missing[i] > 0))
                .isEmpty();
    }

    @Test
    void pausesAreFoundFromTheSecondMessageOn() {
        // Two of them are held up, and come with the one after.
        long[] missing = missing(Messages.AUTO, 50, i -> 0.03 * (i == 20 || i == 21 ? 22 : i));
        assertThat(IntStream.range(1, 50).filter(i -> missing[i] == 0)).isEmpty();
        assertThat(missing[10]).isBetween(19_900L, 20_000L);
    }

    @Test
    void theKeyOverrulesTheClockUntilTheLagExceedsTheTimeout() {
        assertThat(missing(Messages.SEPARATE, 3, i -> 0.01 * i)).containsExactly(0, 1, 1);
        long[] slow = missing(Messages.CONTINUOUS, 150, i -> 0.03 * i);
        assertThat(IntStream.range(0, 150).filter(i -> slow[i] > 0)).containsExactly(101);
    }
}
