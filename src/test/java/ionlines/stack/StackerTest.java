package ionlines.stack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.model.Flag;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.model.SampleBlock;
import ionlines.model.Trigger;
import ionlines.recording.streams.Feed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class StackerTest {
    @Test
    void passesOverAndCountsEmptyAndSpoiltInjections() {
        Beam beam = new Beam(1).stable(1000, 30);
        Stacker stacker = Beam.stacker();
        for (int i = 0; i < 40; i++) {
            Beam.feed(stacker, i % 2 == 0 ? beam.noise() : beam.next());
        }
        SampleBlock invalid = beam.next();
        Arrays.fill(invalid.re(), 0, Beam.SAMPLES / 2, Float.NaN);
        SampleBlock clipped = beam.next();
        Arrays.fill(clipped.im(), 1e4f);
        SampleBlock spark = beam.next();
        for (int n = 0; n < 400; n++) {
            spark.re()[n] += (float) (5 * beam.random.nextGaussian());
        }
        SampleBlock silent = new SampleBlock(Beam.SAMPLES);
        silent.describe(0, Beam.SAMPLES, false);
        List.of(invalid, clipped, spark, silent).forEach(block -> Beam.feed(stacker, block));
        Stack stack = stacker.take();

        assertThat(stack.summary())
                .contains("Summed 20 of 44", "21 without lines", "2 with too many lost", "1 with another noise level");
        assertThat(Beam.list(stack).lines())
                .singleElement()
                .satisfies(line -> assertThat(line.power()).isCloseTo(0.692, within(3 * line.powerSigma())));
    }

    @Test
    void aKickersPulseCostsASegmentAndNoInjection() {
        LineList list = Beam.list(new Beam(2).stable(1000, 30).stack(20, block -> block.re()[50] = 500));

        assertThat(list.corrections().injections()).isEqualTo(20);
        assertThat(list.flags()).containsExactly(Flag.BLANKED);
        assertThat(list.averages()).isEqualTo(20 * 30);
        assertThat(list.lines()).hasSize(1);
    }

    @Test
    void injectionsThatBeginWithZerosAreDealtIntoAllGroupsAndToldApart() {
        Stack stack = new Beam(2).stable(1000, 30).stack(100, block -> {
            Arrays.fill(block.re(), 0, 300, 0);
            Arrays.fill(block.im(), 0, 300, 0);
        });

        assertThat(new StackedSpectra(stack).groups()).isGreaterThan(Stack.GROUPS - 3);
        assertThat(stack.fingerprints).hasSize(100).doesNotHaveDuplicates();
        assertThat(Beam.list(stack).lines()).singleElement().satisfies(line -> {
            assertThat(line.power()).isCloseTo(0.692, within(4 * line.powerSigma()));
            assertThat(line.flags()).isEmpty();
        });
    }

    @Test
    void aPreambleThatAllInjectionsShareDoesNotChooseTheirGroup() {
        SampleBlock preamble = new Beam(1).stable(1000, 30).next();
        Stack stack = new Beam(2).stable(1000, 30).stack(100, block -> {
            System.arraycopy(preamble.re(), 0, block.re(), 0, 300);
            System.arraycopy(preamble.im(), 0, block.im(), 0, 300);
        });

        assertThat(new StackedSpectra(stack).groups()).isGreaterThan(Stack.GROUPS - 3);
    }

    @Test
    void anInjectionIsMovedFarOnlyIfItsLinesOutweighTheSpreadOfTheOthers() {
        Beam both = new Beam(8).stable(-500, 30).stable(1000, 30);
        Stacker stacker = Beam.stacker();
        for (int i = 0; i < Pilots.count(stacker.grid()); i++) {
            Beam.feed(stacker, both.next());
        }
        Beam drifted = new Beam(9).stable(1000, 30).stable(2500, 30);
        Beam between = new Beam(10).stable(250, 30);
        between.jitterHz = 0;
        Beam.feed(stacker, drifted.next());
        Beam.feed(stacker, between.next());
        Stack stack = stacker.take();

        assertThat(stack.summary()).endsWith("Passed over: 1 with lines that fit at more than one shift.");
        assertThat(Beam.list(stack).lines()).hasSize(2);
    }

    @Test
    void aSpurIsNeitherAlignedOnNorSmearedIntoLines() {
        Beam beam = new Beam(3).stable(1500, 10);
        LineList list = Beam.list(beam.stack(60, StackerTest::addOffset));

        assertThat(list.lines()).singleElement().satisfies(line -> {
            assertThat(line.frequencyHz()).isCloseTo(beam.meanHz(1500), within(5.0));
            assertThat(line.fwhmHz().orElseThrow()).isCloseTo(216.6, within(10.0));
        });
    }

    @Test
    void anOffsetBesideLinesThatDoNotMoveIsFlagged() {
        Beam beam = new Beam(7).stable(1500, 10);
        beam.jitterHz = 0;
        LineList list = Beam.list(beam.stack(20, StackerTest::addOffset));

        assertThat(list.lines())
                .extracting(line -> line.flags().contains(LineFlag.SPUR))
                .containsExactly(true, false);
    }

    private static void addOffset(SampleBlock block) {
        for (int n = 0; n < Beam.SAMPLES; n++) {
            block.re()[n] += 3;
        }
    }

    @Test
    void linesThatNoInjectionShowsAreSummedWithoutAligning() {
        Beam beam = new Beam(4).stable(1000, 0.4);
        beam.jitterHz = 0;
        Stack stack = beam.stack(60, block -> {});

        assertThat(stack.summary()).contains("Summed 60 of 60", "without aligning");
        assertThat(Beam.list(stack).lines())
                .singleElement()
                .satisfies(line -> assertThat(line.frequencyHz()).isCloseTo(beam.meanHz(1000), within(50.0)));
    }

    @Test
    void noiseAloneGivesNoLine() {
        assertThat(new Beam(5).list(30).lines()).isEmpty();
    }

    @Test
    void linesMoveInProportionToTheirFrequency() {
        StackGrid grid = new StackGrid(1000, 1, 1000, 1, Double.NaN);
        float[] cells = new float[grid.cells()];
        for (int cell = 0; cell < cells.length; cell++) {
            // Lines of 1200 and 1800 Hz, higher by a thousandth
            cells[cell] = (float) (Beam.bell(1201.2, 2, 1).applyAsDouble(grid.hertz(cell / 2.0))
                    + Beam.bell(1801.8, 2, 1).applyAsDouble(grid.hertz(cell / 2.0)));
        }
        Interpolation back = new Interpolation(grid, 3);

        for (int cell : new int[] {396, 404, 1596, 1604}) {
            assertThat((double) back.at(cells, cell)).isCloseTo(Math.exp(-0.5), within(0.003));
        }
    }

    @Test
    void triggersPartTheInjectionsAndAResetEndsOne() {
        List<Injection> found = new ArrayList<>();
        InjectionCutter cutter = new InjectionCutter(Beam.SEGMENTS, Beam.SETTINGS, Beam.STREAM, true, found::add);
        Beam beam = new Beam(6);
        List<Trigger> triggers = List.of(new Trigger(1000, true), new Trigger(2280, true), new Trigger(4200, false));
        for (int i = 0; i < 4; i++) {
            SampleBlock block = beam.noise();
            block.shift((long) i * Beam.SAMPLES);
            block.markTrigger(triggers.get(Math.min(i, 2)));
            cutter.accept(block);
        }
        cutter.finish(Set.of());

        assertThat(found).extracting(injection -> injection.firstIndex).containsExactly(1000L, 2280L);
        assertThat(found).extracting(injection -> injection.times.total()).containsExactly(19.0, 29.0);
    }

    @Test
    void aStationGoesOnAfterAStackThatFails() {
        LiveStacks.Plan plan = new LiveStacks.Plan(
                2,
                Beam.SETTINGS,
                list -> {
                    if (list.seq() == 0) {
                        throw new ArithmeticException("a planted fault");
                    }
                    return list;
                },
                false);
        LiveStacks.Feed feed = new LiveStacks("test").new Feed(Beam.SEGMENTS, plan, Beam.STREAM, true);
        Beam beam = new Beam(1).stable(1000, 30);
        for (int i = 0; i < 4; i++) {
            SampleBlock block = beam.next();
            block.describe((long) i * Beam.SAMPLES, Beam.SAMPLES, true);
            block.markShotStart();
            feed.accept(block);
        }
        feed.finish(Set.of());
        LineList failed = feed.poll(Long.MAX_VALUE, 0, 0).orElseThrow();
        assertThat(failed.flags()).contains(Flag.FAILED);
        assertThat(failed.lines()).isEmpty();
        assertThat(feed.poll(Long.MAX_VALUE, 1, 0).orElseThrow().lines()).hasSize(1);
    }

    @Test
    void anInjectionThatFailsFlagsItsOwnStack() {
        Beam beam = new Beam(1).stable(1000, 30);
        Stacker stacker = Beam.stacker();
        InjectionCutter cutter = new InjectionCutter(Beam.SEGMENTS, Beam.SETTINGS, Beam.STREAM, true, injection -> {
            injection.slices.set(0, null);
            stacker.add(injection);
        });
        cutter.accept(beam.next());
        cutter.finish(Set.of());
        Beam.feed(stacker, beam.next());
        assertThat(Beam.list(stacker.take()).flags()).contains(Flag.FAILED);
        Beam.feed(stacker, beam.next());
        assertThat(Beam.list(stacker.take()).flags()).doesNotContain(Flag.FAILED);
    }
}
