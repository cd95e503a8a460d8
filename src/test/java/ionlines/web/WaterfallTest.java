package ionlines.web;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.model.Flag;
import ionlines.model.LineList;
import ionlines.model.Spectrum;
import java.time.Instant;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.junit.jupiter.api.Test;

class WaterfallTest {
    private static final Window WHOLE = new Window(-1e15, 1e15, 1e9);

    private final Waterfall waterfall = new Waterfall();

    private static LineList list(long seq, Flag... flags) {
        Optional<Instant> time = Optional.of(Instant.ofEpochMilli(1000 * seq + 250));
        return new LineList("s", seq, time, 0, 1, OptionalDouble.empty(), "schottky", Set.of(flags), 1, 0, List.of());
    }

    /** A floor that rises, with lines of 20 dB in some bins. */
    private static Spectrum spectrum(double firstHz, double binHz, int bins, int... lines) {
        double[] baseline = new double[bins];
        Arrays.setAll(baseline, k -> 1 + k);
        double[] curve = baseline.clone();
        Arrays.stream(lines).forEach(k -> curve[k] *= 100);
        return new Spectrum(Spectrum.Kind.PERIODOGRAM, firstHz, binHz, curve, baseline);
    }

    private List<Answer> rows(Window window, long afterSeq) {
        return Answer.of(waterfall.json(window, afterSeq)).objects("rows");
    }

    private static byte[] levels(Answer row) {
        return Base64.getDecoder().decode(row.text("levels"));
    }

    @Test
    void zoomPartsTwoLinesThatShareAColumnOfTheWholeSpan() {
        waterfall.add(list(7), spectrum(1000, 2, 65_536, 40_001, 40_003));
        byte[] whole = new byte[2048];
        whole[40_001 / 32] = 80;
        assertThat(levels(rows(WHOLE, -1).get(0))).isEqualTo(whole);

        Answer row = rows(new Window(81_000, 81_008, 500), -1).get(0);
        assertThat(levels(row)).containsExactly(0, 80, 0, 80, 0);
        assertThat(List.of(row.number("low_hz"), row.number("column_hz"), row.number("time_s")))
                .containsExactly(80_999.0, 2.0, 7.25);
        assertThat(rows(WHOLE, 7)).isEmpty();
        assertThat(levels(rows(new Window(0, 10, 500), -1).get(0))).isEmpty();
    }

    @Test
    void rowsKeepTheirOwnAxisUntilTheTuningLeavesIt() {
        waterfall.add(list(0), spectrum(1000, 2, 100, 50));
        waterfall.add(list(1), spectrum(1050, 1, 100, 50));
        List<Answer> rows = rows(new Window(1098, 1102, 500), -1);
        assertThat(levels(rows.get(0))).containsExactly(0, 0, 80, 0, 0);
        assertThat(levels(rows.get(1))).containsExactly(0, 80, 0);

        waterfall.add(list(2), spectrum(5000, 1, 100));
        assertThat(rows(WHOLE, -1)).hasSize(1);
    }

    @Test
    void theNextRowCarriesTheFlagsOfListsThatGotNone() {
        waterfall.passOver(list(0, Flag.GAP));
        waterfall.add(list(1, Flag.CLIPPED), spectrum(0, 1, 8));
        waterfall.add(list(2), spectrum(0, 1, 8));
        assertThat(rows(WHOLE, -1)).extracting(row -> row.text("flags")).containsExactly("[]", "[gap, clipped]");
    }

    @Test
    void longSpectraGetFewerRowsAndLoseNoLine() {
        Spectrum spectrum = spectrum(0, 1, 1 << 21, 1_000_001);
        for (int seq = 0; seq < 18; seq++) {
            waterfall.add(list(seq), spectrum);
        }
        List<Answer> rows = rows(new Window(999_999, 1_000_002, 500), -1);
        assertThat(rows).hasSize(16);
        assertThat(levels(rows.get(0))).containsExactly(0, 80, 0);
    }
}
