package ionlines.recording;

import ionlines.dsp.Samples;
import ionlines.model.SampleBlock;
import java.nio.ByteBuffer;
import java.nio.IntBuffer;

/** Turns stored bytes into planar floats, without allocating. */
final class SampleDecoder {
    private final SampleFormat format;
    private final int stride;
    private final int channelOffset;
    private final int planes;
    private final double scale;
    private final float clipLevel;
    private final ByteBuffer bytes;
    private final IntBuffer wordView;
    private final int[] words;

    SampleDecoder(SampleFormat format, int channels, int channel, double scale, float clipLevel, int capacity) {
        this.format = format;
        this.scale = scale;
        this.clipLevel = clipLevel;
        stride = channels * format.bytesPerSample();
        boolean all = channel == ReadSettings.ALL_CHANNELS;
        channelOffset = all ? 0 : channel * format.bytesPerSample();
        planes = format.complex() ? 2 : all ? channels : 1;
        bytes = ByteBuffer.allocateDirect(capacity * stride).order(format.order());
        wordView = bytes.asIntBuffer();
        words = new int[channels == 1 && format.label().equals("ci16_le") ? capacity : 0];
    }

    /** Returns the buffer that {@link #decode} reads, from its start. */
    ByteBuffer bytes() {
        return bytes;
    }

    /** Returns the bytes from one sample to the next. */
    int stride() {
        return stride;
    }

    void decode(int count, long firstIndex, SampleBlock block) {
        boolean suspect;
        if (words.length > 0) {
            wordView.get(0, words, 0, count);
            suspect =
                    Samples.unpack16(words, count, (float) scale, block.re(), block.im()) * (float) scale >= clipLevel;
        } else {
            suspect = false;
            for (int p = 0; p < planes; p++) {
                suspect |= decodePlane(channelOffset + p * format.bits() / 8, count, block.plane(p));
            }
        }
        block.describe(firstIndex, count, suspect);
    }

    private boolean decodePlane(int offset, int count, float[] plane) {
        boolean suspect = false;
        for (int i = 0; i < count; i++) {
            float value = (float) (stored(offset + i * stride) * scale);
            plane[i] = value;
            if (Math.abs(value) >= clipLevel || !SampleBlock.isValid(value)) {
                suspect = true;
            }
        }
        return suspect;
    }

    private double stored(int at) {
        if (format.kind() == 'f') {
            return format.bits() == 32 ? bytes.getFloat(at) : bytes.getDouble(at);
        }
        // Flipping the top bit turns offset binary into two's complement.
        int flip = format.kind() == 'u' ? -1 << (format.bits() - 1) : 0;
        return flip
                ^ switch (format.bits()) {
                    case 8 -> bytes.get(at);
                    case 16 -> bytes.getShort(at);
                    default -> bytes.getInt(at);
                };
    }
}
