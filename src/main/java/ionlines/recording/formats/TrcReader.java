package ionlines.recording.formats;

import ionlines.model.InputException;
import ionlines.recording.BinaryStore;
import ionlines.recording.Channel;
import ionlines.recording.Component;
import ionlines.recording.Extent;
import ionlines.recording.FileBytes;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import ionlines.recording.Times;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** LeCroy's binary waveforms. The segments of a sequence are shots. */
final class TrcReader {
    private static final String SIGNATURE = "WAVEDESC";
    private static final int LATEST_START = 64;
    private static final int DESCRIPTOR_BYTES = 346;
    private static final int TRIGGER_ENTRY_BYTES = 16;
    private static final int MAX_SEGMENTS = 100_000;

    private final FileBytes bytes;
    private final ByteBuffer descriptor;
    private final int descriptorAt;

    private TrcReader(FileBytes bytes) {
        this.bytes = bytes;
        descriptorAt = FileBytes.latin(bytes.at(0, 2 * LATEST_START), 0, 2 * LATEST_START)
                .indexOf(SIGNATURE);
        descriptor = bytes.at(descriptorAt, DESCRIPTOR_BYTES);
        if (descriptor.limit() < DESCRIPTOR_BYTES) {
            throw damaged("the file ends inside it");
        }
        descriptor.order(descriptor.getShort(34) == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
    }

    static boolean recognises(String start) {
        int at = start.indexOf(SIGNATURE);
        return at >= 0 && at <= LATEST_START;
    }

    static Recording read(FileBytes bytes) {
        return new TrcReader(bytes).recording();
    }

    private InputException damaged(String what) {
        return new InputException(bytes.file() + ": the LeCroy descriptor cannot be used: " + what
                + "; save a trace over time on the oscilloscope, and copy it again");
    }

    /** Returns where the block after the one whose length stands at {@code lastField} begins. */
    private long after(int lastField) {
        long at = descriptorAt;
        for (int field = 36; field <= lastField; field += Integer.BYTES) {
            at += Integer.toUnsignedLong(descriptor.getInt(field));
        }
        return at;
    }

    private Recording recording() {
        if (!FileBytes.latin(descriptor, 16, 16).startsWith("LECROY_2_") || (descriptor.getShort(32) & ~1) != 0) {
            throw damaged("its template is not LECROY_2_3, with bytes or words");
        }
        if (FileBytes.latin(descriptor, 244, 2).equalsIgnoreCase("Hz")) {
            throw damaged("its x axis is a frequency");
        }
        SampleFormat format = new SampleFormat(false, 'i', descriptor.getShort(32) == 0 ? 8 : 16, descriptor.order());
        float intervalS = descriptor.getFloat(176);
        double firstS = descriptor.getDouble(180);
        double gain = descriptor.getFloat(156);
        double offset = descriptor.getFloat(160);
        long points = descriptor.getInt(116);
        int segments = Math.max(1, descriptor.getInt(144));
        if (!(Math.abs(gain) > 1e-30 && Math.abs(gain) + Math.abs(offset) + Math.abs(firstS) < 1e9)) {
            throw damaged("its gain, offset or first time is out of range");
        }
        if (points < 0 || segments > MAX_SEGMENTS || points % segments != 0) {
            throw damaged(points + " points do not make " + segments + " segments, of up to " + MAX_SEGMENTS);
        }
        double rateHz = Times.plausibleRateHz(intervalS, Math.ulp(intervalS) / (double) intervalS)
                .orElseThrow(() -> damaged("its sample interval is out of range"));
        long present = Math.min(points, Math.max(0, bytes.size() - after(56)) / format.bytesPerSample());
        List<Extent> extents = extents(segments, points / segments, present, format.bytesPerSample(), rateHz);
        // An 8-bit converter's highest word is 0x7F00.
        Component volts = new Component(0, gain, -offset, 127 << (format.bits() - 8));
        Channel channel = Channel.of("", BinaryStore.of(bytes.file(), format, extents), volts);
        Recording recording = new Recording("trc", bytes.file(), format.label(), List.of(channel), present);
        recording.expect(points);
        recording.endIndex =
                extents.isEmpty() ? 0 : extents.get(extents.size() - 1).endIndex();
        recording.shotSamples = segments > 1 ? Math.min(present, points / segments) : 0;
        recording.sampleRateHz = OptionalDouble.of(rateHz);
        recording.firstSampleS = OptionalDouble.of(firstS);
        recording.start = triggerTime().map(time -> Times.plus(time, firstS));
        return recording;
    }

    /** Each segment lies at the index of its trigger's time, so that its list has the right time too. */
    private List<Extent> extents(int segments, long length, long present, int stride, double rateHz) {
        ByteBuffer triggers =
                bytes.at(after(44), segments * TRIGGER_ENTRY_BYTES).order(descriptor.order());
        int timed = Math.min(triggers.limit(), descriptor.getInt(48)) / TRIGGER_ENTRY_BYTES;
        List<Extent> extents = new ArrayList<>();
        long index = 0;
        for (int s = 0; s * length < present; s++) {
            double atIndex = s > 0 && s < timed ? triggers.getDouble(s * TRIGGER_ENTRY_BYTES) * rateHz : 0;
            index = Math.max(index, Math.round(Math.min(0x1p53, atIndex)));
            Extent.Mark mark = segments > 1 ? new Extent.Mark(s, index, true) : null;
            extents.add(new Extent(
                    after(56) + s * length * stride, index, Math.min(length, present - s * length), stride, mark));
            index += length;
        }
        return extents;
    }

    private Optional<Instant> triggerTime() {
        return Times.of(
                descriptor.getShort(308),
                descriptor.get(307),
                descriptor.get(306),
                descriptor.get(305),
                descriptor.get(304),
                descriptor.getDouble(296));
    }
}
