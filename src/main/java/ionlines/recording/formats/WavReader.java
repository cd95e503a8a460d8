package ionlines.recording.formats;

import ionlines.model.InputException;
import ionlines.recording.Channel;
import ionlines.recording.FileBytes;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** WAV and RF64, with the centre frequency and time that SDR programs add. */
final class WavReader {
    private static final int MAX_CHUNKS = 1000;
    private static final long WRAP = 1L << 32;
    private static final int PCM = 1;
    private static final int FLOAT = 3;
    private static final int EXTENSIBLE = 0xFFFE;

    private final FileBytes bytes;
    private final Map<String, ByteBuffer> chunks = new HashMap<>();
    private long dataAt = -1;
    private long dataBytes;
    private String shortfall = "";

    private WavReader(FileBytes bytes) {
        this.bytes = bytes;
    }

    static boolean recognises(String start) {
        return start.matches("(?s)(RIFF|RF64|BW64)....WAVE.*");
    }

    static Recording read(FileBytes bytes) {
        WavReader wav = new WavReader(bytes);
        long at = 12;
        for (int i = 0; i < MAX_CHUNKS && at + 8 <= bytes.size(); i++) {
            ByteBuffer header = bytes.at(at, 8);
            String id = FileBytes.latin(header, 0, 4);
            long size = Integer.toUnsignedLong(header.getInt(4));
            at += 8;
            if (id.equals("data") && wav.dataAt < 0) {
                size = wav.takeData(at, size);
            } else {
                wav.chunks.putIfAbsent(id, bytes.at(at, (int)
                        Math.min(size, id.equals("auxi") && !wav.chunks.containsKey(id) ? WavTuning.MAX_BYTES : 64)));
            }
            at += size + size % 2;
        }
        return wav.recording();
    }

    /** Writers leave the size at zero, at its maximum, wrapped, or stale, so it counts only if a chunk or the end follows. */
    private long takeData(long at, long declared) {
        long available = bytes.size() - at;
        ByteBuffer wide = chunk("ds64", 16);
        long size = wide != null && wide.getLong(8) > 0 ? wide.getLong(8) : declared;
        long unwrapped = size + Math.max(0, available - size) / WRAP * WRAP;
        dataAt = at;
        if (unwrapped <= available && isBoundary(at + unwrapped + unwrapped % 2)) {
            dataBytes = unwrapped;
        } else {
            dataBytes = available;
            boolean unknown = size == 0 || size == WRAP - 1;
            shortfall = unknown ? "" : "its header speaks of " + size + " bytes of samples, but it holds " + available;
        }
        return dataBytes;
    }

    private boolean isBoundary(long at) {
        ByteBuffer header = bytes.at(at, 8);
        return at >= bytes.size()
                || (header.limit() == 8
                        && FileBytes.latin(header, 0, 4).matches("[\\w ]{4}")
                        && Integer.toUnsignedLong(header.getInt(4)) <= bytes.size() - at - 8);
    }

    private @Nullable ByteBuffer chunk(String id, int leastBytes) {
        ByteBuffer chunk = chunks.get(id);
        return chunk != null && chunk.limit() >= leastBytes ? chunk : null;
    }

    private static int unsigned16(ByteBuffer chunk, int at) {
        return Short.toUnsignedInt(chunk.getShort(at));
    }

    private Recording recording() {
        Path file = bytes.file();
        ByteBuffer layout = chunk("fmt ", 16);
        if (layout == null || dataAt < 0) {
            throw new InputException(file + ": the WAV file has no " + (layout == null ? "fmt" : "data")
                    + " chunk; check that the recording or the copy finished");
        }
        int channels = unsigned16(layout, 2);
        if (channels < 1 || channels > Channel.MAX_COUNT) {
            throw new InputException(file + ": has " + channels + " channels; save from 1 to " + Channel.MAX_COUNT);
        }
        SampleFormat format = format(layout, channels);
        Recording recording = Recording.packed(
                "wav", file, new Recording.Packing(file, dataAt, dataBytes, format, channels, format.unitScale()), -1);
        recording.shortfall = shortfall.isEmpty() ? recording.shortfall : shortfall;
        recording.paired = channels == 2;
        long rateHz = Integer.toUnsignedLong(layout.getInt(4));
        recording.sampleRateHz = rateHz == 0 ? OptionalDouble.empty() : OptionalDouble.of((double) rateHz);
        recording.numberByName();
        WavTuning.take(recording, chunk("auxi", WavTuning.LEAST_BYTES));
        return recording;
    }

    private SampleFormat format(ByteBuffer layout, int channels) {
        int tag = unsigned16(layout, unsigned16(layout, 0) == EXTENSIBLE && layout.limit() >= 26 ? 24 : 0);
        // Samples of 12 or 20 bits stand at the top of their bytes.
        int bits = (unsigned16(layout, 14) + 7) / 8 * 8;
        boolean known = tag == PCM ? bits >= 8 && bits <= 32 : tag == FLOAT && (bits == 32 || bits == 64);
        if (!known || unsigned16(layout, 12) != channels * bits / 8) {
            throw new InputException(bytes.file() + ": the fmt chunk gives encoding " + tag + " with " + bits
                    + " bits, in blocks of " + unsigned16(layout, 12) + " bytes; save it as plain PCM or float");
        }
        return new SampleFormat(false, tag == FLOAT ? 'f' : bits == 8 ? 'u' : 'i', bits, ByteOrder.LITTLE_ENDIAN);
    }
}
