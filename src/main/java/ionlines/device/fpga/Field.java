package ionlines.device.fpga;

/**
 * Some bits of a register.
 *
 * @param value what a constant must read, or the value at reset; zero if the map gives none
 */
public record Field(String name, int address, int lowBit, int bits, Access access, long value) {
    /** What can be done with a field. */
    public enum Access {
        /** Read-only, and must have its value. */
        CONST,
        RO,
        RW,
        /** Writing starts something, and is not read back. */
        ACT
    }

    public long max() {
        return (1L << bits) - 1;
    }

    long extract(int word) {
        return Integer.toUnsignedLong(word) >>> lowBit & max();
    }

    int insert(int word, long content) {
        return (int) ((word & ~(max() << lowBit)) | content << lowBit);
    }

    /** Throws IllegalArgumentException, with a whole sentence, unless {@code content} can be written here. */
    public void checkWritable(long content) {
        if (access == Access.CONST || access == Access.RO) {
            throw new IllegalArgumentException(name + " is read-only");
        }
        if (content < 0 || content > max()) {
            throw new IllegalArgumentException(name + " takes 0 to " + max() + ", not " + content);
        }
    }
}
