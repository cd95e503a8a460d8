package ionlines.recording.formats;

import ionlines.baseline.Polyline;
import ionlines.model.InputException;
import ionlines.recording.FileBytes;
import ionlines.recording.ForeignFormats;
import ionlines.recording.ReadSettings;
import ionlines.recording.StoredSpectrum;
import ionlines.recording.formats.csv.SpectrumCsv;
import ionlines.recording.formats.numpy.NumpyArray;
import ionlines.recording.formats.numpy.NumpyFile;
import ionlines.recording.formats.numpy.NumpySpectrum;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Reads a ready-made spectrum. */
public final class Spectra {
    private Spectra() {}

    public static Polyline read(Path file) {
        try {
            return read(file, ReadSettings.AS_STORED, Optional.empty()).points();
        } catch (OutOfMemoryError e) {
            throw tooLarge(file);
        }
    }

    /** Explains that the heap ran out while a spectrum was read or analysed. */
    public static InputException tooLarge(Path file) {
        long heapMib = Runtime.getRuntime().maxMemory() >> 20;
        return new InputException(file + ": the spectrum has too many points for the heap of " + heapMib
                + " MiB; save a part of it, average neighbouring points, or set JAVA_OPTS=-Xmx" + 4 * heapMib + "m");
    }

    /**
     * Returns the points by rising x. Values without an x stand against their index.
     *
     * @param decibels whether the values are decibels, which become powers; if empty, the file says
     */
    public static StoredSpectrum read(Path file, ReadSettings settings, Optional<Boolean> decibels) {
        if (Files.isRegularFile(file)) {
            try (FileBytes bytes = new FileBytes(file)) {
                ByteBuffer head = bytes.at(0, Recordings.SNIFF_BYTES);
                String start = FileBytes.latin(head, 0, 8);
                ForeignFormats.refuse(file, head);
                if (NumpyFile.recognises(start)) {
                    return NumpySpectrum.read(file, settings, decibels.orElse(false));
                }
                if (NumpyArray.isPickle(start)) {
                    throw NumpyArray.pickle(file.toString());
                }
                if (start.startsWith("<") || Recordings.isBinary(head)) {
                    ForeignFormats.refuseByEnding(file);
                    throw new InputException(
                            file + ": neither a table nor a NumPy file; if it holds samples, use analyze");
                }
            }
        }
        return SpectrumCsv.read(file, decibels);
    }
}
