package ionlines.recording;

import ionlines.model.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads the XML that opens a Tektronix TIQ file. It holds the instrument's licence key, so it is never echoed. */
final class TiqHeader {
    private static final int MAX_BYTES = 16 << 20;
    private static final int SNIFF_BYTES = 512;
    private static final Pattern OPENING = Pattern.compile("<DataFile\\s[^>]*?offset=\"(\\d{1,15})\"");
    private static final Set<String> SECTIONS = Set.of("DataDescription", "ProductSpecific");

    private TiqHeader() {}

    static boolean recognises(Path file) {
        return opening(file).contains("<DataFile");
    }

    private static String opening(Path file) {
        return new String(firstBytes(file, SNIFF_BYTES), StandardCharsets.ISO_8859_1);
    }

    private static byte[] firstBytes(Path file, int count) {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(count);
        } catch (IOException e) {
            throw InputException.of(file, "read", e);
        }
    }

    static Recording read(Path file, long fileBytes, Optional<SampleFormat> given) {
        Matcher opening = OPENING.matcher(opening(file));
        long offset = opening.find() ? Long.parseLong(opening.group(1)) : -1;
        if (offset <= 0 || offset > MAX_BYTES) {
            throw new InputException(file + ": the DataFile element gives no offset of up to 16 MiB;"
                    + " copy the file from the instrument again");
        }
        if (offset > fileBytes) {
            throw new InputException(file + ": the file ends at byte " + fileBytes + ", inside its header of " + offset
                    + " bytes; copy it from the instrument again");
        }
        HeaderFields fields = fields(file, firstBytes(file, (int) offset));
        SampleFormat format = given.orElseGet(() -> format(fields));
        long present = (fileBytes - offset) / format.bytesPerSample();
        long promised = fields.count("NumberSamples", present);
        fields.required("Scaling");
        return new Recording(
                "tiq",
                file,
                format,
                1,
                fields.number("Scaling", 1e-30, 1e10).orElseThrow(),
                fields.number("SamplingFrequency", 1e-3, 1e12),
                fields.number("Frequency", -1e13, 1e13),
                fields.number("AcquisitionBandwidth", 1e-3, 1e12),
                fields.time("DateTime"),
                List.of(new Recording.Extent(offset, 0, Math.min(present, promised))),
                present < promised ? "its header promises " + promised + " samples, but it holds " + present : "");
    }

    private static SampleFormat format(HeaderFields fields) {
        if (!fields.text("SamplesType").orElse("IQ").equals("IQ")) {
            throw fields.invalid("SamplesType", "IQ");
        }
        String type =
                switch (fields.required("NumberFormat")) {
                    case "Int32" -> "ci32";
                    case "Int16" -> "ci16";
                    case "Single" -> "cf32";
                    case "Double" -> "cf64";
                    default -> throw fields.invalid("NumberFormat", "Int32, Int16, Single or Double");
                };
        String order =
                switch (fields.text("Endian").orElse("Little")) {
                    case "Little" -> "_le";
                    case "Big" -> "_be";
                    default -> throw fields.invalid("Endian", "Little or Big");
                };
        return SampleFormat.parse(type + order).orElseThrow();
    }

    /** Gathers the direct children of the two sections that matter, and stops before the large Setup tree. */
    private static HeaderFields fields(Path file, byte[] header) {
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLInputFactory.IS_COALESCING, true);
        HeaderFields fields = new HeaderFields(file);
        String text = new String(header, StandardCharsets.ISO_8859_1);
        try {
            XMLStreamReader xml = factory.createXMLStreamReader(
                    new StringReader(text.substring(Math.max(0, text.indexOf("<DataFile")))));
            List<String> path = new ArrayList<>();
            int dataSets = 0;
            while (xml.hasNext()) {
                int event = xml.next();
                if (event == XMLStreamConstants.START_ELEMENT) {
                    path.add(xml.getLocalName());
                    dataSets += xml.getLocalName().equals("DataSet") ? 1 : 0;
                } else if (event == XMLStreamConstants.END_ELEMENT) {
                    if (path.remove(path.size() - 1).equals("DataSetsCollection") || path.isEmpty()) {
                        break;
                    }
                } else if (xml.isCharacters() && path.size() > 1 && SECTIONS.contains(path.get(path.size() - 2))) {
                    fields.put(path.get(path.size() - 1), xml.getText());
                }
            }
            if (dataSets > 1) {
                throw new InputException(file + ": holds " + dataSets + " FastFrame acquisitions, which are not one"
                        + " stream; save a single acquisition");
            }
            return fields;
        } catch (XMLStreamException e) {
            String line =
                    e.getLocation() == null ? "" : " at line " + e.getLocation().getLineNumber();
            throw new InputException(
                    file + ": the XML header is damaged" + line + "; copy the file from the instrument again");
        }
    }
}
