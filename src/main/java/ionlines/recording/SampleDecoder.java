package ionlines.recording;

import ionlines.dsp.ByteZero;
import ionlines.dsp.Unpacker;
import ionlines.model.SampleBlock;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns stored bytes into planar floats, without allocating. Every binary format and pipe goes through it. */
public final class SampleDecoder {
    /** How many samples are moved at a time where no ring sets the size. */
    public static final int BLOCK_SAMPLES = 16384;

    private final SampleFormat format;
    private final Component[] components;
    private final int[] planes;
    private final float clipLevel;
    private final int widthBytes;
    private final ByteBuffer bytes;
    private final Unpacker unpacker;
    private final float[][] targets;
    private final @Nullable ByteZero zero;
    /** Whether a float holds the stored numbers well enough. An offset may cancel the leading digits of a long one. */
    private final boolean single;

    public SampleDecoder(
            SampleFormat format, List<Component> components, int[] planes, float clipLevel, int capacityBytes) {
        this.format = format;
        this.components = components.toArray(Component[]::new);
        this.planes = planes;
        this.clipLevel = clipLevel;
        widthBytes = (components.stream().mapToInt(Component::position).max().orElseThrow() + 1) * format.bits() / 8;
        bytes = ByteBuffer.allocateDirect(capacityBytes).order(format.order());
        single = format.bits() <= 16
                || (format.bits() == 32 && components.stream().allMatch(part -> part.offset() == 0));
        unpacker = new Unpacker(
                bytes.asFloatBuffer()::get,
                format.order().equals(ByteOrder.BIG_ENDIAN),
                format.kind(),
                format.bits(),
                components.stream()
                        .map(part -> new Unpacker.Part(part.position(), (float) part.gain(), (float) part.offset()))
                        .toList());
        targets = new float[planes.length][];
        zero = format.label().equals("cu8") ? new ByteZero(components.get(0).gain()) : null;
    }

    /** Returns the buffer that {@link #decode} reads, from its start. */
    public ByteBuffer bytes() {
        return bytes;
    }

    /** Returns how many bytes of each sample are needed. */
    int widthBytes() {
        return widthBytes;
    }

    /** Writes samples into the block from {@code at} on, and tells whether one of them is clipped or invalid. */
    public boolean decode(int stride, int count, SampleBlock block, int at) {
        for (int c = 0; c < planes.length; c++) {
            targets[c] = block.plane(planes[c]);
        }
        boolean suspect = unpack(stride, count, at);
        if (zero != null) {
            zero.correct(targets, at, count);
        }
        return suspect;
    }

    private boolean unpack(int stride, int count, int at) {
        if (single && Unpacker.takes(format.bits(), stride)) {
            float peak = unpacker.unpack(stride, count, targets, at);
            return peak >= clipLevel || !SampleBlock.isValid(peak);
        }
        boolean suspect = false;
        for (int c = 0; c < components.length; c++) {
            suspect |= decode(components[c], stride, count, targets[c], at);
        }
        return suspect;
    }

    private boolean decode(Component component, int stride, int count, float[] plane, int at) {
        int first = component.position() * format.bits() / 8;
        boolean suspect = false;
        for (int i = 0; i < count; i++) {
            double stored = format.stored(bytes, first + i * stride);
            // Rounded as the kernels round it, so that a value does not depend on the path that read it.
            float value = single
                    ? (float) stored * (float) component.gain() + (float) component.offset()
                    : (float) (stored * component.gain() + component.offset());
            plane[at + i] = value;
            if (Math.abs(value) >= clipLevel || !SampleBlock.isValid(value)) {
                suspect = true;
            }
        }
        return suspect;
    }
}
