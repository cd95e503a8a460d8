package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.PublicData;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A modulated carrier and a large offset, through the whole program. A frame lasts a second, and a bin is 32 Hz. */
class CarrierTest {
    private static final int RATE = 8192;

    /** The samples are the offset, noise of unit variance, and a tone of amplitude 3 with the given phase in turns. */
    private static Invocation analyze(boolean real, double offset, DoubleUnaryOperator turns, String... options) {
        ByteBuffer bytes =
                ByteBuffer.allocate(RATE * (real ? 1 : 2) * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        SplittableRandom random = new SplittableRandom(1);
        for (double n = 0; bytes.hasRemaining(); n++) {
            double rad = 2 * Math.PI * turns.applyAsDouble(n / RATE);
            bytes.putFloat((float) (offset + 3 * Math.cos(rad) + random.nextGaussian()));
            if (!real) {
                bytes.putFloat((float) (3 * Math.sin(rad) + random.nextGaussian()));
            }
        }
        Stream<String> common = Stream.of(
                "analyze",
                "-",
                "-ssource.format=" + (real ? "rf32_le" : "cf32_le"),
                "-ssource.sample-rate=" + RATE,
                "-sspectrum.length=256",
                "-sspectrum.averages=32",
                "-sdetection.false-alarms=1e-4");
        return Invocation.withInput(
                bytes.array(), Stream.concat(common, Stream.of(options)).toArray());
    }

    private static double rippled(double seconds) {
        return 1000 * seconds + 0.04 * Math.sin(2 * Math.PI * 300 * seconds);
    }

    @Test
    void sideBandsNameTheirParentAndGetNoTrack() {
        Invocation run = analyze(false, 0, CarrierTest::rippled, "--format=jsonl");
        assertThat(run.numbers("frequency_hz")).containsExactly(new double[] {700, 1000, 1300}, within(5.0));
        double carrierHz = run.numbers("frequency_hz")[1];
        assertThat(run.numbers("parent_hz")).containsExactly(carrierHz, carrierHz);
        assertThat(run.numbers("track")).hasSize(1);
        List<List<String>> rows = analyze(false, 0, CarrierTest::rippled, "--format=csv")
                .out()
                .lines()
                .map(row -> List.of(row.split(",", -1)))
                .toList();
        int parent = rows.get(0).indexOf("parent_hz");
        assertThat(rows.stream().filter(row -> row.contains("sideband")).map(row -> Double.valueOf(row.get(parent))))
                .containsExactly(carrierHz, carrierHz);
    }

    @Test
    void thatCanBeSwitchedOff() {
        Invocation run = analyze(false, 0, CarrierTest::rippled, "--format=jsonl", "-sanalysis.find-sidebands=false");
        assertThat(run.numbers("track")).hasSize(3);
    }

    @ParameterizedTest
    @CsvSource({
        "true,spectrum.window=hann",
        "true,spectrum.window=kaiser",
        "true,ddc.frequency=1111",
        "false,spectrum.window=hann",
        "false,ddc.frequency=-1111"
    })
    void aLargeOffsetHidesNoLineAndMakesNone(boolean real, String setting) {
        Invocation run = analyze(real, 1e6, seconds -> 1000 * seconds, "--format=jsonl", "-s" + setting);
        assertThat(run.numbers("frequency_hz"))
                .containsExactly(real ? new double[] {1000} : new double[] {0, 1000}, within(1.0));
        assertThat(run.out().contains("spur")).isEqualTo(!real);
        assertThat(run.numbers("power")[0] / (real ? 4.5 : 1e12)).isCloseTo(1, within(0.1));
    }

    @Test
    void realBeamPositionsShowTheirTuneBesideTheirOffset() {
        Invocation run = Invocation.of(
                "analyze", PublicData.file("beam/lhc-positions.npy"), "--format=jsonl", "-ssource.sample-rate=11245.5");
        assertThat(Arrays.stream(run.numbers("frequency_hz")).boxed()).anyMatch(hz -> Math.abs(hz - 3036.2) < 3);
    }
}
