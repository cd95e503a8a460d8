package ionlines.recording.formats;

import ionlines.model.InputException;
import ionlines.recording.FileBytes;
import ionlines.recording.FileNames;
import ionlines.recording.HeaderFields;
import ionlines.recording.JsonSidecar;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import ionlines.recording.Times;
import ionlines.text.TextFiles;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;

/** The JSON header (.wvh) that IMP's acquisition writes beside a Rohde &amp; Schwarz recorder's samples (.wvd). */
final class WvhReader {
    private WvhReader() {}

    static Recording read(Path file) {
        String text = TextFiles.read(file, JsonSidecar.MAX_BYTES, "a .wvh header");
        if (text.matches("(?s)\\s*\\{\\s*TYPE\\s*:.*")) {
            throw new InputException(file + ": this is R&S's own tagged header, not IMP's JSON; move it aside, and"
                    + " read the .wvd with source.format = ci16_le and source.sample-rate");
        }
        HeaderFields fields = new HeaderFields(file);
        JsonSidecar.parse(file, text, json -> JsonSidecar.scalars(json, fields));
        String type = fields.choice("format", "int16", Map.of("int8", "ci8", "int16", "ci16", "int32", "ci32"));
        SampleFormat format = SampleFormat.parse(type + fields.endian("endian")).orElseThrow();
        double highest =
                Math.pow(2, fields.number("resolution", 2, format.bits()).orElse(format.bits()) - 1);
        Path data = FileNames.beside(file, ".wvd");
        if (!Files.isRegularFile(data)) {
            throw new InputException(file + ": a header alone, for " + data.getFileName() + " is not beside it; "
                    + (file.toString().endsWith(".bak.wvh") ? "fetch it from the recorder" : "copy it there"));
        }
        // Half a step comes off the full scale, as in IMP's own reader.
        Recording recording = Recording.packed(
                "wvh",
                file,
                new Recording.Packing(data, 0, FileBytes.sizeOf(data), format, 1, 1 / (highest - 0.5)),
                fields.count("number of samples", -1));
        recording.sampleRateHz = fields.widthHz("sampling rate");
        recording.centerHz = fields.frequencyHz("center frequency");
        recording.bandwidthHz = fields.widthHz("span");
        recording.start = fields.text("precise timestamp").flatMap(Times::parse).or(() -> fields.time("timestamp"));
        recording.startResolutionS = 1;
        recording.numberByName();
        fields.text("order in files")
                .filter(order -> order.matches("\\d{1,15}"))
                .ifPresent(
                        order -> recording.numbered = Optional.of(new FileNames.Numbered("", Long.parseLong(order))));
        return recording;
    }
}
