package ionlines.recording.formats.numpy;

import ionlines.model.InputException;
import ionlines.recording.Bytes;
import ionlines.recording.FileBytes;
import ionlines.recording.SampleFormat;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** One array in NumPy's format, of at most two dimensions that are longer than one. */
public final class NumpyArray {
    static final String SIGNATURE = "\u0093NUMPY";
    private static final int MAX_HEADER_BYTES = 1 << 16;
    private static final Pattern TYPE = Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"]([<>|=]?)(\\w+)['\"]");
    private static final Pattern NOTE = Pattern.compile("['\"]descr['\"]\\s*:\\s*['\"][<>|=]?[USbMm]");
    private static final Pattern SHAPE = Pattern.compile("['\"]shape['\"]\\s*:\\s*\\(([\\d\\s,L]{0,200})\\)");
    private static final Pattern FORTRAN = Pattern.compile("['\"]fortran_order['\"]\\s*:\\s*True");

    /** Names it in messages. */
    final String place;

    final Supplier<Bytes> bytes;
    final SampleFormat format;
    final long rows;
    final long columns;
    final boolean columnMajor;
    final long dataAt;

    /** The elements that are really there. */
    final long present;

    NumpyArray(String place, Supplier<Bytes> bytes, long size) {
        this.place = place;
        this.bytes = bytes;
        String header = header(place, bytes, size);
        dataAt = header.length();
        format = format(header);
        long[] shape = shape(header);
        rows = shape.length == 2 ? shape[0] : 1;
        columns = shape.length == 0 ? 1 : shape[shape.length - 1];
        columnMajor = rows > 1 && FORTRAN.matcher(header).find();
        present = Math.min(rows * columns, (size - dataAt) / format.bytesPerSample());
    }

    /** Returns all that comes before the elements. */
    private static String header(String place, Supplier<Bytes> bytes, long size) {
        try (Bytes source = bytes.get()) {
            ByteBuffer start = take(place, source, 0, 12, size);
            int prefix = start.get(6) == 1 ? 10 : 12;
            int length = prefix == 10 ? Short.toUnsignedInt(start.getShort(8)) : start.getInt(8);
            if (!FileBytes.latin(start, 0, 6).equals(SIGNATURE) || length < 0 || length > MAX_HEADER_BYTES) {
                throw new InputException(
                        place + ": has no NumPy header of up to 64 KiB; save it again with numpy.save");
            }
            return " ".repeat(prefix) + FileBytes.latin(take(place, source, prefix, length, size), 0, length);
        }
    }

    /** Tells whether it holds text, truth values, dates or a single Python object, as notes beside the numbers do. */
    static boolean isNote(String place, Supplier<Bytes> bytes, long size) {
        String header = header(place, bytes, size);
        return NOTE.matcher(header).find() || (header.contains("'|O'") && header.contains("'shape': ()"));
    }

    public static boolean isPickle(String start) {
        return start.matches("(?s)\u0080[\u0002-\u0005].*");
    }

    public static InputException pickle(String place) {
        return new InputException(place + ": holds a Python pickle, which could run code and is never loaded; save"
                + " the numbers themselves, as in numpy.save(name, numpy.asarray(samples, dtype=numpy.complex64))");
    }

    InputException problem(String message) {
        return new InputException(place + ": " + message);
    }

    private static ByteBuffer take(String place, Bytes source, long at, int length, long size) {
        if (at + length > size) {
            throw new InputException(place + ": ends inside its header; check that the copy finished");
        }
        ByteBuffer into = ByteBuffer.allocate(length).order(ByteOrder.LITTLE_ENDIAN);
        source.read(into, at);
        return into.flip();
    }

    private SampleFormat format(String header) {
        if (header.matches("(?s).*['\"]\\|?O\\d*['\"].*")) {
            throw pickle(place);
        }
        Matcher type = TYPE.matcher(header);
        if (!type.find() || !type.group(2).matches("c8|c16|f4|f8|i8|[iu][124]")) {
            throw problem(
                    "its elements are not plain numbers of a usual size; convert them with astype, and save again");
        }
        char kind = type.group(2).charAt(0);
        int size = Integer.parseInt(type.group(2).substring(1));
        ByteOrder order = type.group(1).equals(">") ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
        return kind == 'c'
                ? new SampleFormat(true, 'f', 4 * size, order)
                : new SampleFormat(false, kind, 8 * size, order);
    }

    private long[] shape(String header) {
        Matcher found = SHAPE.matcher(header);
        double[] sizes = found.find()
                ? Stream.of(found.group(1).split("\\D+", -1))
                        .filter(digits -> !digits.isEmpty())
                        .mapToDouble(Double::parseDouble)
                        .filter(size -> size != 1)
                        .toArray()
                : new double[3];
        if (sizes.length > 2 || DoubleStream.of(sizes).reduce(1, (a, b) -> a * Math.max(1, b)) > 0x1p50) {
            throw problem("has no shape of one or two dimensions and a possible size; reshape it, and save again");
        }
        return DoubleStream.of(sizes).mapToLong(size -> (long) size).toArray();
    }

    /** Hears of a real element. */
    interface Visitor {
        void visit(long row, long column, double value);
    }

    /** Visits a whole real array in the order in which it is stored. */
    void forEach(Visitor visitor) {
        if (format.complex() || present < rows * columns) {
            throw problem(
                    format.complex()
                            ? "is complex; use analyze for samples, or save the power"
                            : "is cut short; check that the copy finished");
        }
        int size = format.bytesPerSample();
        ByteBuffer chunk = ByteBuffer.allocate(1 << 16).order(format.order());
        try (Bytes source = bytes.get()) {
            for (long n = 0; n < present; n++) {
                int at = (int) (n * size % chunk.capacity());
                if (at == 0) {
                    source.read(
                            chunk.clear().limit((int) Math.min(chunk.capacity(), (present - n) * size)),
                            dataAt + n * size);
                }
                double value = format.stored(chunk, at) + format.middle();
                visitor.visit(columnMajor ? n % rows : n / columns, columnMajor ? n / rows : n % columns, value);
            }
        }
    }
}
