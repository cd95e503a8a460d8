package ionlines.recording.formats;

import ionlines.baseline.Polyline;
import ionlines.model.InputException;
import ionlines.recording.FileBytes;
import ionlines.recording.ReadSettings;
import ionlines.recording.formats.csv.CsvRows;
import ionlines.recording.formats.csv.SpectrumCsv;
import ionlines.recording.formats.numpy.NumpyArray;
import ionlines.recording.formats.numpy.NumpyFile;
import ionlines.recording.formats.numpy.NumpySpectrum;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a ready-made spectrum. */
public final class Spectra {
    private Spectra() {}

    public static Polyline read(Path file) {
        return read(file, ReadSettings.AS_STORED);
    }

    /** Returns the points by rising x. Values without an x stand against their index. */
    public static Polyline read(Path file, ReadSettings settings) {
        if (Files.isRegularFile(file)) {
            try (FileBytes bytes = new FileBytes(file)) {
                String start = FileBytes.latin(bytes.at(0, 8), 0, 8);
                if (NumpyFile.recognises(start)) {
                    return NumpySpectrum.read(file, settings);
                }
                if (NumpyArray.isPickle(start)) {
                    throw NumpyArray.pickle(file.toString());
                }
                if (start.startsWith("<") || CsvRows.isBinary(bytes.at(0, CsvRows.SNIFF_BYTES))) {
                    throw new InputException(
                            file + ": neither a table nor a NumPy file; if it holds samples, use analyze");
                }
            }
        }
        return SpectrumCsv.read(file);
    }
}
