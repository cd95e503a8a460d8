package ionlines.ions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.PublicData;
import ionlines.model.Identity;
import ionlines.model.Line;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IdentifierTest {
    /** Table II of Chen 2020, in kHz from 243.2 MHz. The fifth is the parasitic line. */
    private static final double[] TABLE_KHZ = {
        -889.936, -671.156, -484.043, -298.668, -294.784, 134.779, 392.689, 615.069, 835.203
    };

    private static final List<String> TRUTH = List.of(
            "52Mn25+ 161",
            "54Fe26+ 161",
            "56Co27+ 161",
            "58Ni28+ 161",
            "? 161",
            "48V23+ 162",
            "50Cr24+ 162",
            "52Mn25+ 162",
            "54Fe26+ 162");
    private static final String SIX = "58Ni28+, 56Co27+, 54Fe26+, 52Mn25+, 50Cr24+, 48V23+";

    private static Candidates candidates(String entries) {
        Candidates candidates = new Candidates(new MassTables(
                Optional.of(PublicData.file("masses/mass.mas20")),
                Optional.of(PublicData.file("masses/nubase2020.txt")),
                Optional.of(PublicData.file("masses/binding_energy.csv"))));
        candidates.add(entries, PublicData.file("masses"));
        return candidates;
    }

    private static List<Line> identify(Candidates candidates, RingLaw law, double... kilohertz) {
        List<Line> lines = Arrays.stream(kilohertz)
                .mapToObj(k -> new Line(243.2e6 + 1e3 * k, 15, OptionalDouble.empty(), 1, 0.1, 10, "t", Map.of()))
                .toList();
        Ion nickel = candidates.named("58Ni28+");
        return new Identifier(
                        candidates.all(),
                        new Scale.Reference(nickel, 242.9e6, 161, 2e-4),
                        law,
                        OptionalDouble.empty(),
                        0.05)
                .identify(lines)
                .orElseThrow();
    }

    private static String name(Identity identity) {
        return identity.ion().orElse("?") + " " + identity.harmonic();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                SIX + "|128.8",
                SIX
                        + ", 60Cu29+, 46Ti22+, 57Ni28+, 59Ni28+, 55Co27+, 57Co27+, 53Fe26+, 55Fe26+, 51Cr24+, 47V23+, 44Sc21+|129.2"
            })
    void chensLinesGetTheirIonsAmongDecoys(String entries, double circumferenceM) {
        List<Identity> found =
                identify(candidates(entries), new RingLaw.Isochronous(circumferenceM), TABLE_KHZ).stream()
                        .map(line -> line.identity().orElseThrow())
                        .toList();
        assertThat(found.stream().map(IdentifierTest::name)).as("%s", found).containsExactlyElementsOf(TRUTH);
        assertThat(found).allMatch(identity -> Math.abs(identity.residualPpm().orElse(0)) < 1.5);
    }

    @Test
    void amongHundredsOfCandidatesOnlyALineThatAnIsomerFitsTooIsLeftOpen() {
        List<Line> lines = identify(candidates("Z=20..30 A=40..64"), new RingLaw.Isochronous(128.8), TABLE_KHZ);
        for (int i = 0; i < lines.size(); i++) {
            Identity found = lines.get(i).identity().orElseThrow();
            if (TRUTH.get(i).startsWith("52Mn")) {
                assertThat(found.alternatives().stream().map(IdentifierTest::name))
                        .containsExactlyInAnyOrder(TRUTH.get(i), TRUTH.get(i).replace("52", "52m"));
            } else {
                assertThat(name(found)).as("%s", found).isEqualTo(TRUTH.get(i));
            }
        }
    }

    @Test
    void anUnknownLineGetsItsMassAndAnAmbiguousOneItsAlternatives() {
        double iron = candidates("").named("54Fe26+").massToCharge();
        Candidates rest = candidates(SIX.replace(
                "54Fe26+", "50mCr24+=" + (candidates("").named("50Cr24+").massU() + 1e-4)));
        List<Line> lines = identify(rest, new RingLaw.Isochronous(128.8), TABLE_KHZ);
        for (Line line : List.of(lines.get(1), lines.get(8))) {
            Line.Measured mass = line.extras().get(Line.Extra.MASS_TO_CHARGE);
            assertThat(mass.value()).isCloseTo(iron, within(2 * mass.sigma()));
            assertThat(mass.sigma() / iron).isLessThan(5e-6);
            assertThat(line.identity().orElseThrow().harmonicAssumed()).isFalse();
        }
        assertThat(lines.get(4).identity().orElseThrow().harmonicAssumed()).isTrue();
        Identity chromium = lines.get(6).identity().orElseThrow();
        assertThat(chromium.ion()).isEmpty();
        assertThat(chromium.alternatives().stream().map(IdentifierTest::name))
                .containsExactlyInAnyOrder("50Cr24+ 162", "50mCr24+ 162");
    }

    @Test
    void aGivenToleranceHoldsInPlaceOfTheListsOwn() {
        Candidates decoyed = candidates(
                SIX + ", 50mCr24+=" + (candidates("").named("50Cr24+").massU() + 7e-4));
        List<Line> own = identify(decoyed, new RingLaw.Isochronous(128.8), TABLE_KHZ);
        assertThat(name(own.get(6).identity().orElseThrow())).isEqualTo("50Cr24+ 162");
        Identifier lax = new Identifier(
                decoyed.all(),
                new Scale.Reference(decoyed.named("58Ni28+"), 242.9e6, 161, 2e-4),
                new RingLaw.Isochronous(128.8),
                OptionalDouble.of(20e-6),
                0.05);
        assertThat(lax.identify(own)
                        .orElseThrow()
                        .get(6)
                        .identity()
                        .orElseThrow()
                        .alternatives())
                .hasSize(2);
    }

    @Test
    void aCooledBeamFollowsItsTransitionGamma() {
        Candidates candidates = candidates(SIX + ", 60Cu29+, 57Ni28+");
        List<String> names = List.of("52Mn25+", "54Fe26+", "56Co27+", "58Ni28+");
        double nickel = candidates.named("58Ni28+").massToCharge();
        double[] kilohertz = names.stream()
                .mapToDouble(name ->
                        242_900 * Math.pow(candidates.named(name).massToCharge() / nickel, -1 / 2.41 / 2.41) - 243_200)
                .toArray();
        assertThat(identify(candidates, new RingLaw.Cooled(2.37), kilohertz).stream()
                        .map(line -> line.identity().orElseThrow().ion().orElse("?")))
                .containsExactlyElementsOf(names);
    }

    @Test
    void theTablesGiveKnownMasses() {
        Candidates candidates = candidates("esr-72ge.lpp");
        assertThat(candidates.all().stream().map(Ion::name)).contains("80Kr35+", "77Se34+", "77mSe34+", "72Ge32+");
        // CODATA's proton and alpha particle.
        assertThat(candidates.named("1H1+").massU()).isCloseTo(1.007276466621, within(3e-10));
        assertThat(candidates.named("4he2+").massU()).isCloseTo(4.001506179127, within(3e-10));
        double excitationU = candidates.named("72mGe32+").massU()
                - candidates.named("72Ge32+").massU();
        assertThat(931_494.102 * excitationU).isCloseTo(691.43, within(0.001));
        Candidates byFormula = new Candidates(
                new MassTables(Optional.of(PublicData.file("masses/mass.mas20")), Optional.empty(), Optional.empty()));
        for (String name : List.of("58Ni28+", "80Kr35+", "238U92+", "238U90+")) {
            assertThat(byFormula.named(name).massU())
                    .isCloseTo(candidates.named(name).massU(), withinPercentage(2e-5));
        }
    }

    @Test
    void aLineThatSawOnlyPartOfTheDriftIsNamedAllTheSame() {
        Candidates six = candidates(SIX);
        Identifier identifier = new Identifier(
                six.all(),
                new Scale.Reference(six.named("58Ni28+"), 242.9e6, 161, 2e-4),
                new RingLaw.Isochronous(128.8),
                OptionalDouble.empty(),
                0.05);
        List<Line> lines = new ArrayList<>(identify(six, identifier.law(), TABLE_KHZ));
        Line whole = lines.get(2);
        lines.set(2, whole.at(whole.frequencyHz() + 3e4).with(Line.Extra.BEAM_OFFSET_HZ, new Line.Measured(3e4, 0)));
        Line part = identifier.identify(lines).orElseThrow().get(2);
        assertThat(part.identity())
                .isEqualTo(whole.identity())
                .map(IdentifierTest::name)
                .contains("56Co27+ 161");
        assertThat(part.frequencyHz()).isEqualTo(whole.frequencyHz() + 3e4);
    }
}
