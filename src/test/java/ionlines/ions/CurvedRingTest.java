package ionlines.ions;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.PublicData;
import ionlines.ions.MadeUpRing.Truth;
import ionlines.model.Identity;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Identification on crowded lists of rings that do not follow the straight law. */
class CurvedRingTest {
    private static List<Line> identify(Identifier identifier, List<Truth> truth) {
        return identifier.identify(truth.stream().map(Truth::line).toList()).orElseThrow();
    }

    private static String name(Line line) {
        return line.identity().flatMap(Identity::ion).orElse("");
    }

    private static long named(List<Line> found) {
        return found.stream().filter(line -> !name(line).isEmpty()).count();
    }

    private static long right(List<Line> found, List<Truth> truth) {
        return IntStream.range(0, found.size())
                .filter(i -> name(found.get(i)).equals(truth.get(i).ion().name()))
                .count();
    }

    @ParameterizedTest
    @CsvSource({"0, 0, 0.98", "20, 0.1, 0.97", "-50, 0.1, 0.97", "20, 2, 0.85"})
    void nearlyAllLinesAreNamedRightly(double bendPpm, double scatterPpm, double share) {
        for (int seed = 0; seed < 2; seed++) {
            MadeUpRing ring = new MadeUpRing(seed, 14, 34, bendPpm, scatterPpm);
            List<Truth> truth = ring.lines(0);
            List<Line> found = identify(ring.identifier(ring.ions, ring.ions.get(0)), truth);
            assertThat(right(found, truth))
                    .isGreaterThan((long) (share * found.size()))
                    .isGreaterThan(200);
            // Two ions' lines may coincide within their errors, and then nothing can tell them apart.
            assertThat(named(found) - right(found, truth)).isLessThanOrEqualTo(2);
        }
    }

    @Test
    void theNamesDoNotDependOnTheReferenceEvenIfItsTableMassIsWrong() {
        MadeUpRing ring = new MadeUpRing(1, 20, 32, 20, 0.1);
        ring.offsetsKev.put(ring.ions.get(2).nuclide(), 200.0);
        List<Truth> truth = ring.lines(0);
        for (Ion reference : ring.ions.subList(0, 4)) {
            assertThat(identify(ring.identifier(ring.ions, reference), truth).stream()
                            .map(CurvedRingTest::name))
                    .containsExactlyElementsOf(
                            truth.stream().map(line -> line.ion().name()).toList());
        }
    }

    @Test
    void aStrangersMassIsRightOrMarked() {
        List<Double> pulls = new ArrayList<>();
        long paired = 0;
        long named = 0;
        long right = 0;
        for (int seed = 0; seed < 4; seed++) {
            MadeUpRing ring = new MadeUpRing(seed, 14, 34, 20, 0.1);
            List<Truth> truth = ring.lines(0);
            List<Ion> half = IntStream.range(0, ring.ions.size())
                    .filter(i -> i % 2 == 0)
                    .mapToObj(ring.ions::get)
                    .toList();
            List<Line> found = identify(ring.identifier(half, half.get(0)), truth);
            named += named(found);
            right += right(found, truth);
            for (int i = 0; i < found.size(); i++) {
                Ion ion = truth.get(i).ion();
                Line.Measured mass = found.get(i).extras().get(Line.Extra.MASS_TO_CHARGE);
                if (mass != null && !found.get(i).identity().orElseThrow().harmonicAssumed()) {
                    pulls.add((mass.value() - ring.massToCharge(ion)) / mass.sigma());
                }
                paired += !half.contains(ion)
                                && truth.stream()
                                                .filter(t -> t.ion().equals(ion))
                                                .count()
                                        > 1
                        ? 1
                        : 0;
            }
        }
        assertThat(named - right).isLessThan(named / 100);
        assertThat(pulls).hasSizeGreaterThan((int) (0.8 * (double) paired)).allMatch(pull -> Math.abs(pull) < 5);
        assertThat(MadeUpRing.rms(pulls)).isBetween(0.8, 1.25);
    }

