package ionlines.device.fpga;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import ionlines.device.DeviceException;
import ionlines.device.EmulatedCore;
import ionlines.device.link.Link;
import ionlines.device.link.SerialLink;
import ionlines.model.SampleBlock;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sample by sample: the core's counter pattern shows whether each value has kept its index. */
@Timeout(120)
class FpgaStreamTest {
    private static FpgaSettings settings(EmulatedCore core, int decimation, int pattern) {
        return new FpgaSettings(
                () -> new SerialLink(Path.of(core.serial), 3_000_000),
                Optional.empty(),
                true,
                RegisterMap.builtIn(),
                List.of(),
                60e6,
                0,
                decimation,
                0,
                1,
                pattern,
                false,
                1,
                10);
    }

    private static SampleBlock next(FpgaStream stream) {
        SampleBlock block = new SampleBlock(700);
        while (!stream.read(block)) {
            Thread.onSpinWait();
        }
        return block;
    }

    @Test
    void rawSamplesKeepTheirIndexThroughOverflowsAndDamage() throws Exception {
        try (EmulatedCore core = new EmulatedCore();
                FpgaStream stream = new FpgaStream(settings(core, 1, 1))) {
            int gaps = 0;
            long end = 0;
            for (int b = 0; b < 120; b++) {
                if (b % 20 == 10) {
                    core.command(b % 40 == 10 ? "corrupt" : "drop " + b);
                }
                SampleBlock block = next(stream);
                assertThat(block.firstIndex()).isGreaterThanOrEqualTo(end);
                gaps += block.firstIndex() > end ? 1 : 0;
                end = block.firstIndex() + block.length();
                for (int i = 0; i < block.length(); i++) {
                    assertThat(block.re()[i] * 32768).isEqualTo((short) (block.firstIndex() + i + 4096));
                }
            }
            assertThat(gaps).isGreaterThan(10);
        }
    }

    @ParameterizedTest
    @CsvSource({"corrupt, 1", "drop 5, 1", "drop 3156, 4"})
    void aDamagedFrameIsAGapOfItsOwnSize(String fault, int frames) throws Exception {
        try (EmulatedCore core = new EmulatedCore();
                FpgaStream stream = new FpgaStream(settings(core, 200, 3))) {
            SampleBlock block = next(stream);
            core.command(fault);
            long end;
            do {
                end = block.firstIndex() + block.length();
                block = next(stream);
                // Full scale, times the √2 that keeps a real tone's power; no filter may reach across the gap.
                for (int i = 0; i < block.length(); i++) {
                    assertThat(block.re()[i]).isCloseTo((float) Math.sqrt(2), within(1e-3f));
                }
            } while (block.firstIndex() == end);
            // One frame more or less if the damage falls on a boundary.
            assertThat(block.firstIndex() - end - 2 * DroopFilter.REACH)
                    .isIn(256L * frames, 256L * (frames == 1 ? 2 : frames - 1));
        }
    }

    @Test
    void theInPhasePartHasTheScaleOfTheAdc() throws Exception {
        try (EmulatedCore core = new EmulatedCore();
                FpgaStream stream = new FpgaStream(settings(core, 200, 3), true)) {
            assertThat(next(stream).re()[0]).isCloseTo(1, within(1e-3f));
        }
    }

    @Test
    void aRequestIsRepeatedUntilItIsAnswered() throws Exception {
        try (EmulatedCore core = new EmulatedCore();
                Board board = new Board(settings(core, 200, 0))) {
            for (String fault : List.of("deaf 3", "corrupt", "drop 28")) {
                core.command(fault);
                board.registers().write("scratch", fault.length());
                assertThat(board.registers().read("scratch")).isEqualTo(fault.length());
            }
        }
    }

    @Test
    void aRepeatedWriteActsOnlyOnce() throws Exception {
        try (EmulatedCore core = new EmulatedCore();
                Link link = new SerialLink(Path.of(core.serial), 3_000_000)) {
            PacketStream packets = new PacketStream(link);
            for (int value : new int[] {5, 6}) {
                packets.request(true, 9, 0x04, value);
                while (!packets.next()) {
                    Thread.onSpinWait();
                }
                assertThat(packets.detail()).isEqualTo(5);
            }
        }
    }

    @Test
    void anUnpluggedPortIsNoticed() throws Exception {
        EmulatedCore core = new EmulatedCore();
        try (FpgaStream stream = new FpgaStream(settings(core, 200, 0))) {
            core.close();
            assertThatThrownBy(() -> Stream.generate(() -> next(stream)).forEach(block -> {}))
                    .isInstanceOf(DeviceException.class)
                    .hasMessageContaining("check the cable");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 5, 64, 2048})
    void theDroopIsUndone(int decimation) {
        DroopFilter filter = new DroopFilter(decimation, 1);
        for (double cycles = 0.001; cycles < 0.25; cycles += 0.004) {
            float[] in = new float[2 * DroopFilter.REACH + 1];
            for (int i = 0; i < in.length; i++) {
                in[i] = (float) Math.cos(2 * Math.PI * cycles * (i - DroopFilter.REACH));
            }
            float[] out = new float[1];
            filter.apply(in, 1, out);
            double boxcar = 0;
            for (int n = 0; n < decimation; n++) {
                boxcar += Math.cos(2 * Math.PI * cycles / decimation * (n - (decimation - 1) / 2.0)) / decimation;
            }
            assertThat(20 * Math.log10(out[0] * Math.pow(boxcar, 4))).isCloseTo(0, within(0.005));
        }
    }
}
