package ionlines.injections;

import static ionlines.injections.UnbrokenBeam.CENTER_HZ;
import static ionlines.injections.UnbrokenBeam.RATE;
import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.injections.InjectionSearch.Kind;
import ionlines.injections.UnbrokenBeam.Species;
import ionlines.kernels.Kernels;
import ionlines.model.Band;
import ionlines.model.SampleBlock;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InjectionMarksTest {
    private static final StreamInfo STREAM = new StreamInfo(
            RATE,
            CENTER_HZ,
            true,
            1,
            OptionalDouble.empty(),
            0,
            OptionalLong.empty(),
            Optional.empty(),
            1e4f,
            Set.of());

    /** Twelve milliseconds, or a little more than a segment. */
    private static final int NEAR = 300;

    private record Marks(List<Trigger> triggers, int suspected, long mostHeld) {
        List<Long> indices(boolean injections) {
            return triggers.stream()
                    .filter(own -> own.injection() == injections)
                    .map(Trigger::index)
                    .toList();
        }
    }

    /** Checks on the way that every sample comes out, in its place. */
    private static Marks marks(UnbrokenBeam beam, Kind kind, int decimation, int blockSamples) {
        Set<Trigger> triggers = new LinkedHashSet<>();
        int[] counts = new int[2];
        int length = 256 / decimation;
        Band span = new Band(CENTER_HZ - 0.4 * RATE / decimation, CENTER_HZ + 0.4 * RATE / decimation);
        InjectionSearch search = new InjectionSearch(kind, CENTER_HZ, decimation, span, List.of(), length, length / 2);
        InjectionMarks marks = InjectionMarks.of(
                Optional.of(search),
                STREAM,
                16384,
                block -> {
                    int from = counts[0];
                    counts[0] += block.length();
                    assertThat(block.firstIndex() == from
                                    && Arrays.equals(block.im(), 0, block.length(), beam.samples[1], from, counts[0]))
                            .isTrue();
                    Optional.ofNullable(block.trigger()).ifPresent(triggers::add);
                },
                () -> counts[1]++);
        SampleBlock block = new SampleBlock(blockSamples + Kernels.SLACK);
        long mostHeld = 0;
        for (int from = 0; from < beam.samples[0].length; from += blockSamples) {
            block.describe(from, Math.min(blockSamples, beam.samples[0].length - from), true);
            System.arraycopy(beam.samples[0], from, block.re(), 0, block.length());
            System.arraycopy(beam.samples[1], from, block.im(), 0, block.length());
            marks.accept(block);
            mostHeld = Math.max(mostHeld, from + block.length() - counts[0]);
        }
        marks.finish();
        assertThat(counts[0]).isEqualTo(beam.samples[0].length);
        return new Marks(List.copyOf(triggers), counts[1], mostHeld);
    }

    private static void assertFound(List<Long> found, IntStream truth, double share) {
        List<Integer> wanted = truth.boxed().toList();
        Rate.share(wanted, index -> found.stream().anyMatch(own -> Math.abs(own - index) < NEAR))
                .assertAtLeast("found", share);
        Rate.share(found, own -> wanted.stream().noneMatch(index -> Math.abs(own - index) < NEAR))
                .assertAtMost("false", 1 - share);
    }

    private static IntStream dumps(UnbrokenBeam beam) {
        return Arrays.stream(beam.starts).skip(1).map(start -> start - UnbrokenBeam.PAUSE);
    }

    @Test
    void kicksAreFoundToTheSampleHoweverTheStreamIsCut() {
        UnbrokenBeam beam = new UnbrokenBeam(100, 0.5, UnbrokenBeam.MIXED, 120, Seeds.random(1));
        beam.samples[0][beam.starts[7] + 5000] = Float.NaN;
        beam.samples[1][beam.starts[9] + 5000] = Float.POSITIVE_INFINITY;
        Marks marks = marks(beam, Kind.KICKER, 1, 16384);
        assertThat(marks.indices(true))
                .isEqualTo(Arrays.stream(beam.starts, 0, 100)
                        .asLongStream()
                        .boxed()
                        .toList());
        assertFound(marks.indices(false), dumps(beam), 0.97);
        assertThat(marks(beam, Kind.KICKER, 1, 77).triggers()).isEqualTo(marks.triggers());
        assertThat(marks.mostHeld()).isLessThan(RATE / 2);
    }

    @ParameterizedTest
    @CsvSource({"0.5,1,0", "0.5,2,0", "0.5,1,3", "3,1,0"})
    void aBeamIsFoundByItsArrivalAndItsDump(double cycleS, int decimation, int spurs) {
        UnbrokenBeam beam = new UnbrokenBeam((int) (40 / cycleS), cycleS, UnbrokenBeam.MIXED, 0, Seeds.random(2));
        IntStream.range(0, spurs)
                .forEach(i -> beam.addTone(0, beam.samples[0].length, -5000 + 5800 * i * i / 2.0, 1, 0));
        Marks marks = marks(beam, Kind.BEAM, decimation, 5000);
        // Nothing shows that the ring was empty before the stream began.
        assertFound(marks.indices(true), Arrays.stream(beam.starts, 1, beam.starts.length - 1), 0.93);
        assertFound(marks.indices(false), dumps(beam).skip(1), 0.9);
    }

    @Test
    void silenceIsNotHeldBack() {
        UnbrokenBeam beam = new UnbrokenBeam(1, 10, List.of(), 0, Seeds.random(1));
        Arrays.stream(beam.samples).forEach(plane -> Arrays.fill(plane, 0));
        Marks marks = marks(beam, Kind.KICKER, 1, 500);
        assertThat(marks.triggers()).isEmpty();
        assertThat(marks.mostHeld()).isLessThan(RATE);
    }

    @Test
    void theDecayOfALoneIonIsNoDump() {
        UnbrokenBeam beam = new UnbrokenBeam(20, 1, List.of(), 120, Seeds.random(3));
        Arrays.stream(beam.starts, 0, 20).forEach(start -> beam.addTone(start, start + RATE / 2, 3000, 1, 0));
        assertThat(marks(beam, Kind.KICKER, 1, 5000).triggers()).hasSize(20).allMatch(Trigger::injection);
    }

    @Test
    void aDumpThatDoesNotShowComesWhenTheOthersDid() {
        UnbrokenBeam beam = new UnbrokenBeam(80, 0.5, List.of(new Species(2.5, 1e9, 3000)), 120, Seeds.random(4));
        List<Long> found = marks(beam, Kind.KICKER, 1, 5000).indices(false);
        assertFound(
                found.stream().filter(index -> index > beam.starts[20]).toList(),
                dumps(beam).skip(20).limit(59),
                0.9);
    }

    @Test
    void onlyAStreamOfManyInjectionsIsSuspected() {
        SplittableRandom random = Seeds.random(5);
        assertThat(marks(new UnbrokenBeam(20, 0.5, UnbrokenBeam.MIXED, 0, random), Kind.SUSPECTED, 1, 5000)
                        .suspected())
                .isGreaterThan(12);
        List<Integer> single = IntStream.range(0, 30)
                .mapToObj(i -> new UnbrokenBeam(
                        1, 20, List.of(new Species(1 + i % 10, 15, 3000), new Species(i / 15.0, 5, -2000)), 0, random))
                .map(beam -> marks(beam, Kind.SUSPECTED, 1, 5000).suspected())
                .toList();
        assertThat(single).containsOnly(0);
    }
}
