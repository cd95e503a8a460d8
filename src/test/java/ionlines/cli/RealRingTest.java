package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.Rate;
import ionlines.Seeds;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The faults of a real ring, from the simulator through the whole program. */
@Timeout(120)
class RealRingTest {
    private static final String DEMO = "device-config/demo.properties";
    private static final String SEED = "-ssimulation.seed=" + Seeds.of(1);

    @TempDir
    Path dir;

    private static Invocation demo(String format, String... settings) {
        return Invocation.of(Stream.concat(
                        Stream.of(
                                "run", DEMO, "--format=" + format, "-srun.frames=1", "-ssimulation.paced=false", SEED),
                        Arrays.stream(settings).map(setting -> "-s" + setting))
                .toArray());
    }

    @Test
    void theCrowdedRingGivesTheSameListsWithAnyNumberOfHelpers() {
        List<Invocation> runs = Stream.of(0, 3)
                .map(helpers -> Invocation.of(
                        "run",
                        "device-config/crowded.properties",
                        "--format=jsonl",
                        "-srun.frames=3",
                        SEED,
                        "-sanalysis.helpers=" + helpers))
                .toList();
        assertThat(runs.get(0).numbers("frequency_hz").length).isBetween(3 * 380, 3 * 560);
        assertThat(runs.get(0).out()).hasLineCount(3).doesNotContain("\"simulated\",");
        assertThat(runs.get(1).out().replaceAll("\"(time|run)\":\"[^\"]*\"", ""))
                .isEqualTo(runs.get(0).out().replaceAll("\"(time|run)\":\"[^\"]*\"", ""));
    }

    @Test
    void pulsesOnAnUnevenFloorAreCutOutAndCounted() {
        String[] faults = {
            "simulation.pulse.rate=40 Hz",
            "simulation.pulse.length=20 us",
            "simulation.shelf.bands=243.4..243.9 MHz",
            "simulation.ripple.depth=1 dB"
        };
        Invocation run = demo("jsonl", faults);
        assertThat(run.numbers("frequency_hz")).hasSize(9);
        assertThat(run.out()).contains("\"flags\":[\"simulated\",\"blanked\"]");
        double blanked = run.numbers("blanked_samples")[0];
        assertThat(blanked).isEqualTo(4096 * (150 - run.numbers("averages")[0])).isBetween(4096.0 * 3, 4096.0 * 25);
        assertThat(demo("csv", faults).out()).contains(",blanked_samples,", "," + (long) blanked + ",");
        assertThat(demo("table", faults).out()).contains((long) blanked + " samples cut out");
        assertThat(demo("jsonl", faults[0], faults[1], "analysis.cut-pulses=false")
                        .out())
                .doesNotContain("blanked");
    }

    @Test
    void anOffsetAndMirrorImagesAreSpursUnlessExcluded() {
        String[] faults = {"simulation.offset=0.001", "simulation.mirror=2%"};
        List<String> spurs = demo("csv", faults)
                .out()
                .lines()
                .filter(row -> row.contains(",spur,"))
                .toList();
        assertThat(spurs.stream()
                        .mapToDouble(row -> Double.parseDouble(row.split(",", -1)[10]))
                        .toArray())
                .contains(new double[] {243.2e6, 243.2e6 + 298_668}, within(150.0));
        Invocation run = demo("jsonl", faults);
        assertThat(run.out()).contains("\"flags\":[\"spur\"]");
        assertThat(demo("table", faults).out()).contains("[spur]");
        assertThat(demo("jsonl", faults[0], "analysis.exclude=243.199..243.201 MHz")
                        .numbers("frequency_hz"))
                .hasSize(9);
        demo("jsonl", "analysis.exclude=240..250 MHz").assertRefused("analysis.exclude", "leaves too little");
    }

    @Test
    void spursSeldomPassForLines() {
        List<String> lists = IntStream.range(0, 12)
                .mapToObj(seed -> demo(
                                "csv",
                                "simulation.offset=0.001",
                                "simulation.mirror=2%",
                                "simulation.seed=" + Seeds.of(seed))
                        .out())
                .toList();
        // A weak image may be read as a tone at its tallest speckle, too far from where an image is expected.
        Rate.share(
                        lists,
                        list -> list.lines()
                                        .skip(1)
                                        .filter(row -> !row.contains(",spur,"))
                                        .count()
                                == 9)
                .assertAtLeast("only the nine ions are no spurs", 0.9);
    }

    @Test
    void aCoolingTailGivesItsTrueCentroidAndItsPeak() throws IOException {
        Path meta = dir.resolve("tail.sigmf-meta");
        Invocation.of(
                "simulate",
                DEMO,
                meta,
                "-srun.frames=1",
                SEED,
                "-ssimulation.ion.54Fe26+.tail-share=0.4",
                "-ssimulation.ion.54Fe26+.tail-length=-12 ppm",
                "-ssimulation.ion.54Fe26+.count=50000");
        double truthHz = Invocation.numbers(Files.readString(dir.resolve("tail.truth.json")), "frequency_hz")[1];
        Invocation run =
                Invocation.of("analyze", meta, "-c", DEMO, "--format=jsonl", "-sanalysis.bands=242.5..242.6 MHz");
        assertThat(run.numbers("frequency_hz"))
                .containsExactly(new double[] {truthHz}, within(3 * run.numbers("frequency_sigma_hz")[0]));
        assertThat(run.numbers("peak_hz")[0]).isCloseTo(truthHz + 0.4 * 12e-6 * truthHz, within(120.0));
    }

    @Test
    void aLineBesideAStrongWideChannelIsNotCutOffAsASkirt() throws IOException {
        Path meta = dir.resolve("channel.sigmf-meta");
        Invocation.of(
                "simulate",
                DEMO,
                meta,
                "-srun.frames=1",
                SEED,
                "-ssource.bandwidth=",
                "-ssimulation.shelf.bands=242.6..243.8 MHz",
                "-ssimulation.shelf.gain=20 dB");
        double[] truthHz = Invocation.numbers(Files.readString(dir.resolve("channel.truth.json")), "frequency_hz");
        assertThat(Invocation.of("analyze", meta, "--format=jsonl").numbers("frequency_hz"))
                .containsExactly(truthHz, within(200.0));
    }
}
