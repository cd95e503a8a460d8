package ionlines.recording.formats.tdms;

import ionlines.recording.HeaderFields;
import java.nio.file.Path;

/** The file, a group or a channel of a TDMS file, as far as the segments have been walked. */
final class TdmsObject {
    /** Its path in plain form: group/channel. */
    final String name;

    final HeaderFields properties;
    int type;
    long valuesPerChunk;
    long bytesPerChunk;
    boolean inSegment;
    long values;

    /** Where its very first value is, or -1. */
    long firstValueAt = -1;

    /** Where its values begin in each whole chunk of the current segment, and in a short last one. */
    long chunkOffset;

    long restOffset;
    long restValues;

    TdmsObject(Path file, String path) {
        name = path.replaceFirst("^/'?", "")
                .replaceFirst("'$", "")
                .replace("'/'", "/")
                .replace("''", "'");
        properties = new HeaderFields(file);
    }

    String group() {
        return name.substring(0, name.lastIndexOf('/') + 1);
    }
}
