package ionlines.recording.formats;

import ionlines.model.InputException;
import ionlines.recording.BinaryStore;
import ionlines.recording.Channel;
import ionlines.recording.Extent;
import ionlines.recording.FileBytes;
import ionlines.recording.FileNames;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import ionlines.recording.Store;
import ionlines.recording.Times;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/** The packets of IMP's puyuan digitizer: each a header, then pairs of Q and I. */
final class PuyuanReader {
    private static final int MAGIC = 0x01DCEF18;
    private static final int HEADER_BYTES = 256;
    private static final int MAX_PACKET_BYTES = 1 << 30;
    private static final Map<Integer, String> TYPES = Map.of(3, "ci8", 5, "ci16_le", 6, "ci16_le");
    private static final Pattern FOLDER_TIME = Pattern.compile(
            "TestMode\\w*_(?<y>\\d\\d)-(?<mo>\\d\\d)-(?<d>\\d\\d)_(?<h>\\d\\d)-(?<mi>\\d\\d)-(?<s>\\d\\d)");

    private final Path file;
    private final long fileBytes;
    private final ByteBuffer first;
    private final SampleFormat format;
    private final int packetBytes;
    private final long packetSamples;
    private final long packets;
    private final boolean described;
    private final boolean counted;

    private PuyuanReader(FileBytes bytes) {
        file = bytes.file();
        fileBytes = bytes.size();
        first = bytes.at(0, HEADER_BYTES);
        if (!isHeader(first)) {
            throw new InputException(file + ": the first puyuan packet is cut, or has no known length and data type;"
                    + " check that the recording or the copy finished");
        }
        format = SampleFormat.parse(TYPES.getOrDefault((int) first.get(24), "")).orElseThrow();
        packetBytes = first.getInt(8);
        packetSamples = ((long) packetBytes - HEADER_BYTES) / format.bytesPerSample();
        packets = (fileBytes - HEADER_BYTES) / packetBytes + 1;
        // The older digitizer leaves the fields for tuning, time and triggers unused.
        described = first.getInt(40) > 0 && (clock().isPresent() || first.getLong(63) >>> 8 == 0);
        // The counter is undocumented, so it is trusted only where it is seen to count packets.
        counted = packets > 1
                && count(bytes.at(packetBytes, HEADER_BYTES)) == 1
                && isLikeFirst(last(bytes))
                && count(last(bytes)) >= packets - 1;
    }

    private static boolean isHeader(ByteBuffer header) {
        return header.limit() == HEADER_BYTES
                && header.getInt(8) >= HEADER_BYTES + Integer.BYTES
                && header.getInt(8) <= MAX_PACKET_BYTES
                && TYPES.containsKey((int) header.get(24));
    }

    /** No real file has confirmed the magic number, so a .data file with a sound header may count too. */
    static boolean recognises(FileBytes bytes, boolean byEnding) {
        ByteBuffer header = bytes.at(0, HEADER_BYTES);
        return (header.limit() >= Integer.BYTES && header.getInt(0) == MAGIC)
                || (byEnding && FileNames.ending(bytes.file()).equals("data") && isHeader(header));
    }

    static Recording read(FileBytes bytes, OptionalDouble givenRateHz) {
        return new PuyuanReader(bytes).recording(bytes, givenRateHz);
    }

    private ByteBuffer last(FileBytes bytes) {
        return bytes.at((packets - 1) * packetBytes, HEADER_BYTES);
    }

    private boolean isLikeFirst(ByteBuffer header) {
        return header.getInt(8) == packetBytes && header.get(24) == first.get(24);
    }

    /** Returns the packet's number, from the file's first on. The subtraction undoes a wrap. */
    private int count(ByteBuffer header) {
        return header.getInt(4) - first.getInt(4);
    }

    private long samplesIn(long packet) {
        return Math.min(packetSamples, (fileBytes - packet * packetBytes - HEADER_BYTES) / format.bytesPerSample());
    }

