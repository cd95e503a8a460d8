package ionlines.recording.formats.numpy;

import ionlines.model.InputException;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import java.util.zip.CheckedInputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;

/**
 * An .npz file of the program's own, whose arrays are Java's of long, double or float. Unlike a recording, of which
 * whatever is left is read, it must be whole.
 */
public final class NumpyArchive {
    private static final Map<Class<?>, String> TYPES =
            Map.of(long.class, "<i8", double.class, "<f8", float.class, "<f4");
    private static final Pattern HEADER = Pattern.compile(
            "\\{'descr': '(<i8|<f8|<f4)', 'fortran_order': False, 'shape': \\((\\d{1,9}(?:, \\d{1,9}){0,2}),?\\), }\\s*");
    /** The signature, the version and the header's length. */
    private static final int PREFIX_BYTES = 10;
    /** NumPy begins an array's data at a multiple of this. */
    private static final int ALIGNMENT = 64;
    /** Where a zip file has the name of its first member. */
    private static final int FIRST_NAME_AT = 30;

    private NumpyArchive() {}

    /** Writes the arrays in their order. The file appears whole or not at all. */
    public static void write(Path file, Map<String, Object> arrays) {
        Path partial = file.resolveSibling(file.getFileName() + ".partial");
        try {
            try (FileChannel channel = FileChannel.open(
                            partial,
                            StandardOpenOption.CREATE,
                            StandardOpenOption.WRITE,
                            StandardOpenOption.TRUNCATE_EXISTING);
                    ZipOutputStream zip =
                            new ZipOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel)))) {
                zip.setLevel(Deflater.BEST_SPEED);
                for (Map.Entry<String, Object> array : arrays.entrySet()) {
                    zip.putNextEntry(new ZipEntry(array.getKey() + ".npy"));
                    zip.write(header(array.getValue()));
                    writeRows(array.getValue(), zip);
                }
                zip.finish();
                zip.flush();
                channel.force(true);
                Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
            } finally {
                Files.deleteIfExists(partial);
            }
        } catch (IOException e) {
            throw InputException.of(file, "write", e);
        }
    }

    private static byte[] header(Object array) {
        StringBuilder shape = new StringBuilder();
        Class<?> type = array.getClass();
        for (Object level = array; type.isArray(); type = type.getComponentType()) {
            int length = Array.getLength(level);
            shape.append(shape.isEmpty() ? "" : ", ").append(length);
            level = length > 0 && level instanceof Object[] rows ? rows[0] : new long[0];
        }
        String text = "{'descr': '" + TYPES.get(type) + "', 'fortran_order': False, 'shape': (" + shape + ",), }";
        text += " ".repeat(ALIGNMENT - 1 - (PREFIX_BYTES + text.length()) % ALIGNMENT) + "\n";
        return (NumpyArray.SIGNATURE + "\1\0" + (char) text.length() + "\0" + text)
                .getBytes(StandardCharsets.ISO_8859_1);
    }

    private static byte[] roomFor(Object row) {
        return new byte[Array.getLength(row) * (row instanceof float[] ? Float.BYTES : Long.BYTES)];
    }

    private static void writeRows(Object array, OutputStream out) throws IOException {
        if (array instanceof Object[] rows) {
            for (Object row : rows) {
                writeRows(row, out);
            }
            return;
        }
        byte[] room = roomFor(array);
        ByteBuffer bytes = ByteBuffer.wrap(room).order(ByteOrder.LITTLE_ENDIAN);
        if (array instanceof float[] floats) {
            bytes.asFloatBuffer().put(floats);
        } else if (array instanceof double[] doubles) {
            bytes.asDoubleBuffer().put(doubles);
        } else {
            bytes.asLongBuffer().put((long[]) array);
        }
        out.write(room);
    }

    /** Tells whether a file holds an array of this name or, if it is cut short, could begin with one. */
    public static boolean mayHold(Path file, String name) {
        try (ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1)) {
            return zip.getEntry(name + ".npy") != null;
        } catch (IOException | IllegalArgumentException notWhole) {
            try (InputStream in = Files.newInputStream(file)) {
                String start = new String(in.readNBytes(FIRST_NAME_AT + name.length()), StandardCharsets.ISO_8859_1);
                return name.startsWith(start.substring(Math.min(FIRST_NAME_AT, start.length())));
            } catch (IOException unreadable) {
                return false;
            }
        }
    }

    /** Returns the arrays of the three types by name, unless they take more than {@code maxBytes}. */
    public static Map<String, Object> read(Path file, long maxBytes) {
        Map<String, Object> arrays = new HashMap<>();
        long left = maxBytes;
        try (ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1)) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                left -= entry.getSize();
                if (left < 0) {
                    throw new InputException(file + ": its arrays take more than the " + (maxBytes >> 20)
                            + " MiB of memory that are free for them; raise -Xmx in JAVA_OPTS");
                }
                try (CheckedInputStream in = new CheckedInputStream(zip.getInputStream(entry), new CRC32())) {
                    readArray(entry, in, arrays);
                }
            }
        } catch (IOException | IllegalArgumentException e) {
            throw new InputException(
                    file + ": is cut short or damaged (" + e.getMessage() + "); copy it again, or make it again", e);
        }
        return arrays;
    }

    private static void readArray(ZipEntry entry, CheckedInputStream in, Map<String, Object> arrays)
            throws IOException {
        byte[] prefix = Arrays.copyOf(in.readNBytes(PREFIX_BYTES), PREFIX_BYTES);
        int length = (prefix[8] & 0xff) | (prefix[9] & 0xff) << 8;
        Matcher header = HEADER.matcher(new String(in.readNBytes(length), StandardCharsets.ISO_8859_1));
        if (!header.matches()) {
            return;
        }
        Class<?> type =
                header.group(1).equals("<i8") ? long.class : header.group(1).equals("<f8") ? double.class : float.class;
        int[] shape = Arrays.stream(header.group(2).split(", ", -1))
                .mapToInt(Integer::parseInt)
                .toArray();
        double bytes = Arrays.stream(shape).asDoubleStream().reduce(type == float.class ? 4 : 8, (a, b) -> a * b);
        // An array without elements could still ask for any number of empty rows.
        if (bytes != (double) (entry.getSize() - PREFIX_BYTES - length) || (bytes == 0 && shape[0] > 0)) {
            throw new ZipException(entry.getName() + " has another size than its header says");
        }
        Object array = Array.newInstance(type, shape);
        readRows(array, in);
        if (in.getChecksum().getValue() != entry.getCrc()) {
            throw new ZipException(entry.getName() + " fails its checksum");
        }
        arrays.put(entry.getName().replaceFirst("\\.npy$", ""), array);
    }

    private static void readRows(Object array, InputStream in) throws IOException {
        if (array instanceof Object[] rows) {
            for (Object row : rows) {
                readRows(row, in);
            }
            return;
        }
        byte[] room = roomFor(array);
        ByteBuffer bytes = ByteBuffer.wrap(room).order(ByteOrder.LITTLE_ENDIAN);
        if (in.readNBytes(room, 0, room.length) < room.length) {
            throw new ZipException("an array ends early");
        }
        if (array instanceof float[] floats) {
            bytes.asFloatBuffer().get(floats);
        } else if (array instanceof double[] doubles) {
            bytes.asDoubleBuffer().get(doubles);
        } else {
            bytes.asLongBuffer().get((long[]) array);
        }
    }
}