    @Test
    void aSpurOrASideBandIsNoIonAndABlendDoesNotBendTheCurve() {
        MadeUpRing ring = new MadeUpRing(2, 26, 29, 0, 0);
        List<Truth> truth = ring.lines(0);
        List<Line> lines = new ArrayList<>(truth.stream().map(Truth::line).toList());
        Line first = lines.get(0);
        lines.set(0, MadeUpRing.line(first.frequencyHz() + 500, 1, 3000).flagged(LineFlag.BLEND));
        lines.set(1, lines.get(1).flagged(LineFlag.SPUR));
        lines.set(2, lines.get(2).flagged(LineFlag.SIDEBAND));
        List<Line> found =
                ring.identifier(ring.ions, ring.ions.get(0)).identify(lines).orElseThrow();
        assertThat(name(found.get(0))).isEqualTo(truth.get(0).ion().name());
        assertThat(found.get(0).identity().orElseThrow().residualPpm().orElseThrow())
                .isBetween(1.7, 2.4);
        assertThat(found.get(1).identity()).isEmpty();
        assertThat(found.get(2).identity()).isEmpty();
    }

    @Test
    void absurdLinesAreLeftUnnamed() {
        MadeUpRing ring = new MadeUpRing(2, 28, 29, 0, 0);
        List<Truth> truth = ring.lines(0);
        List<Line> lines = new ArrayList<>(truth.stream().map(Truth::line).toList());
        List.of(1e300, 1e-300, 0.0, -5.0).forEach(hertz -> lines.add(MadeUpRing.line(hertz, 1, 1)));
        List<Line> found =
                ring.identifier(ring.ions, ring.ions.get(0)).identify(lines).orElseThrow();
        assertThat(right(found.subList(0, truth.size()), truth)).isEqualTo(truth.size());
        assertThat(found.subList(truth.size(), found.size()))
                .allMatch(line -> line.identity().isEmpty());
    }

    @Test
    void aWrongHarmonicIsReportedAndGivesNoNameAndNoProvedMass() {
        MadeUpRing ring = new MadeUpRing(3, 20, 32, 20, 0.1);
        Identifier right = ring.identifier(ring.ions, ring.ions.get(0));
        Scale.Reference known = (Scale.Reference) right.scale();
        Identifier wrong = new Identifier(
                right.candidates(),
                new Scale.Reference(known.ion(), known.hertz(), known.harmonic() + 3, known.window()),
                right.law(),
                right.tolerance(),
                right.massWindow());
        List<String> doubts = new ArrayList<>();
        List<Line> lines = ring.lines(0).stream().map(Truth::line).toList();
        right.identify(lines, doubts::add);
        assertThat(doubts).isEmpty();
        List<Line> found = wrong.identify(lines, doubts::add).orElseThrow();
        assertThat(doubts).singleElement().asString().contains("harmonic");
        assertThat(found).filteredOn(line -> !name(line).isEmpty()).hasSize(1);
        assertThat(found)
                .filteredOn(line -> !line.extras().isEmpty())
                .isNotEmpty()
                .allMatch(line -> line.identity().orElseThrow().harmonicAssumed());
    }

    /** Sixty lines measured at the ESR, with the ions that D. Freire-Fernández assigned. Six lie far off any curve. */
    @Test
    void realLinesAreNamedFromAnyReference() throws IOException {
        List<String[]> rows = Files.readAllLines(PublicData.file("masses/esr-peaks.csv")).stream()
                .skip(1)
                .map(row -> row.split(",", -1))
                .toList();
        List<Line> lines = rows.stream()
                .map(row -> MadeUpRing.line(
                        Double.parseDouble(row[1]), Double.parseDouble(row[2]), 2.355 * Double.parseDouble(row[3])))
                .toList();
        Candidates candidates = new Candidates(new MassTables(
                Optional.of(PublicData.file("masses/mass.mas20")),
                Optional.empty(),
                Optional.of(PublicData.file("masses/binding_energy.csv"))));
        candidates.add("esr-72ge.lpp", PublicData.file("masses"));
        for (int reference = 0; reference < 44; reference += 5) {
            List<Line> found = new Identifier(
                            candidates.all(),
                            new Scale.Reference(
                                    candidates.named(rows.get(reference)[0]),
                                    lines.get(reference).frequencyHz(),
                                    126,
                                    5e-6),
                            new RingLaw.Isochronous(MadeUpRing.CIRCUMFERENCE_M),
                            OptionalDouble.empty(),
                            0.09)
                    .identify(lines)
                    .orElseThrow();
            long right = IntStream.range(0, rows.size())
                    .filter(i -> name(found.get(i)).equals(rows.get(i)[0]))
                    .count();
            assertThat(right).isGreaterThanOrEqualTo(42);
            assertThat(named(found) - right).isLessThanOrEqualTo(1);
        }
    }
}
