package ionlines.station;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.SchottkySettings;
import ionlines.analysis.ShotSettings;
import ionlines.health.Health;
import ionlines.health.Problem;
import ionlines.health.Status.Loss;
import ionlines.model.Band;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleSource;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.PipelineSettings;
import ionlines.pipeline.Pipelines;
import ionlines.pipeline.Revision;
import ionlines.pipeline.RingSize;
import ionlines.pipeline.SnapshotSettings;
import ionlines.setup.Setup;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A station into whose numerics a fault is put. */
@Timeout(120)
class FailureTest {
    private static final String RING = "src/test/rigs/small.properties";

    @TempDir
    Path folder;

    private final List<LineList> lists = new ArrayList<>();
    private final ByteArrayOutputStream log = new ByteArrayOutputStream();
    private UnaryOperator<LineList> labeller = list -> list;
    private Health health;
    private long seq;

    /** Every mode reads the excluded ranges in the midst of its numerics. */
    private List<Band> failingAt(LongPredicate faulty) {
        return new AbstractList<>() {
            @Override
            public Band get(int index) {
                throw new IndexOutOfBoundsException(index);
            }

            @Override
            public int size() {
                if (faulty.test(seq)) {
                    throw new ArithmeticException("a planted fault");
                }
                return 0;
            }
        };
    }

    private static AnalysisSettings excluding(List<Band> excluded, AnalysisSettings settings) {
        if (settings instanceof ShotSettings s) {
            return new ShotSettings(
                    s.comb(),
                    s.length(),
                    s.maxLength(),
                    s.averages(),
                    s.triggered(),
                    s.bands(),
                    excluded,
                    s.falseAlarms(),
                    0,
                    true,
                    s.discriminate(),
                    new ShotSettings.SingleIons(true, true, false));
        }
        SchottkySettings s = (SchottkySettings) settings;
        return new SchottkySettings(
                s.centerHz(),
                s.decimation(),
                s.span(),
                s.length(),
                s.averages(),
                s.window(),
                s.bands(),
                excluded,
                s.falseAlarms(),
                0,
                true,
                true,
                true,
                true,
                true,
                s.resonanceHz(),
                s.floor());
    }

    private Pipeline pipeline(Setup setup, LongPredicate faulty) {
        AnalysisSettings analysis;
        try (Pipeline planned = setup.unpaced().get()) {
            analysis = excluding(failingAt(faulty), planned.settings());
        }
        SampleSource source = setup.simulator();
        RingSize ring = RingSize.of(source, 1e-3);
        int samples = (int) analysis.inputSamples(1);
        SnapshotSettings snapshots = new SnapshotSettings(
                folder,
                1L << 30,
                0,
                false,
                Set.of(),
                source.info(),
                0,
                samples,
                1,
                samples,
                4 * (samples + ring.blockSamples()));
        return new Pipeline(
                new PipelineSettings(
                        "test",
                        "simulator",
                        analysis,
                        ring,
                        0,
                        false,
                        Optional.empty(),
                        Optional.of(snapshots),
                        Optional.empty(),
                        Revision.FIRST),
                source,
                (list, evidence, last) -> {
                    seq++;
                    return labeller.apply(list);
                });
    }

    private void run(String file, int count, LongPredicate faulty) {
        Pipeline pipeline =
                pipeline(new Setup(Path.of(file), List.of("simulation.paced=false", "run.frames=" + count)), faulty);
        Pipelines once = new Pipelines() {
            @Override
            public Optional<Pipeline> next(Health given) {
                health = given;
                return first();
            }

            @Override
            public Optional<Pipeline> first() {
                return Optional.of(pipeline);
            }

            @Override
            public void close() {}
        };
        SinkSettings none = new SinkSettings(
                "t",
                Optional.empty(),
                0,
                Optional.empty(),
                0,
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty(),
                Optional.empty());
        StationSettings settings = new StationSettings("test", Optional.empty(), count, "test", List.of(), none);
        PrintStream original = System.err;
        System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
        try (Station station = new Station(settings, once, () -> {
            throw new InputException("there is no file to reload");
        })) {
            station.run(lists::add);
        } finally {
            System.setErr(original);
        }
    }

    private void assertOnlyFailure(int failedSeq, String cause) throws IOException {
        assertThat(lists).allSatisfy(list -> {
            assertThat(list.flags().contains(Flag.FAILED)).isEqualTo(list.seq() == failedSeq);
            assertThat(list.lines().isEmpty()).isEqualTo(list.seq() == failedSeq);
        });
        assertThat(health.status().lost(Loss.FAILED_LISTS)).isOne();
        assertThat(health.status().problems().contains(Problem.ANALYSIS_FAILING))
                .isFalse();
        assertThat(log.toString(StandardCharsets.UTF_8).lines().filter(line -> line.contains("flagged failed")))
                .singleElement()
                .asString()
                .contains("List " + failedSeq, cause);
        assertThat(snapshots()).singleElement().asString().endsWith(failedSeq + "-failed.sigmf-data");
    }

    private List<Path> snapshots() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.toString().endsWith("data")).toList();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {RING, "device-config/transient.properties", "device-config/comb.properties"})
    void aFaultSpoilsOneListInEveryMode(String file) throws IOException {
        run(file, 3, number -> number == 1);
        assertThat(lists).hasSize(3);
        assertOnlyFailure(1, "a planted fault");
    }

    @Test
    void aFigureThatIsNotFiniteIsAFaultToo() throws IOException {
        labeller =
                list -> list.seq() == 2 ? list.with(List.of(list.lines().get(0).at(Double.NaN)), List.of()) : list;
        run(RING, 5, number -> false);
        assertThat(lists).hasSize(5);
        assertOnlyFailure(2, "not finite");
    }

    @Test
    void aFaultThatLastsIsReportedWithoutFloodingTheLogOrTheDisk() throws IOException {
        run(RING, 14, number -> number >= 2);
        assertThat(health.status().lost(Loss.FAILED_LISTS)).isEqualTo(12);
        assertThat(health.status().problems().contains(Problem.ANALYSIS_FAILING))
                .isTrue();
        assertThat(log.toString(StandardCharsets.UTF_8)).containsOnlyOnce("flagged failed");
        assertThat(snapshots()).hasSize(1);
    }
}
