package ionlines.recording;

import ionlines.dsp.Samples;
import ionlines.model.SampleBlock;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;
import java.util.List;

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
    private final IntBuffer wordView;
    private final int[] words;

    public SampleDecoder(
            SampleFormat format, List<Component> components, int[] planes, float clipLevel, int capacityBytes) {
        this.format = format;
        this.components = components.toArray(Component[]::new);
        this.planes = planes;
        this.clipLevel = clipLevel;
        widthBytes = (components.stream().mapToInt(Component::position).max().orElseThrow() + 1) * format.bits() / 8;
        bytes = ByteBuffer.allocateDirect(capacityBytes).order(format.order());
        wordView = bytes.asIntBuffer();
        words = new int[isPacked() ? capacityBytes / Integer.BYTES : 0];
    }

    private boolean isPacked() {
        return format.label().matches(".(i16|i32|f32)_le")
                && components.length == 2
                && widthBytes == 2 * format.bits() / 8
                && components[0].gain() == components[1].gain()
                && components[0].offset() == 0
                && components[1].offset() == 0;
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
        if (words.length > 0 && stride == widthBytes && at == 0) {
            wordView.get(0, words, 0, count * stride / Integer.BYTES);
            int first = components[0].position();
            float gain = (float) components[0].gain();
            float[] low = block.plane(planes[first]);
            float[] high = block.plane(planes[1 - first]);
            float peak = format.bits() == 16
                    ? Samples.unpack16(words, count, gain, low, high) * Math.abs(gain)
                    : Samples.unpack32(words, count, format.kind() == 'f', gain, low, high);
            return peak >= clipLevel || !SampleBlock.isValid(peak);
        }
        boolean suspect = false;
        for (int c = 0; c < components.length; c++) {
            suspect |= decode(components[c], stride, count, block.plane(planes[c]), at);
        }
        return suspect;
    }

    private boolean decode(Component component, int stride, int count, float[] plane, int at) {
        int first = component.position() * format.bits() / 8;
        // Rounded as the packed kernel rounds it, so that a value does not depend on the path that read it.
        boolean single = format.bits() == 16 || (format.bits() == 32 && component.offset() == 0);
        double gain = single ? (float) component.gain() : component.gain();
        boolean suspect = false;
        for (int i = 0; i < count; i++) {
            double stored = format.stored(bytes, first + i * stride);
            float value = (float) ((single ? (float) stored : stored) * gain + component.offset());
            plane[at + i] = value;
            if (Math.abs(value) >= clipLevel || !SampleBlock.isValid(value)) {
                suspect = true;
            }
        }
        return suspect;
    }
}
