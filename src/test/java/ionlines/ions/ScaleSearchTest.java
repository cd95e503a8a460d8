package ionlines.ions;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.PublicData;
import ionlines.Rate;
import ionlines.Seeds;
import ionlines.ions.MadeUpRing.Truth;
import ionlines.model.Identity;
import ionlines.model.Line;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Names for lists that have no known line, or far more candidates than ions. */
class ScaleSearchTest {
    private record Tally(long lines, long right, long wrong) {}

    private static String name(Line line) {
        return line.identity().flatMap(Identity::ion).orElse("");
    }

    private static List<Tally> tallies(
            Function<MadeUpRing, Identifier> settings, Function<MadeUpRing, Predicate<Truth>> seen) {
        return IntStream.range(0, 8)
                .mapToObj(seed -> {
                    MadeUpRing ring = new MadeUpRing(Seeds.of(seed), 24, 32, 20, 0.1);
                    List<Truth> truth =
                            ring.lines(1).stream().filter(seen.apply(ring)).toList();
                    List<Line> found = settings.apply(ring)
                            .identify(truth.stream().map(Truth::line).toList())
                            .orElse(List.of());
                    long right = IntStream.range(0, found.size())
                            .filter(i ->
                                    name(found.get(i)).equals(truth.get(i).ion().name()))
                            .count();
                    long named =
                            found.stream().filter(line -> !name(line).isEmpty()).count();
                    return new Tally(truth.size(), right, named - right);
                })
                .toList();
    }

    private static void assertNamed(List<Tally> tallies) {
        Rate.share(tallies, Tally::right, Tally::lines).assertAtLeast("right", 0.95);
        Rate.share(tallies, Tally::wrong, Tally::lines).assertAtMost("wrong", 0.005);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, -3e-3})
    void aRoughRigidityNamesTheLines(double offShare) {
        assertNamed(tallies(ring -> ring.identifier(ring.ions, offShare), ring -> line -> true));
    }

    @Test
    void aWrongRigidityNamesNothing() {
        Rate.share(
                        tallies(ring -> ring.identifier(ring.ions, 7.7e-3), ring -> line -> true),
                        tally -> tally.right() + tally.wrong() > 0)
                .assertAtMost("lists with names", 0.01);
    }

    @Test
    void theOtherLinesDoWithoutTheReference() {
        assertNamed(tallies(
                ring -> ring.identifier(ring.ions, ring.ions.get(0)),
                ring -> line -> !line.ion().equals(ring.ions.get(0))));
    }

    @Test
    void aCooledBeamIsFoundFromItsEnergy() {
        MadeUpRing ring = new MadeUpRing(Seeds.of(1), 26, 32, 0, 0);
        // 400 MeV/u is 0.7146 c. The ion on the central orbit is not known.
        double centralHz = 0.7146 * Scale.LIGHT_M_PER_S / MadeUpRing.CIRCUMFERENCE_M;
        List<Ion> stored = ring.ions.stream()
                .limit(14)
                .sorted(Comparator.comparingDouble(ion -> -ion.massToCharge()))
                .toList();
        List<Line> lines = stored.stream()
                .map(ion ->
                        MadeUpRing.line(124 * centralHz * Math.pow(ion.massToCharge() / 2.25, -1 / 2.41 / 2.41), 2, 30))
                .toList();
        List<Line> found = new Identifier(
                        ring.ions,
                        new Scale.Energy(400, MadeUpRing.CIRCUMFERENCE_M, 0.002),
                        new RingLaw.Cooled(2.39),
                        OptionalDouble.empty(),
                        0.05)
                .identify(lines)
                .orElseThrow();
        assertThat(found.stream().map(ScaleSearchTest::name))
                .containsExactlyElementsOf(stored.stream().map(Ion::name).toList());
        assertThat(found).allMatch(line -> line.identity().orElseThrow().harmonic() == 124);
    }

    @Test
    void aListWithFewNamesSaysWhy() {
        MadeUpRing ring = new MadeUpRing(3, 20, 32, 20, 0.1);
        List<String> doubts = new ArrayList<>();
        ring.identifier(ring.ions.subList(0, 20), ring.ions.get(0))
                .identify(ring.lines(0).stream().map(Truth::line).toList(), doubts::add);
        assertThat(doubts).singleElement().asString().contains("has names for only", "Add to ions.candidates");
    }

    /**
     * 424 peaks of lead fragments at the ESR, of which the program of NanaVan/online-iid names 198. It gives the name
     * 201Pt77+ to that ion's isobar too, and its 200Au76+ lies on the place of an isobar. So do three more lines on
     * those of other ions.
     */
    @ParameterizedTest
    @ValueSource(strings = {"Z=70..83 A=180..210 q=Z-3..Z", "Z=74..82 A=190..208 q=Z-3..Z"})
    void aRealCrowdedListShowsItsOwnScatter(String range) throws IOException {
        List<String[]> rows = Files.readAllLines(PublicData.file("masses/esr-208pb-peaks.csv")).stream()
                .skip(1)
                .map(row -> row.split(",", -1))
                .toList();
        List<Line> lines = rows.stream()
                .map(row -> new Line(
                        Double.parseDouble(row[0]),
                        220,
                        OptionalDouble.of(1500),
                        row[1].equals("208Pb79+") ? 100 : 1,
                        0.1,
                        20,
                        "shape",
                        Map.of()))
                .toList();
        Candidates candidates = new Candidates(
                new MassTables(Optional.of(PublicData.file("masses/mass.mas20")), Optional.empty(), Optional.empty()));
        candidates.add(range, PublicData.file("masses"));
        List<Line> found = new Identifier(
                        candidates.all(),
                        new Scale.Reference(candidates.named("208Pb79+"), 411.912e6, 214, 2e-4),
                        new RingLaw.Isochronous(MadeUpRing.CIRCUMFERENCE_M),
                        OptionalDouble.empty(),
                        0.05)
                .identify(lines)
                .orElseThrow();
        Map<String, String> isobars = Map.of("201Pt77+", "201Au77+", "200Au76+", "200Pt76+");
        int same = 0;
        int other = 0;
        for (int i = 0; i < rows.size(); i++) {
            String theirs = rows.get(i)[1];
            String ours = name(found.get(i));
            if (!theirs.isEmpty() && !ours.isEmpty() && !ours.equals(isobars.get(theirs))) {
                same += ours.equals(theirs) ? 1 : 0;
                other += ours.equals(theirs) ? 0 : 1;
            }
        }
        assertThat(same).isGreaterThanOrEqualTo(120);
        assertThat(other).isLessThanOrEqualTo(3);
    }
}
