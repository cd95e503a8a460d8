package ionlines.web;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.Expectation;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ViewTest {
    private static final OptionalLong NONE = OptionalLong.empty();

    @Test
    void aNarrowPeakSurvivesThinningAndZoomGivesEveryBin() {
        double[] curve = new double[100_000];
        curve[54_321] = 7;
        View view = new View(
                list(0),
                "{}".getBytes(StandardCharsets.UTF_8),
                new Spectrum(Spectrum.Kind.COMB, 1000, 2, curve, new double[0]));
        assertThat(view.json(new Window(0, 1e9, 100), NONE))
                .contains("54321", "7.0")
                .hasSizeLessThan(2000);
        assertThat(view.json(new Window(109_640, 109_644, 100), NONE))
                .contains("\"shown\":[54320,54321,54322],\"curve\":[0.0,7.0,0.0]");
        assertThat(view.json(new Window(5, 1, -3), NONE)).contains("\"shown\":[]");
    }

    private static View view(long seq, int bins) {
        return new View(
                list(seq), new byte[0], new Spectrum(Spectrum.Kind.COMB, 0, 1, new double[bins], new double[0]));
    }

    @Test
    void aPausedViewOutlivesThoseOfOtherPagesWithinABudget() {
        Views views = new Views();
        views.shown(view(0, 100));
        views.shown(view(1, 100));
        assertThat(views.hold(0)).isPresent();
        LongStream.range(2, 50).forEach(seq -> views.shown(view(seq, 100)));
        assertThat(views.hold(0).map(View::seq)).contains(0L);
        assertThat(views.hold(1)).isEmpty();

        views.shown(view(50, 1 << 20));
        assertThat(views.hold(49)).isEmpty();
        assertThat(views.hold(50)).isPresent();
        assertThat(views.hold(0)).isEmpty();
    }

    private static LineList list(long seq) {
        return new LineList(
                "s", seq, Optional.empty(), 0, 1, OptionalDouble.empty(), "comb", Set.of(), 1, 0, List.of());
    }

    private static Answer withCandidate(String name, OptionalLong knownId) {
        Expectation expectation = new Expectation(List.of(new Expectation.Candidate(name, 2.25)), List.of(), true);
        View view = new View(
                list(0).expecting(Optional.of(expectation)),
                "{}".getBytes(StandardCharsets.UTF_8),
                view(0, 8).spectrum());
        return Answer.of(view.json(new Window(0, 8, 8), knownId));
    }

    @Test
    void candidatesAreSentAgainOnlyOnceTheyHaveChanged() {
        OptionalLong id = OptionalLong.of((long) withCandidate("72Ge32+", NONE).number("candidates_id"));
        assertThat(List.<Object>copyOf(withCandidate("72Ge32+", id).fields().keySet()))
                .contains("expected")
                .doesNotContain("candidates");
        assertThat(withCandidate("36S16+", id).text("candidates")).contains("36S16+");
    }

    @Test
    void theLastSpectrumOfABurstIsKeptBesideTheOneThatIsDue() {
        Offers offers = new Offers();
        LongStream.range(0, 5).forEach(seq -> offers.offer(seq, view(seq, 8).spectrum()));
        assertThat(LongStream.range(0, 5).mapToObj(offers::take).flatMap(Optional::stream))
                .extracting(offer -> offer.seq() + " " + offer.due())
                .containsExactly("0 true", "4 false");
    }
}
