package ionlines.recording;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** Builds TDMS files, segment by segment. */
public final class Tdms {
    public static final int NEW = 0x0E;
    public static final int DATA_ONLY = 0x08;
    static final int UPDATE = 0x0A;
    static final int INTERLEAVED = 0x20;
    static final int I16 = 2;
    static final int F64 = 10;
    static final int EXTENDED = 0x0B;

    private final ByteArrayOutputStream file = new ByteArrayOutputStream();
    private final ByteBuffer objects = ByteBuffer.allocate(1 << 16);
    private int count;

    Tdms(ByteOrder order) {
        objects.order(order);
    }

    Tdms() {
        this(ByteOrder.LITTLE_ENDIAN);
    }

    /** Two records of NTCAP's layout, each with I and then Q. */
    static byte[] ntcap(double rateHz, double gain, double[] iq) {
        int half = iq.length / 4;
        Tdms tdms = new Tdms()
                .object("/", -1, 0, "IQRate", rateHz, "IQCarrierFrequency", 245e6, "OptionKey", "SECRET")
                .object("/'RecordHeader'/'gain'", F64, 1)
                .object("/'RecordData'/'I'", I16, half)
                .object("/'RecordData'/'Q'", I16, half);
        for (int record = 0; record < 2; record++) {
            double[] apart = new double[2 * half];
            for (int i = 0; i < 2 * half; i++) {
                apart[i % 2 * half + i / 2] = iq[record * 2 * half + i];
            }
            tdms.segment(
                    record == 0 ? NEW : DATA_ONLY,
                    Built.join(Recorded.encode("rf64", gain), Recorded.encode("ri16", apart)));
        }
        return tdms.bytes();
    }

    private void string(String text) {
        byte[] bytes = text.getBytes(StandardCharsets.UTF_8);
        objects.putInt(bytes.length).put(bytes);
    }

    /** A type of -1 means no data, and 0 the layout as before. Properties are names and values in turn. */
    Tdms object(String path, int type, long values, Object... properties) {
        count++;
        string(path);
        objects.putInt(type > 0 ? 20 : type);
        if (type > 0) {
            objects.putInt(type).putInt(1).putLong(values);
        }
        objects.putInt(properties.length / 2);
        for (int i = 0; i < properties.length; i += 2) {
            string((String) properties[i]);
            if (properties[i + 1] instanceof Double number) {
                objects.putInt(F64).putDouble(number);
            } else if (properties[i + 1] instanceof byte[] extended) {
                objects.putInt(EXTENDED).put(extended);
            } else {
                objects.putInt(0x20);
                string((String) properties[i + 1]);
            }
        }
        return this;
    }

    Tdms segment(int flags, byte[] data) {
        int metadata = count == 0 ? 0 : 4 + objects.position();
        boolean big = objects.order().equals(ByteOrder.BIG_ENDIAN);
        ByteBuffer head = Built.buffer(28 + metadata).put(Built.ascii("TDSm")).putInt(flags | (big ? 0x40 : 0));
        head.order(objects.order())
                .putInt(4713)
                .putLong(metadata + (long) data.length)
                .putLong(metadata);
        if (count > 0) {
            head.putInt(count).put(objects.flip());
        }
        file.writeBytes(Built.join(Built.bytes(head), data));
        objects.clear();
        count = 0;
        return this;
    }

    byte[] bytes() {
        return file.toByteArray();
    }
}
