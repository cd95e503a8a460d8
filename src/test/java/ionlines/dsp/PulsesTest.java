package ionlines.dsp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class PulsesTest {
    private static final int LENGTH = 2048;
    private static final int TONE_BIN = 1300;

    private final SplittableRandom random = new SplittableRandom(1);
    private float[][] samples;

    /** Noise of unit power, and a tone of the same. */
    private void fill(int segments) {
        samples = new float[2][LENGTH * segments];
        for (int n = 0; n < samples[0].length; n++) {
            double rad = 2 * Math.PI * (TONE_BIN - LENGTH / 2.0) * n / LENGTH;
            samples[0][n] = (float) (Math.cos(rad) + random.nextGaussian() * Math.sqrt(0.5));
            samples[1][n] = (float) (Math.sin(rad) + random.nextGaussian() * Math.sqrt(0.5));
        }
    }

    private void ring(int at, double height, double samplesPerE) {
        for (int n = 0; n < 20 * samplesPerE && at + n < samples[0].length; n++) {
            samples[0][at + n] += (float) (height * Math.exp(-n / samplesPerE) * Math.cos(n));
            samples[1][at + n] += (float) (height * Math.exp(-n / samplesPerE) * Math.sin(n));
        }
    }

    private Periodogram frame(Window window) {
        Periodogram frame = new Periodogram(LENGTH, samples[0].length / LENGTH, window);
        frame.add(samples[0], samples[1], 0, samples[0].length);
        return frame;
    }

    private static double tone(double[] power) {
        return Arrays.stream(power, TONE_BIN - 8, TONE_BIN + 9).sum();
    }

    private static void assertPowersAreRight(Periodogram frame, double percent) {
        double[] power = frame.power();
        double tone = tone(power);
        assertThat(tone).isCloseTo(1 + 17.0 / LENGTH, withinPercentage(percent));
        assertThat(Arrays.stream(power).sum() - tone).isCloseTo(1, withinPercentage(percent));
    }

    @ParameterizedTest
    @MethodSource("ionlines.dsp.PeriodogramTest#windows")
    void theSegmentsOfRarePulsesAreDropped(Window window) {
        fill(32);
        ring(5 * LENGTH - 20, 3000, 10);
        ring(20 * LENGTH + 700, 40, 0.05);
        Periodogram frame = frame(window);
        assertThat(Pulses.cutOut(frame, false)).isEqualTo(3 * LENGTH);
        assertThat(frame.averages()).isEqualTo(29);
        assertPowersAreRight(frame, 3);
    }

    @Test
    void pulsesInMostSegmentsAreFadedOutWithThePowersKept() {
        int pulses = 100;
        fill(32);
        for (int i = 0; i < pulses; i++) {
            ring(random.nextInt(samples[0].length), 500, 1.5);
        }
        Periodogram frame = frame(Window.HANN);
        assertThat(Pulses.cutOut(frame, false)).isBetween(8L * pulses, 40L * pulses);
        assertThat(frame.averages()).isEqualTo(32);
        assertPowersAreRight(frame, 4);
    }

    /** Noise alone moves the powers of one segment by 4% rms, so they are compared with its own before the pulse. */
    @Test
    void aPulseInTheOnlySegmentIsFilledWithThePowersKept() {
        for (int trial = 0; trial < 50; trial++) {
            fill(1);
            double[] clean = frame(Window.HANN).power();
            ring(random.nextInt(LENGTH - 60), 500, 1.5);
            Periodogram frame = frame(Window.HANN);
            // It is seen for 7 to 9 samples, and is filled for six times as long, since it rings on under the lines.
            assertThat(Pulses.cutOut(frame, false)).isBetween(8L, 60L);
            double[] power = frame.power();
            assertThat(tone(power)).isCloseTo(tone(clean), withinPercentage(6));
            assertThat(Arrays.stream(power).sum() - tone(power))
                    .isCloseTo(Arrays.stream(clean).sum() - tone(clean), withinPercentage(6));
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {700, LENGTH - 4})
    void aPulseOnAStrongToneSpreadsNeitherThatNorItsOwnTail(int at) {
        fill(2);
        for (int n = 0; n < samples[0].length; n++) {
            samples[0][n] += (float) (100 * Math.cos(0.3 * n));
            samples[1][n] += (float) (100 * Math.sin(0.3 * n));
        }
        double[] clean = frame(Window.HANN).power();
        ring(at, 1500, 8);
        ring(LENGTH + 1000, 1500, 8);
        Periodogram frame = frame(Window.HANN);
        assertThat(Pulses.cutOut(frame, false)).isPositive();
        // Beside the strong tone, and around the pulse's own frequency.
        for (int from : new int[] {1142, TONE_BIN + 10}) {
            assertThat(Arrays.stream(frame.power(), from, from + 150).sum())
                    .isCloseTo(Arrays.stream(clean, from, from + 150).sum(), withinPercentage(30));
        }
    }

    @ParameterizedTest
    @CsvSource({"37.3, 100", "333.7, 100", "333.7, 6", "333.7, 4", "1900, 100"})
    void aBunchedBeamIsLeftAloneButNotAKickerOnIt(double period, double height) {
        fill(32);
        for (double at = 5; at < samples[0].length; at += period) {
            ring((int) at, height, 1);
        }
        assertThat(Pulses.cutOut(frame(Window.HANN), false)).isZero();
        ring(9 * LENGTH + 500, 3000, 3);
        assertThat(Pulses.cutOut(frame(Window.HANN), false)).isEqualTo(LENGTH);
    }

    @Test
    void twoBunchedSpeciesAreLeftAlone() {
        fill(32);
        for (double period : new double[] {211.3, 340.9}) {
            for (double at = 5; at < samples[0].length; at += period) {
                ring((int) at, 100, 1);
            }
        }
        assertThat(Pulses.cutOut(frame(Window.HANN), false)).isZero();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void noiseIsLeftAlone(boolean real) {
        fill(1000);
        if (real) {
            Arrays.fill(samples[1], 0);
        }
        assertThat(Pulses.cutOut(frame(Window.HANN), real)).isZero();
    }

    @Test
    void aBeamThatComesInLateIsNoPulse() {
        fill(32);
        for (int n = 28 * LENGTH; n < samples[0].length; n++) {
            samples[0][n] += (float) (100 * Math.cos(n));
            samples[1][n] += (float) (100 * Math.sin(n));
        }
        Periodogram frame = frame(Window.HANN);
        assertThat(Pulses.cutOut(frame, false)).isZero();
        assertThat(Arrays.stream(frame.power()).sum()).isCloseTo(1252, within(5.0));
    }
}
