package ionlines.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.text.Json;
import ionlines.text.JsonTree;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import org.junit.jupiter.api.Test;

class WeighedIonsTest {
    private record Kept(float massU, float charge, boolean flagged) {}

    private static final Line BARE = new Line(1e4, 1, OptionalDouble.empty(), 1, 0.1, 20, "dsd", Map.of());

    private final WeighedIons ions = new WeighedIons();

    private static Line ion(double massU, double charge) {
        return BARE.with(Line.Extra.MASS_U, new Line.Measured(massU, 1))
                .with(Line.Extra.CHARGE, new Line.Measured(charge, 1));
    }

    private void shot(Line... lines) {
        ions.add(new LineList(
                "a", 0, Optional.empty(), 0, 1, OptionalDouble.empty(), "transient", Set.of(), 1, 0, List.of(lines)));
    }

    private List<Kept> kept() throws IOException {
        Map<?, ?> written =
                (Map<?, ?>) JsonTree.object(Json.object(ions::write)).get("ions");
        ByteBuffer bytes = ByteBuffer.wrap(Base64.getDecoder().decode((String) written.get("kept")));
        List<Kept> kept = new ArrayList<>();
        while (bytes.hasRemaining()) {
            kept.add(new Kept(bytes.getFloat(), bytes.getFloat(), bytes.get() > 0));
        }
        return kept;
    }

    @Test
    void marksFlaggedIonsAndLeavesOutWhatIsNoIon() throws IOException {
        shot(ion(3e6, 150), BARE, ion(1e6, 20).flagged(LineFlag.OVERTONE));
        shot(ion(4e6, 160).flagged(LineFlag.BLEND));
        assertThat(kept()).containsExactly(new Kept(3e6f, 150, false), new Kept(4e6f, 160, true));
        assertThat(Json.object(ions::write)).contains("\"count\":2,\"flagged\":1");
    }

    @Test
    void tooManyIonsGiveAFairSample() throws IOException {
        int shots = 2 * WeighedIons.MAX_IONS;
        for (int number = 0; number < shots; number++) {
            shot(ion(number, 1), ion(number, 2));
        }
        List<Kept> kept = kept();
        assertThat(kept).hasSize(WeighedIons.MAX_IONS);
        // Seven standard deviations of these means.
        assertThat(kept.stream().mapToDouble(Kept::charge).average().orElseThrow())
                .isCloseTo(1.5, within(0.01));
        assertThat(kept.stream().mapToDouble(Kept::massU).average().orElseThrow() / shots)
                .isCloseTo(0.5, within(0.006));
    }
}
