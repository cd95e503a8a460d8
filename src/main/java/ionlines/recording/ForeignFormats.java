package ionlines.recording;

import ionlines.model.InputException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Files that are known but not read. Their first bytes are too particular to be samples, so they are refused whatever
 * the settings say.
 */
public final class ForeignFormats {
    /** Enough for HDF5's signature, which may follow a user's block of 512, 1024 or 2048 bytes. */
    public static final int HEAD_BYTES = 4096;

    private record Kind(Pattern start, String problem) {}

    private static final String MATLAB = unread("a MATLAB file", "save the arrays as .npz with SciPy's loadmat");

    /** MATLAB 7.3 is HDF5 behind a title, so the order counts. */
    private static final List<Kind> KINDS = List.of(
            // Samples are read in place, from any point on, which a compressed stream does not allow.
            kind("\u001F\u008B\b[\0-\u001F]", compressed("gunzip")),
            kind("\u00FD7zXZ\0", compressed("unxz")),
            kind("BZh[1-9]1AY&SY", compressed("bunzip2")),
            kind("\\(\u00B5/\u00FD", compressed("unzstd")),
            kind("root\0...\0\0", unread("a ROOT file", "write the histogram's bins to a text table")),
            kind("MATLAB 7\\.3 MAT", unread("a MATLAB 7.3 file", "save the arrays as .npz with h5py, as for HDF5")),
            kind("MATLAB \\d\\.\\d MAT", MATLAB),
            kind(
                    "(.{512}|.{1024}|.{2048})?\u0089HDF\r\n\u001A\n",
                    unread("an HDF5 file", "save the arrays as .npz with h5py")),
            kind(
                    "PK\u0003\u0004.{26}(\\[Content_Types]\\.xml|_rels/|docProps/|xl/)",
                    unread("an Excel workbook (xlsx) or another Office file", "save the sheet as CSV")),
            kind("SDDS\\d\\s*\n", unread("an SDDS file", "write its columns to a text table with sdds2stream")));

    private ForeignFormats() {}

    private static Kind kind(String start, String problem) {
        return new Kind(Pattern.compile(start, Pattern.DOTALL), problem);
    }

    private static String compressed(String tool) {
        return "is a compressed file or archive; unpack it with " + tool + " first";
    }

    private static String unread(String name, String remedy) {
        return "is " + name + ", which is not read; " + remedy + ". See 'Other formats' in docs/recordings.md";
    }

    public static void refuse(Path file, ByteBuffer head) {
        String start = FileBytes.latin(head, 0, HEAD_BYTES);
        for (Kind kind : KINDS) {
            if (kind.start.matcher(start).lookingAt()) {
                throw new InputException(file + ": " + kind.problem);
            }
        }
    }

    /** For a binary file that nothing else explains. MATLAB's version 4 has no signature. */
    public static void refuseByEnding(Path file) {
        if (FileNames.ending(file).equals("mat")) {
            throw new InputException(file + ": " + MATLAB);
        }
    }
}