    private Optional<Instant> clock() {
        int[] parts = new int[7];
        for (int i = 0; i < parts.length; i++) {
            int digits = first.get(64 + i) & 0xFF;
            parts[i] = digits % 16 > 9 ? -1 : digits / 16 * 10 + digits % 16;
        }
        return Times.of(100 * parts[6] + parts[5], parts[4], parts[3], parts[2], parts[1], parts[0]);
    }

    private Recording recording(FileBytes bytes, OptionalDouble givenRateHz) {
        Store store = new BinaryStore(() -> new FileBytes(file), format, Packets::new);
        Channel channel =
                Channel.interleaved(store, format, 1, format.unitScale()).get(0);
        long samples = (packets - 1) * packetSamples + samplesIn(packets - 1);
        Recording recording = new Recording("puyuan", file, format.label(), List.of(channel.swapped()), samples);
        recording.shortfall = fileBytes % packetBytes == 0 ? "" : "it ends in the middle of a packet";
        recording.startResolutionS = 1;
        recording.numberByName();
        recording.triggers = described;
        if (counted) {
            recording.endIndex = count(last(bytes)) * packetSamples + samplesIn(packets - 1);
            recording.origin = OptionalLong.of(Integer.toUnsignedLong(first.getInt(4)) * packetSamples);
        }
        if (described) {
            recording.centerHz = OptionalDouble.of(1e6 * (double) Integer.toUnsignedLong(first.getInt(32)));
            recording.sampleRateHz = OptionalDouble.of(1e3 * first.getInt(40));
            recording.bandwidthHz =
                    DoubleStream.of(1e3 * first.getInt(36)).filter(hz -> hz > 0).findAny();
            recording.start = clock();
            return recording;
        }
        recording.assumeFilteredSpan(givenRateHz);
        if (givenRateHz.isPresent() && recording.numbered.isPresent() && recording.shortfall.isEmpty()) {
            double afterS = (double) recording.numbered.get().number() * (double) samples / givenRateHz.getAsDouble();
            recording.start =
                    Times.inName(file.toAbsolutePath().getParent(), FOLDER_TIME).map(time -> Times.plus(time, afterS));
        }
        return recording;
    }

    /** Each packet is an extent. An injection is one whose trigger count rose, and is timed at its middle. */
    private final class Packets implements BinaryStore.Walk {
        private final FileBytes bytes = new FileBytes(file);
        private long packet;
        private long endIndex;

        @Override
        public @Nullable Extent next(long wantedIndex) {
            if (packet == 0) {
                packet = latestStartingBy(wantedIndex);
            }
            if (packet == packets) {
                return null;
            }
            ByteBuffer header = bytes.at(packet * packetBytes, HEADER_BYTES);
            long index = indexOf(packet, header);
            if (!isLikeFirst(header) || index < endIndex) {
                throw new InputException(file + ": the packet at byte " + packet * packetBytes
                        + " is damaged; copy the file again, or read up to there with source.duration");
            }
            Extent.Mark mark =
                    described ? new Extent.Mark(header.getLong(79) >>> 1, index + packetSamples / 2, false) : null;
            Extent extent = new Extent(
                    packet * packetBytes + HEADER_BYTES, index, samplesIn(packet), format.bytesPerSample(), mark);
            packet++;
            endIndex = extent.endIndex();
            return extent;
        }

        private long indexOf(long number, ByteBuffer header) {
            return (counted ? count(header) : number) * packetSamples;
        }

        private long latestStartingBy(long index) {
            long low = 0;
            long high = Math.min(packets - 1, index / packetSamples);
            while (low < high) {
                long middle = (low + high + 1) / 2;
                if (indexOf(middle, bytes.at(middle * packetBytes, HEADER_BYTES)) <= index) {
                    low = middle;
                } else {
                    high = middle - 1;
                }
            }
            return low;
        }

        @Override
        public void close() {
            bytes.close();
        }
    }
}
