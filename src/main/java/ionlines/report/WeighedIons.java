package ionlines.report;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The single ions of all lists, with their mass and charge. If there are too many, it keeps a random sample: every
 * second one could be the lighter of each shot.
 */
final class WeighedIons {
    /** These take 1.5 MB as text. */
    static final int MAX_IONS = 125_000;

    /** Mass and charge as floats, and whether the line is flagged. */
    private static final int ION_BYTES = 2 * Float.BYTES + 1;

    private final ByteBuffer kept = ByteBuffer.allocate(MAX_IONS * ION_BYTES);
    private final SplittableRandom random = new SplittableRandom(0);
    private long count;
    private long flagged;

    void add(LineList list) {
        for (Line line : list.lines()) {
            Line.Measured mass = line.extras().get(Line.Extra.MASS_U);
            Line.Measured charge = line.extras().get(Line.Extra.CHARGE);
            if (mass != null && charge != null && !line.flags().contains(LineFlag.OVERTONE)) {
                add(mass.value(), charge.value(), !line.flags().isEmpty());
            }
        }
    }

    private void add(double massU, double charge, boolean isFlagged) {
        long place = count < MAX_IONS ? count : random.nextLong(count + 1);
        count++;
        flagged += isFlagged ? 1 : 0;
        if (place < MAX_IONS) {
            kept.position((int) place * ION_BYTES);
            kept.putFloat((float) massU).putFloat((float) charge).put((byte) (isFlagged ? 1 : 0));
        }
    }

    void write(JsonGenerator json) throws IOException {
        json.writeObjectFieldStart("ions");
        json.writeNumberField("count", count);
        json.writeNumberField("flagged", flagged);
        json.writeBinaryField("kept", Arrays.copyOf(kept.array(), (int) Math.min(count, MAX_IONS) * ION_BYTES));
        json.writeEndObject();
    }
}
