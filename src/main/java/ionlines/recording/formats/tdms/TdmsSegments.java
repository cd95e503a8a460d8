package ionlines.recording.formats.tdms;

import ionlines.model.InputException;
import ionlines.recording.Extent;
import ionlines.recording.FileBytes;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Walks the segments of a TDMS file, and keeps only the current one. */
final class TdmsSegments implements AutoCloseable {
    private static final int LEAD_IN_BYTES = 28;
    private static final int MAX_METADATA_BYTES = 16 << 20;
    private static final int HAS_METADATA = 0x02;
    private static final int NEW_LIST = 0x04;
    private static final int HAS_DATA = 0x08;
    private static final int INTERLEAVED = 0x20;
    private static final int BIG_ENDIAN = 0x40;
    private static final int DAQMX = 0x80;

    final FileBytes bytes;
    final TdmsMetadata metadata;
    ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    String shortfall = "";

    private long nextAt;
    private boolean seenData;
    private long dataAt;
    private long chunkBytes;
    private long chunks;

    /** Whether the chunks are single values that take turns. A lone channel is read that way too, in one extent. */
    private boolean interleaved;

    TdmsSegments(Path file) {
        bytes = new FileBytes(file);
        metadata = new TdmsMetadata(file);
    }

    /** Moves to the next segment that has values; false at the end, or at a cut. */
    boolean next() {
        while (nextAt < bytes.size()) {
            if (open(nextAt)) {
                return true;
            }
        }
        return false;
    }

    private boolean stop(String why) {
        shortfall = why;
        nextAt = Long.MAX_VALUE;
        return false;
    }

    private boolean open(long at) {
        ByteBuffer leadIn = bytes.at(at, LEAD_IN_BYTES);
        if (leadIn.limit() < LEAD_IN_BYTES || !FileBytes.latin(leadIn, 0, 4).equals("TDSm")) {
            return stop("the segment at byte " + at + " is cut or damaged");
        }
        int flags = leadIn.getInt(4);
        if ((flags & DAQMX) != 0) {
            throw TdmsMetadata.daqmx(bytes.file());
        }
        leadIn.order((flags & BIG_ENDIAN) == 0 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        long available = bytes.size() - at - LEAD_IN_BYTES;
        boolean unfinished = Long.compareUnsigned(leadIn.getLong(12), available) > 0;
        long length = unfinished ? available : leadIn.getLong(12);
        long metadataBytes = leadIn.getLong(20);
        if (Long.compareUnsigned(metadataBytes, length) > 0
                || ((flags & HAS_METADATA) != 0 && !describe(at, metadataBytes, leadIn.order(), flags))) {
            return stop("the metadata of the segment at byte " + at + " is cut or damaged");
        }
        nextAt = at + LEAD_IN_BYTES + length;
        shortfall = unfinished ? "the segment at byte " + at + " was not finished" : shortfall;
        if ((flags & HAS_DATA) == 0 || length == metadataBytes) {
            return false;
        }
        if (metadata.active().isEmpty() || (seenData && !order.equals(leadIn.order()))) {
            return stop("the segment at byte " + at + " has data of no channel, or in another byte order");
        }
        seenData = true;
        order = leadIn.order();
        dataAt = at + LEAD_IN_BYTES + metadataBytes;
        return layOut(length - metadataBytes, (flags & INTERLEAVED) != 0, unfinished);
    }

    private boolean describe(long at, long size, ByteOrder segmentOrder, int flags) {
        if (size > MAX_METADATA_BYTES) {
            throw new InputException(bytes.file() + ": the segment at byte " + at
                    + " has more than 16 MiB of metadata; check the file, or save fewer properties");
        }
        return metadata.update(bytes.at(at + LEAD_IN_BYTES, (int) size).order(segmentOrder), (flags & NEW_LIST) != 0);
    }

    private boolean layOut(long dataBytes, boolean takeTurns, boolean unfinished) {
        List<TdmsObject> channels = metadata.active();
        boolean lone = channels.size() == 1;
        interleaved = lone ? TdmsType.bytes(channels.get(0).type) > 0 : takeTurns;
        chunkBytes = 0;
        for (TdmsObject channel : channels) {
            if (interleaved && TdmsType.bytes(channel.type) == 0) {
                return stop("the segment before byte " + dataAt + " interleaves text");
            }
            channel.chunkOffset = chunkBytes;
            chunkBytes += interleaved ? TdmsType.bytes(channel.type) : channel.bytesPerChunk;
        }
        chunks = dataBytes / chunkBytes;
        long restBytes = dataBytes % chunkBytes;
        if (restBytes > 0 && !unfinished) {
            shortfall = "the data at byte " + dataAt + " is no multiple of its chunk size";
        }
        shareRest(channels, interleaved ? 0 : restBytes, unfinished);
        for (TdmsObject channel : channels) {
            long values = chunks * (interleaved ? 1 : channel.valuesPerChunk) + channel.restValues;
            if (channel.firstValueAt < 0 && values > 0) {
                channel.firstValueAt = dataAt + (chunks > 0 ? channel.chunkOffset : channel.restOffset);
            }
            channel.values += values;
        }
        return true;
    }

    /** A writer that ends on a short chunk shortens every channel alike. A cut takes the last channels first. */
    private void shareRest(List<TdmsObject> channels, long restBytes, boolean unfinished) {
        double share = (double) restBytes / (double) chunkBytes;
        long evenBytes = 0;
        for (TdmsObject channel : channels) {
            evenBytes += Math.round(share * (double) channel.valuesPerChunk) * TdmsType.bytes(channel.type);
        }
        boolean even = !unfinished && evenBytes == restBytes;
        long at = 0;
        for (TdmsObject channel : channels) {
            int size = TdmsType.bytes(channel.type);
            long fitting = size == 0 ? 0 : Math.min(channel.valuesPerChunk, Math.max(0, restBytes - at) / size);
            channel.restOffset = at;
            channel.restValues = even ? Math.round(share * (double) channel.valuesPerChunk) : fitting;
            at += even ? channel.restValues * size : channel.bytesPerChunk;
        }
        if (restBytes > 0 && !even) {
            // The channels would be out of step in whatever followed.
            nextAt = Long.MAX_VALUE;
        }
    }

    /** Returns one of a channel's stretches in the current segment, or null past the last. */
    @Nullable
    Extent stretch(TdmsObject channel, long number, long firstIndex) {
        int size = TdmsType.bytes(channel.type);
        if (interleaved) {
            return number > 0
                    ? null
                    : new Extent(dataAt + channel.chunkOffset, firstIndex, chunks, (int) chunkBytes, null);
        }
        if (number < chunks) {
            return new Extent(
                    dataAt + number * chunkBytes + channel.chunkOffset, firstIndex, channel.valuesPerChunk, size, null);
        }
        return number > chunks
                ? null
                : new Extent(
                        dataAt + chunks * chunkBytes + channel.restOffset, firstIndex, channel.restValues, size, null);
    }

    @Override
    public void close() {
        bytes.close();
    }
}
