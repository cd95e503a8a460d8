package ionlines.recording.formats;

import ionlines.model.InputException;
import ionlines.text.Json;
import java.io.StringReader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads an XML header without entities. A header may hold an instrument's licence key, so none is ever echoed. */
final class XmlFields {
    static final int MAX_BYTES = 16 << 20;

    /** Hears of elements by their path from the root. */
    interface Visitor {
        /** Takes an element as it ends, and tells whether to go on. */
        boolean visit(List<String> path, String text);
    }

    private XmlFields() {}

    static void walk(Path file, String text, Visitor visitor) {
        if (text.contains("<!DOCTYPE")) {
            throw new InputException(file + ": the XML header declares a document type or entities, which no"
                    + " instrument writes; remove the DOCTYPE, or copy the file from the instrument again");
        }
        XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
        factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
        factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
        factory.setProperty(XMLInputFactory.IS_COALESCING, true);
        try {
            walk(file, factory.createXMLStreamReader(new StringReader(text)), visitor);
        } catch (XMLStreamException e) {
            String line =
                    e.getLocation() == null ? "" : " at line " + e.getLocation().getLineNumber();
            throw new InputException(
                    file + ": the XML header is damaged" + line + "; copy the file from the instrument again");
        }
    }

    private static void walk(Path file, XMLStreamReader xml, Visitor visitor) throws XMLStreamException {
        List<String> path = new ArrayList<>();
        String content = "";
        while (xml.hasNext()) {
            int event = xml.next();
            if (event == XMLStreamConstants.START_ELEMENT) {
                path.add(xml.getLocalName());
                content = "";
                if (path.size() > Json.MAX_DEPTH) {
                    throw new InputException(file + ": the XML header is nested more than " + Json.MAX_DEPTH
                            + " deep; copy the file from the instrument again");
                }
            } else if (event == XMLStreamConstants.END_ELEMENT) {
                if (!visitor.visit(path, content) || path.size() == 1) {
                    return;
                }
                path.remove(path.size() - 1);
                content = "";
            } else if (xml.isCharacters()) {
                content = xml.getText();
            }
        }
    }
}
