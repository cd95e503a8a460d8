package ionlines.masses;

import static ionlines.ions.MadeUpRing.rms;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.ions.Identifier;
import ionlines.ions.Ion;
import ionlines.ions.MadeUpRing;
import ionlines.ions.MadeUpRing.Truth;
import ionlines.ions.Nuclide;
import ionlines.ions.RingLaw;
import ionlines.ions.Scale;
import ionlines.masses.MassResult.Energy;
import ionlines.masses.MassResult.Mass;
import ionlines.masses.MassResult.Role;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ManyIonMassesTest {
    private static MassResult measure(MadeUpRing ring, int lists, Function<Truth, Line> asListed) {
        BeamTime measurement = new BeamTime(ring.identifier(ring.ions, ring.ions.get(0)));
        for (int list = 0; list < lists; list++) {
            measurement.add(MadeUpRing.list(ring.lines(1).stream().map(asListed).toList()));
        }
        return measurement.survey().orElseThrow().masses();
    }

    private static double pull(MadeUpRing ring, Mass mass) {
        Energy excess = mass.excess().orElseThrow();
        double trueKev =
                mass.ion().excessKev() + ring.offsetsKev.getOrDefault(mass.ion().nuclide(), 0.0);
        return (excess.kev() - trueKev) / excess.sigmaKev();
    }

    private static Mass of(MassResult result, Ion ion) {
        return result.masses().stream()
                .filter(mass -> mass.ion().equals(ion))
                .findAny()
                .orElseThrow();
    }

    /** Every fifth nuclide is unknown, and three others are 150 keV from the table. The magnets drift by 1 ppm. */
    @ParameterizedTest
    @CsvSource({"0, 3, 1", "0.1, 1, 1", "0.02, 3, 2"})
    void massesAreRightWithinTheirErrors(double scatterPpm, int lists, double understated) {
        List<Double> unknown = new ArrayList<>();
        List<Double> leftOut = new ArrayList<>();
        int accused = 0;
        for (int seed = 0; seed < 12; seed++) {
            MadeUpRing ring = new MadeUpRing(seed, 25, 30, 20, scatterPpm);
            Random random = new Random(seed);
            for (int i = 4; i < ring.ions.size(); i += 5) {
                ring.ions.set(i, ring.ions.get(i).asUnknown());
                ring.offsetsKev.put(ring.ions.get(i).nuclide(), 150 * random.nextGaussian());
            }
            List<Ion> wrong = List.of(ring.ions.get(seed % 4), ring.ions.get(11), ring.ions.get(27));
            wrong.forEach(ion -> ring.offsetsKev.put(ion.nuclide(), random.nextBoolean() ? 150.0 : -150.0));
            MassResult result = measure(
                    ring,
                    lists,
                    truth -> MadeUpRing.line(
                            truth.line().frequencyHz(),
                            truth.line().frequencySigmaHz() / understated,
                            truth.line().fwhmHz().orElseThrow()));
            for (Mass mass : result.masses()) {
                (mass.role() == Role.UNKNOWN ? unknown : leftOut).add(pull(ring, mass));
                if (wrong.contains(mass.ion())) {
                    assertThat(mass.role()).isEqualTo(Role.OUTLIER);
                } else if (mass.role() == Role.OUTLIER) {
                    accused++;
                }
            }
        }
        assertThat(unknown).hasSizeGreaterThan(100);
        assertThat(rms(unknown)).isBetween(0.8, 1.25);
        assertThat(rms(leftOut)).isBetween(0.8, 1.25);
        assertThat(accused).isLessThanOrEqualTo(leftOut.size() / 100);
    }

    @Test
    void theScatterIsTheSystematicError() {
        MadeUpRing ring = new MadeUpRing(1, 22, 32, 20, 0.2);
        MassResult result = measure(ring, 2, Truth::line);
        assertThat(result.scatter()).isCloseTo(0.2e-6, within(0.04e-6));
        assertThat(result.order()).isBetween(3, 4);
        Ion central = ring.ions.get(1);
        double kevPerPpm = 1e-6 * central.massU() * 931_494 / 0.514;
        Energy excess = of(result, central).excess().orElseThrow();
        assertThat(excess.systematicKev()).isCloseTo(0.2 * kevPerPpm, within(0.04 * kevPerPpm));
        assertThat(excess.statisticalKev()).isLessThan(0.03 * kevPerPpm);
    }

    /** With two lines alone, the slope is the ring's design value, and the ions' scatter is not known. */
    @ParameterizedTest
    @CsvSource({"1, 0", "12, 0", "12, 5"})
    void anIsomersEnergyIsMeasuredFromItsGroundState(int ions, int which) {
        List<Double> pulls = new ArrayList<>();
        for (int seed = 0; seed < 40; seed++) {
            MadeUpRing ring = new MadeUpRing(seed, 30, 32, 20, 1);
            ring.ions.subList(ions, ring.ions.size()).clear();
            Ion ground = ring.ions.get(which);
            Nuclide excited = new Nuclide(ground.charge(), ground.nuclide().a(), "m");
            Ion isomer = MadeUpRing.ion(excited, ground.excessKev() + 200).asUnknown();
            ring.ions.add(1, isomer);
            ring.offsetsKev.put(excited, -100.0);
            BeamTime measurement = new BeamTime(ring.identifier(ring.ions, ring.ions.get(0)));
            // Of two lines that are equally strong, the nearer is the reference, so the magnets must hold still.
            measurement.add(
                    MadeUpRing.list(ring.lines(0).stream().map(Truth::line).toList()));
            measurement.survey().orElseThrow().masses().masses().stream()
                    .filter(mass -> mass.ion().equals(isomer) && mass.role() == Role.UNKNOWN)
                    .flatMap(mass -> mass.excitationKev().stream())
                    .forEach(above -> {
                        assertThat(above.sigma()).isLessThan(15);
                        pulls.add((above.value() - 100) / above.sigma());
                    });
        }
        assertThat(pulls).hasSizeGreaterThan(30);
        assertThat(rms(pulls)).isBetween(0.75, 1.3);
    }

    @Test
    void badLinesAreLeftOutAndFlaggedOnesWidenTheError() {
        MadeUpRing ring = new MadeUpRing(5, 26, 30, 20, 0);
        ring.ions.replaceAll(ion -> ring.ions.indexOf(ion) % 10 == 1 ? ion.asUnknown() : ion);
        Ion blended = ring.ions.get(1);
        Ion spoilt = ring.ions.get(11);
        int[] seen = {0};
        MassResult result = measure(ring, 6, truth -> {
            Line line = truth.line();
            Line moved = MadeUpRing.line(
                    line.frequencyHz() + 60,
                    line.frequencySigmaHz(),
                    line.fwhmHz().orElseThrow());
            Line far =
                    MadeUpRing.line(line.frequencyHz() + 300, 1, line.fwhmHz().orElseThrow());
            return truth.ion().equals(blended)
                    ? moved.flagged(LineFlag.BLEND)
                    : truth.ion().equals(spoilt) && seen[0]++ == 0 ? far : line;
        });
        assertThat(of(result, blended).flags()).containsExactly("blend");
        assertThat(Math.abs(pull(ring, of(result, blended)))).isLessThan(2);
        assertThat(of(result, spoilt).lines()).isLessThan(seen[0]);
        assertThat(Math.abs(pull(ring, of(result, spoilt)))).isLessThan(3);
        assertThat(result.errorScale()).isLessThan(1.1);
    }

    @Test
    void aStackCountsInPlaceOfTheFramesThatItHasSummed() {
        MadeUpRing ring = new MadeUpRing(5, 28, 29, 0, 0);
        BeamTime measurement = new BeamTime(ring.identifier(ring.ions, ring.ions.get(0)));
        List<LineList> frames = IntStream.range(0, 5)
                .mapToObj(any ->
                        MadeUpRing.list(ring.lines(1).stream().map(Truth::line).toList()))
                .toList();
        frames.forEach(measurement::add);
        measurement.add(MadeUpRing.stackOf(frames.get(0), 3));
        Survey survey = measurement.survey().orElseThrow();
        assertThat(survey.lists()).isEqualTo(new Survey.Lists(3, 0, 3, false));
    }

    @Test
    void aResonatorAtOtherHarmonicsAddsItsLines() {
        MadeUpRing ring = new MadeUpRing(5, 26, 30, 20, 0);
        List<Truth> near = ring.lines(1);
        List<Line> far = ring.lines(1).stream()
                .filter(truth -> truth.harmonic() == 127)
                .map(truth -> MadeUpRing.line(
                        truth.line().frequencyHz() * 212 / 127,
                        truth.line().frequencySigmaHz() * 212 / 127,
                        truth.line().fwhmHz().orElseThrow() * 212 / 127))
                .toList();
        BeamTime measurement = new BeamTime(ring.identifier(ring.ions, ring.ions.get(0)));
        measurement.add(MadeUpRing.list(near.stream().map(Truth::line).toList()));
        measurement.add(MadeUpRing.list(far));
        List<Mass> masses = measurement.survey().orElseThrow().masses().masses();
        assertThat(masses.stream().mapToInt(Mass::lines).sum()).isGreaterThan(near.size() + 9 * far.size() / 10);
        assertThat(rms(masses.stream().map(mass -> pull(ring, mass)).toList())).isBetween(0.7, 1.3);
    }

    @Test
    void aCooledBeamsTransitionGammaIsInItsSlope() {
        MadeUpRing ring = new MadeUpRing(5, 26, 32, 0, 0);
        double centralHz = 0.7 * 299_792_458 / MadeUpRing.CIRCUMFERENCE_M;
        double slip = 1 - 0.7 * 0.7 - 1 / 2.41 / 2.41;
        Ion reference = ring.ions.get(0);
        BeamTime measurement = new BeamTime(new Identifier(
                ring.ions,
                new Scale.Reference(reference, 124 * centralHz, 124, 1e-6),
                new RingLaw.Cooled(2.39),
                OptionalDouble.empty(),
                0.05));
        measurement.add(MadeUpRing.list(ring.ions.stream()
                .limit(14)
                .map(ion -> 124 * centralHz * Math.pow(ion.massToCharge() / reference.massToCharge(), -1 / 2.41 / 2.41))
                .map(hertz -> MadeUpRing.line(hertz, 2, 2.355 * slip * 1e-6 * hertz))
                .toList()));
        Optics optics = measurement
                .survey()
                .orElseThrow()
                .optics(OptionalDouble.of(MadeUpRing.CIRCUMFERENCE_M))
                .orElseThrow();
        assertThat(optics.transitionGamma().value()).isCloseTo(2.41, within(1e-3));
        assertThat(optics.momentumSpread().orElseThrow().value()).isCloseTo(1e-6, within(2e-8));
    }

    @Test
    void aListWithoutTheReferenceOrTheLockIsCounted() {
        MadeUpRing ring = new MadeUpRing(5, 28, 29, 0, 0);
        BeamTime measurement = new BeamTime(ring.identifier(ring.ions, ring.ions.get(0)));
        List<Line> lines = ring.lines(0).stream().map(Truth::line).toList();
        measurement.add(MadeUpRing.list(lines));
        measurement.add(MadeUpRing.list(lines, Flag.UNLOCKED));
        measurement.add(MadeUpRing.list(List.of()));
        assertThat(measurement.survey().orElseThrow().lists()).isEqualTo(new Survey.Lists(1, 2, 0, false));
    }
}
