package ionlines.web;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ViewTest {
    @Test
    void aNarrowPeakSurvivesThinningAndZoomGivesEveryBin() {
        double[] curve = new double[100_000];
        curve[54_321] = 7;
        View view = new View(
                0,
                "{}".getBytes(StandardCharsets.UTF_8),
                new Spectrum(Spectrum.Kind.COMB, 1000, 2, curve, new double[0]));
        assertThat(view.json(new Window(0, 1e9, 100))).contains("54321", "7.0").hasSizeLessThan(2000);
        assertThat(view.json(new Window(109_640, 109_644, 100)))
                .contains("\"shown\":[54320,54321,54322],\"curve\":[0.0,7.0,0.0]");
        assertThat(view.json(new Window(5, 1, -3))).contains("\"shown\":[]");
    }

    private static View view(long seq, int bins) {
        return new View(seq, new byte[0], new Spectrum(Spectrum.Kind.COMB, 0, 1, new double[bins], new double[0]));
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

    private static LineList list(double startS, double frequencyHz) {
        Line line = new Line(frequencyHz, 1, OptionalDouble.empty(), 1, 1, 1, "fshr", Map.of()).onTrack(1);
        return new LineList(
                "s",
                0,
                Optional.of(Instant.EPOCH),
                startS,
                1,
                OptionalDouble.empty(),
                "schottky",
                Set.of(),
                1,
                0,
                List.of(line));
    }

    @Test
    void aTracksHistoryEndsWithItsStream() {
        History history = new History();
        Stream.of(list(0, 10), list(1, 11), list(0, 50), list(1, 51)).forEach(history::add);
        assertThat(history.json(1, 0, 0)).contains("\"frequency_hz\":[50.0,51.0]");
        assertThat(history.json(-1, 10, 2)).contains("\"frequency_hz\":[10.0,11.0]");
    }
}
