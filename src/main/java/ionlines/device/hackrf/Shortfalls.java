package ionlines.device.hackrf;

/**
 * Works out, from the radio's counters, which bytes of its stream can be trusted. The stream itself has no mark where
 * samples are missing; all that is known is that it happened between two polls.
 */
final class Shortfalls {
    private final double bytesPerNs;
    private long polledBytes;
    private long polledNs;
    private int count;
    private long longestBytes;
    private long doubtfulUntil;
    private long lostBytes;

    Shortfalls(double sampleRateHz, long startNs) {
        bytesPerNs = 2e-9 * sampleRateHz;
        polledNs = startNs;
    }

    /** Takes the radio's 32-bit counters: bytes sampled, shortfalls, and the bytes of the longest. */
    void update(int sampled, int newCount, int longest, long nowNs) {
        long advance = Integer.toUnsignedLong(sampled - (int) polledBytes);
        long newLongest = Integer.toUnsignedLong(longest);
        long more = Integer.toUnsignedLong(newCount - count);
        if (more > 0 || newLongest > longestBytes) {
            doubtfulUntil = polledBytes + advance + 2;
            if (more <= 1 && newLongest > longestBytes) {
                // A new record, or one that was still growing at the last poll, tells its own length.
                lostBytes += more == 1 ? newLongest : newLongest - longestBytes;
            } else {
                double missing = (nowNs - polledNs) * bytesPerNs - advance;
                lostBytes += (long) Math.max(2.0 * more, Math.min(missing, (double) more * newLongest));
            }
        }
        polledBytes += advance;
        polledNs = nowNs;
        count = newCount;
        longestBytes = newLongest;
    }

    /** Returns how far into the stream the last poll saw. */
    long polledBytes() {
        return polledBytes;
    }

    /** Returns the position before which a gap may lie anywhere in the bytes that have not been passed on yet. */
    long doubtfulUntil() {
        return doubtfulUntil;
    }

    long lostBytes() {
        return lostBytes;
    }
}
