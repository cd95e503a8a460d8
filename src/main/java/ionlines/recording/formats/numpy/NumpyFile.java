package ionlines.recording.formats.numpy;

import ionlines.model.InputException;
import ionlines.recording.Bytes;
import ionlines.recording.FileBytes;
import ionlines.recording.ForeignFormats;
import ionlines.recording.StreamBytes;
import ionlines.text.Words;
import java.io.BufferedInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipInputStream;

/** Lists the arrays of a .npy or .npz file. Nothing is unpacked to disk. */
public final class NumpyFile {
    private static final int MAX_ARRAYS = 1000;
    private static final long FREE_BYTES = 256 << 20;
    private static final int MAX_EXPANSION = 100;
    private static final String ENDING = ".npy";

    /** An array whose header has not been read: an unused one may be a pickle. */
    record Member(String name, Supplier<NumpyArray> array, BooleanSupplier isNote) {}

    private NumpyFile() {}

    public static boolean recognises(String start) {
        return start.startsWith(NumpyArray.SIGNATURE) || start.startsWith("PK\u0003\u0004");
    }

    /** The array of a .npy file has no name. Notes are left out, unless there is nothing else. */
    static List<Member> members(Path file) {
        try (FileBytes bytes = new FileBytes(file)) {
            if (FileBytes.latin(bytes.at(0, 6), 0, 6).equals(NumpyArray.SIGNATURE)) {
                long size = bytes.size();
                return List.of(new Member(
                        "", () -> new NumpyArray(file.toString(), () -> new FileBytes(file), size), () -> false));
            }
            ForeignFormats.refuse(file, bytes.at(0, ForeignFormats.HEAD_BYTES));
        }
        List<Member> members = zipped(file);
        if (members.isEmpty()) {
            throw new InputException(
                    file
                            + ": this zip file holds no .npy array; if it is a compressed SigMF archive or other recording, unzip it first, or else check the copy");
        }
        List<Member> numeric = members.stream()
                .filter(member -> !member.isNote().getAsBoolean())
                .toList();
        return numeric.isEmpty() ? members : numeric;
    }

    private static List<Member> zipped(Path file) {
        List<Member> members = new ArrayList<>();
        try (ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1)) {
            for (ZipEntry entry : zip.stream().limit(MAX_ARRAYS + 1).toList()) {
                add(members, file, entry.getName(), entry.getSize(), () -> open(file, entry.getName()));
            }
            return members;
        } catch (IOException | IllegalArgumentException noDirectory) {
            return salvaged(file);
        }
    }

    private static void add(List<Member> members, Path file, String entry, long size, StreamBytes.Opener opener) {
        checkExpansion(file, size);
        if (members.size() == MAX_ARRAYS) {
            throw new InputException(file + ": holds more than " + MAX_ARRAYS + " arrays; save fewer in one file");
        }
        if (entry.endsWith(ENDING)) {
            String name = entry.substring(0, entry.length() - ENDING.length());
            String place = file + ", array " + Words.quoted(name);
            Supplier<Bytes> bytes = () -> new StreamBytes(place, opener);
            members.add(new Member(
                    name, () -> new NumpyArray(place, bytes, size), () -> NumpyArray.isNote(place, bytes, size)));
        }
    }

    private static void checkExpansion(Path file, long size) {
        if (size > FREE_BYTES && size / MAX_EXPANSION > FileBytes.sizeOf(file)) {
            throw new InputException(file + ": would expand to more than " + MAX_EXPANSION
                    + " times its size; if that is right, unzip it and name the .npy file");
        }
    }

    private static InputStream open(Path file, String name) throws IOException {
        ZipFile zip = new ZipFile(file.toFile(), StandardCharsets.ISO_8859_1);
        ZipEntry entry = zip.getEntry(name);
        InputStream in = entry == null ? null : zip.getInputStream(entry);
        return new FilterInputStream(in == null ? InputStream.nullInputStream() : in) {
            @Override
            public void close() throws IOException {
                zip.close();
            }
        };
    }

    private static ZipInputStream fromStart(Path file) throws IOException {
        return new ZipInputStream(new BufferedInputStream(Files.newInputStream(file)), StandardCharsets.ISO_8859_1);
    }

    /** A zip file's directory is at its end. Where that is cut off, the members are read through to measure them. */
    private static List<Member> salvaged(Path file) {
        List<Member> members = new ArrayList<>();
        try (ZipInputStream zip = fromStart(file)) {
            long total = 0;
            int count = 0;
            for (ZipEntry entry = zip.getNextEntry();
                    entry != null && count <= MAX_ARRAYS;
                    entry = zip.getNextEntry()) {
                long size = measure(file, zip, total);
                total += size;
                int number = ++count;
                add(members, file, entry.getName(), size, () -> openNumber(file, number));
            }
        } catch (IOException | IllegalArgumentException cut) {
            return members;
        }
        return members;
    }

    private static long measure(Path file, InputStream member, long before) {
        byte[] chunk = new byte[8192];
        long size = 0;
        try {
            for (int count = 0; count >= 0; count = member.read(chunk)) {
                size += count;
                checkExpansion(file, before + size);
            }
            return size;
        } catch (IOException cut) {
            return size;
        }
    }

    private static InputStream openNumber(Path file, int number) throws IOException {
        ZipInputStream zip = fromStart(file);
        for (int i = 0; i < number; i++) {
            zip.getNextEntry();
        }
        return zip;
    }
}
