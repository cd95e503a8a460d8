package ionlines.recording;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import ionlines.model.InputException;
import ionlines.text.TextFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;

/** Reads the metadata of a SigMF recording. */
final class SigmfMeta {
    static final String META = ".sigmf-meta";
    static final String DATA = ".sigmf-data";

    private static final int MAX_BYTES = 16 << 20;
    private static final int MAX_CHANNELS = 64;

    private final Path file;
    private final HeaderFields global;
    private final List<HeaderFields> captures = new ArrayList<>();

    private SigmfMeta(Path file) {
        this.file = file;
        global = new HeaderFields(file);
    }

    /** Returns the metadata file, if {@code file} is that, its data, or their common stem. */
    static Optional<Path> beside(Path file) {
        String name = file.toString();
        if (name.toLowerCase(Locale.ROOT).endsWith(META)) {
            return Optional.of(file);
        }
        boolean data = name.endsWith(DATA);
        Path meta = Path.of((data ? name.substring(0, name.length() - DATA.length()) : name) + META);
        return (data || !Files.exists(file)) && Files.exists(meta) ? Optional.of(meta) : Optional.empty();
    }

    static Recording read(Path file, Optional<SampleFormat> given) {
        SigmfMeta meta = new SigmfMeta(file);
        try (JsonParser json = new JsonFactory().createParser(TextFiles.read(file, MAX_BYTES, "SigMF metadata"))) {
            meta.parse(json);
        } catch (JsonProcessingException e) {
            String line = e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr();
            throw new InputException(file + line + ": not valid JSON; correct it, or copy the file again", e);
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
        return meta.recording(given);
    }

    private void parse(JsonParser json) throws IOException {
        if (json.nextToken() != JsonToken.START_OBJECT) {
            throw new InputException(
                    file + ":1: SigMF metadata must be a JSON object; check that this is the right file");
        }
        while (json.nextToken() == JsonToken.FIELD_NAME) {
            String section = json.currentName();
            JsonToken value = json.nextToken();
            if (section.equals("global") && value == JsonToken.START_OBJECT) {
                readScalars(json, global);
            } else if (section.equals("captures") && value == JsonToken.START_ARRAY) {
                while (json.nextToken() == JsonToken.START_OBJECT) {
                    captures.add(readScalars(json, new HeaderFields(file)));
                }
                if (json.currentToken() != JsonToken.END_ARRAY) {
                    throw new InputException(file + ":" + json.currentLocation().getLineNr()
                            + ": each of the captures must be an object; correct the file");
                }
            } else {
                json.skipChildren();
            }
        }
        if (captures.isEmpty()) {
            captures.add(new HeaderFields(file));
        }
    }

    private static HeaderFields readScalars(JsonParser json, HeaderFields fields) throws IOException {
        while (json.nextToken() == JsonToken.FIELD_NAME) {
            String name = json.currentName();
            JsonToken value = json.nextToken();
            if (value.isScalarValue() && value != JsonToken.VALUE_NULL) {
                fields.put(name, json.getText());
            }
            json.skipChildren();
        }
        return fields;
    }

    private Recording recording(Optional<SampleFormat> given) {
        SampleFormat format = given.or(() -> SampleFormat.parse(global.required("core:datatype")))
                .orElseThrow(() -> global.invalid("core:datatype", "a SigMF datatype such as ci16_le"));
        long channels = global.count("core:num_channels", 1);
        if (channels < 1 || channels > MAX_CHANNELS) {
            throw global.invalid("core:num_channels", "from 1 to " + MAX_CHANNELS);
        }
        Path data = dataFile();
        long bytes = Recordings.size(data) - global.count("core:trailing_bytes", 0);
        long stride = channels * format.bytesPerSample();
        List<Recording.Extent> extents = extents(bytes, stride);
        Recording.Extent last = extents.get(extents.size() - 1);
        HeaderFields first = captures.get(0);
        return new Recording(
                "sigmf",
                data,
                format,
                (int) channels,
                format.unitScale(),
                global.number("core:sample_rate", 1e-3, 1e12),
                frequency(first),
                global.number("ionlines:bandwidth", 1e-3, 1e12),
                first.time("core:datetime"),
                extents,
                last.byteOffset() + last.samples() * stride == bytes
                        ? ""
                        : "it ends in the middle of a sample, or before its last capture");
    }

    private static OptionalDouble frequency(HeaderFields capture) {
        return capture.number("core:frequency", -1e13, 1e13);
    }

    private Path dataFile() {
        String own = String.valueOf(file.getFileName());
        String name = global.text("core:dataset").orElse(own.substring(0, own.length() - META.length()) + DATA);
        if (!name.matches("[^/\\\\\\p{Cc}]+") || name.matches("\\.+")) {
            throw global.invalid("core:dataset", "the name of a file in the same folder");
        }
        return file.resolveSibling(name);
    }

    /** One extent per capture. A jump in the global index is a gap in the recording. */
    private List<Recording.Extent> extents(long bytes, long stride) {
        List<Recording.Extent> extents = new ArrayList<>();
        long offset = global.count("core:offset", 0);
        long origin = captures.get(0).count("core:sample_start", offset);
        long globalOrigin = captures.get(0).count("core:global_index", origin);
        long headerBytes = 0;
        long skipped = 0;
        for (int i = 0; i < captures.size(); i++) {
            HeaderFields capture = captures.get(i);
            if (frequency(capture).isPresent() && !frequency(capture).equals(frequency(captures.get(0)))) {
                throw new InputException(file + ": capture " + i + " is tuned to another frequency than the first;"
                        + " split the recording there");
            }
            long start = capture.count("core:sample_start", offset);
            long end =
                    i + 1 < captures.size() ? captures.get(i + 1).count("core:sample_start", offset) : Long.MAX_VALUE;
            if (end < start) {
                throw captures.get(i + 1).invalid("core:sample_start", "no less than that of the capture before");
            }
            long index = start - origin;
            skipped = Math.max(skipped, capture.count("core:global_index", 0) - globalOrigin - index);
            headerBytes = Math.min(1L << 54, headerBytes + capture.count("core:header_bytes", 0));
            long at = headerBytes + (origin >= offset ? start - offset : start) * stride;
            extents.add(new Recording.Extent(
                    at, index + skipped, Math.max(0, Math.min(end - start, (bytes - at) / stride))));
        }
        return extents;
    }
}
