package ionlines.recording.formats;

import ionlines.model.InputException;
import ionlines.recording.FileBytes;
import ionlines.recording.HeaderFields;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tektronix TIQ: XML, and then I and Q. */
final class TiqReader {
    private static final Pattern OPENING = Pattern.compile("<DataFile\\s[^>]*?offset=\"(\\d{1,15})\"");
    private static final Set<String> SECTIONS = Set.of("DataDescription", "ProductSpecific");

    private TiqReader() {}

    static Recording read(FileBytes bytes, Optional<SampleFormat> given) {
        Path file = bytes.file();
        Matcher opening = OPENING.matcher(FileBytes.latin(bytes.at(0, 512), 0, 512));
        long offset = opening.find() ? Long.parseLong(opening.group(1)) : -1;
        if (offset <= 0 || offset > XmlFields.MAX_BYTES) {
            throw new InputException(file + ": the DataFile element gives no offset of up to 16 MiB;"
                    + " copy the file from the instrument again");
        }
        if (offset > bytes.size()) {
            throw new InputException(file + ": the file ends at byte " + bytes.size() + ", inside its header of "
                    + offset + " bytes; copy it from the instrument again");
        }
        HeaderFields fields = fields(file, FileBytes.latin(bytes.at(0, (int) offset), 0, (int) offset));
        SampleFormat format = given.orElseGet(() -> format(fields));
        fields.required("Scaling");
        double gain = fields.gain("Scaling");
        Recording recording = Recording.packed(
                "tiq",
                file,
                new Recording.Packing(file, offset, bytes.size() - offset, format, 1, gain),
                fields.count("NumberSamples", -1));
        recording.sampleRateHz = fields.widthHz("SamplingFrequency");
        recording.centerHz = fields.frequencyHz("Frequency");
        recording.bandwidthHz = fields.widthHz("AcquisitionBandwidth");
        recording.start = fields.time("DateTime");
        return recording;
    }

    private static SampleFormat format(HeaderFields fields) {
        fields.choice("SamplesType", "IQ", Map.of("iq", ""));

        String type = fields.choice(
                "NumberFormat", "", Map.of("int32", "ci32", "int16", "ci16", "single", "cf32", "double", "cf64"));
        return SampleFormat.parse(type + fields.endian("Endian")).orElseThrow();
    }

    /** Gathers the direct children of the two sections that matter, and stops before the large Setup tree. */
    private static HeaderFields fields(Path file, String header) {
        HeaderFields fields = new HeaderFields(file);
        Set<String> seen = new HashSet<>();
        XmlFields.walk(file, header.substring(Math.max(0, header.indexOf("<DataFile"))), (path, text) -> {
            String name = path.get(path.size() - 1);
            if (name.equals("DataSet") && !seen.add(name)) {
                throw new InputException(file + ": holds several FastFrame acquisitions, which are not one stream;"
                        + " save a single acquisition");
            }
            if (path.size() > 1 && SECTIONS.contains(path.get(path.size() - 2)) && !text.isEmpty()) {
                fields.put(name, text);
            }
            return !name.equals("DataSetsCollection");
        });
        return fields;
    }
}
