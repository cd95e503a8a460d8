package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.PublicData;
import ionlines.cli.Invocation;
import ionlines.recording.Recorded.Sample;
import ionlines.recording.formats.Recordings;
import ionlines.recording.runs.FileSource;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The expected values come from other readers. */
class PublicFilesTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @CsvSource({
        "iqtar/FromFSW_1ch_WithPreview.iq.tar, 32e6, 1001, 1, 0, -1.9954496e-5, -5.2645905e-6",
        "iqtar/TestScalingFactorNot1.iq.tar, 32e6, 1001, 1, 0, -6.2317891e-5, -1.6441316e-5",
        "iqtar/dummy_iso_time.iq.tar, 1e4, 2, 1, 0, 0.2, 0.4",
        "iqtar/dummy_multi_channel.iq.tar, 1e4, 2, 2, 0, 0.2, 0.4",
        "lecroy/pulse.trc, 1e9, 502, 1, 0, -0.023959, 0.0080397",
        "lecroy/pulse_sequence.trc, 1e9, 10040, 1, 0, 0.0080397, 0.0400384",
        "tdms/big_endian.tdms, 1000, 3500, 2, 1, 0, 0.0634176",
        "tdms/raw_timestamps.tdms, 1000, 128, 1, 0, 0, 0.0490677"
    })
    void aFileAndItsConversionHaveTheListedValues(
            String name, double rateHz, long samples, int channels, int channel, float first, float second)
            throws Exception {
        Path meta = dir.resolve("a.sigmf-meta");
        assertThat(Invocation.of("convert", PublicData.file(name), meta).status())
                .isZero();
        for (Path file : List.of(PublicData.file(name), meta)) {
            assertThat(Recordings.facts(file, Recorded.AS_IS))
                    .containsEntry("sample_rate_hz", rateHz)
                    .containsEntry("samples", samples)
                    .containsEntry("channels", channels)
                    .containsEntry("truncated", false);
            List<Sample> all = Recorded.all(new FileSource(file, Recorded.raw("", channel, 0)));
            assertThat(all).hasSize((int) samples);
            assertThat(all.get(0).re()).isCloseTo(first, withinPercentage(1e-3));
            assertThat(name.startsWith("iqtar") ? all.get(0).im() : all.get(1).re())
                    .isCloseTo(second, withinPercentage(1e-3));
        }
    }

    @Test
    void theAnalysersFileHasItsCentreAndLevel() throws Exception {
        FileSource source = new FileSource(PublicData.file("iqtar/FromFSW_1ch_WithPreview.iq.tar"), Recorded.AS_IS);
        assertThat(source.info().centerHz()).isEqualTo(13.25e9);
        double meanSquare = Recorded.all(source).stream()
                .mapToDouble(s -> s.re() * s.re() + s.im() * s.im())
                .average()
                .orElseThrow();
        assertThat(Math.sqrt(meanSquare)).isCloseTo(1.0403e-4, within(1e-8));
        assertThat(Recordings.facts(PublicData.file("iqtar/TestScalingFactorNot1.iq.tar"), Recorded.AS_IS))
                .doesNotContainKey("center_frequency_hz");
    }

    @ParameterizedTest
    @CsvSource({"'',20000", "Decimated Data_Level1,400", "Decimated Data_Level2,8"})
    void eachGroupOfTheDigitalInputCanBeChosen(String group, double samples) {
        String name = group.isEmpty()
                ? ""
                : "07/09/2012 06:58:23 PM - Digital Input - " + group + "/Dev1_port3_line7 - line 0";
        assertThat(Invocation.of(
                                "inspect",
                                PublicData.file("tdms/Digital_Input.tdms"),
                                "--json",
                                "-s",
                                "source.select=" + name)
                        .numbers("samples"))
                .containsExactly(samples);
    }

    @ParameterizedTest
    @CsvSource({
        "tdms/raw1.tdms, DAQmx",
        "lecroy/header.trc, promises 400400 samples",
        "wvh/sinusoid.wvh, sinusoid.wvd is not beside it",
        "schottky/protons-spectrogram.npy, spectrum command"
    })
    void whatHoldsNoReadableSamplesIsRefusedWithTheReason(String name, String reason) {
        Invocation.of("inspect", PublicData.file(name)).assertRefused(reason);
        Invocation.of("analyze", PublicData.file(name)).assertRefused(reason);
    }

    @Test
    void theSpectrogramShowsTheProtonsAtItsMiddle() {
        Invocation run =
                Invocation.of("spectrum", PublicData.file("schottky/protons-spectrogram.npy"), "--format=jsonl");
        double[] power = run.numbers("power");
        assertThat(IntStream.range(0, power.length).filter(i -> Math.abs(run.numbers("frequency_hz")[i] - 512) < 400))
                .as("lines between the filter's skirts")
                .hasSize(1);
        int strongest = IntStream.range(0, power.length)
                .boxed()
                .max(Comparator.comparingDouble(i -> power[i]))
                .orElseThrow();
        assertThat(run.numbers("frequency_hz")[strongest]).isCloseTo(512 + 218 / 381.47, within(1.5));
    }

    @ParameterizedTest
    @ValueSource(strings = {"transient", "schottky"})
    void eachSegmentOfTheSequenceIsAListAtItsOwnTime(String mode) {
        Invocation run = Invocation.of(
                "analyze",
                PublicData.file("lecroy/pulse_sequence.trc"),
                "--format=jsonl",
                "-s",
                "analysis.mode=" + mode);
        assertThat(run.numbers("start_s"))
                .hasSize(20)
                .startsWith(new double[] {0, 0.007458398, 0.01730827}, within(1e-9));
        assertThat(run.out()).doesNotContain("gap");
    }
}
