package ionlines.recording.formats;

import ionlines.model.InputException;
import ionlines.recording.Channel;
import ionlines.recording.Component;
import ionlines.recording.HeaderFields;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import ionlines.recording.TarArchive;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** Rohde &amp; Schwarz iq.tar: a tar file of one XML header and the samples. */
final class IqTarReader {
    private static final Map<String, String> TYPES =
            Map.of("int8", "i8", "int16", "i16", "int32", "i32", "float32", "f32", "float64", "f64");

    private IqTarReader() {}

    static Recording read(TarArchive archive) {
        Path file = archive.file();
        List<TarArchive.Member> headers = archive.ending(".xml");
        if (headers.size() != 1) {
            throw new InputException(file + ": this tar file has " + headers.size() + " XML headers and no SigMF"
                    + " metadata; check that the copy finished, or unpack it");
        }
        HeaderFields fields = new HeaderFields(file);
        XmlFields.walk(file, archive.text(headers.get(0), XmlFields.MAX_BYTES).strip(), (path, text) -> {
            String name = path.get(path.size() - 1);
            if (path.size() == 2 || (name.equals("CenterFrequency") && path.contains("UserData"))) {
                fields.put(name, text);
            }
            return true;
        });
        String kind = fields.choice("Format", "", Map.of("complex", "c", "real", "r", "polar", "p"));
        SampleFormat format = SampleFormat.parse((kind.equals("r") ? "r" : "c") + fields.choice("DataType", "", TYPES))
                .orElseThrow();
        TarArchive.Member data = archive.beside(headers.get(0), fields.fileName("DataFilename", ""));
        Recording.Packing packing = new Recording.Packing(
                file,
                data.offset(),
                data.size(),
                format,
                fields.channels("NumberOfChannels"),
                fields.gain("ScalingFactor"));
        Recording recording = Recording.packed("iq.tar", file, packing, fields.count("Samples", -1));
        if (kind.equals("p")) {
            recording.channels =
                    recording.channels.stream().map(IqTarReader::polar).toList();
        }
        recording.sampleRateHz = fields.widthHz("Clock");
        recording.centerHz = fields.frequencyHz("CenterFrequency");
        recording.start = fields.time("DateTime");
        return recording;
    }

    /** The scale applies to the magnitude alone. */
    private static Channel polar(Channel channel) {
        Channel.Column magnitude = channel.columns().get(0);
        Component phase = Component.plain(magnitude.component().position() + 1);
        return new Channel("", List.of(magnitude, new Channel.Column(magnitude.store(), phase)), true);
    }
}
