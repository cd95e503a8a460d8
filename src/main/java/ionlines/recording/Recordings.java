package ionlines.recording;

import ionlines.model.InputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** Recognises a recording and reads its headers. */
public final class Recordings {
    /** The endings that SDR tools give to headerless files, beside the SigMF datatypes themselves. */
    private static final Map<String, String> ENDINGS =
            Map.of("cs8", "ci8", "cs16", "ci16", "cfile", "cf32", "fc32", "cf32", "sc16", "ci16");

    private Recordings() {}

    /** A given format replaces the datatype in a header, and makes any other file headerless samples. */
    public static Recording describe(Path file, ReadSettings settings) {
        Optional<SampleFormat> format = settings.format();
        Optional<Path> sidecar = SigmfMeta.beside(file);
        if (sidecar.isPresent()) {
            return SigmfMeta.read(sidecar.get(), format);
        }
        if (Files.isDirectory(file)) {
            throw new InputException(file + ": this is a folder; name a recording in it");
        }
        long bytes = size(file);
        if (bytes == 0) {
            throw new InputException(file + ": the file is empty; check that the recording or the copy finished");
        }
        if (TiqHeader.recognises(file)) {
            return TiqHeader.read(file, bytes, format);
        }
        String ending = file.toString().replaceFirst("(?s).*\\.", "").toLowerCase(Locale.ROOT);
        SampleFormat raw = format.or(() -> SampleFormat.parse(ENDINGS.getOrDefault(ending, ending)))
                .orElseThrow(() -> new InputException(file + ": neither Tektronix TIQ nor SigMF; if it holds bare"
                        + " samples, set source.format (such as ci16_le) and source.sample-rate"));
        long stride = (long) raw.bytesPerSample() * settings.headerlessChannels();
        return new Recording(
                "raw",
                file,
                raw,
                settings.headerlessChannels(),
                raw.unitScale(),
                OptionalDouble.empty(),
                OptionalDouble.empty(),
                OptionalDouble.empty(),
                Optional.empty(),
                List.of(new Recording.Extent(0, 0, bytes / stride)),
                bytes % stride == 0 ? "" : "it ends in the middle of a sample");
    }

    static long size(Path file) {
        try {
            return Files.size(file);
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }
}
