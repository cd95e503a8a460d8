package ionlines.recording.formats.tdms;

import ionlines.model.InputException;
import ionlines.recording.FileBytes;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/** The objects of a TDMS file. Each segment's metadata changes what the ones before it said. */
final class TdmsMetadata {
    private static final int MAX_OBJECTS = 10_000;
    private static final int MAX_NAME_BYTES = 4096;
    private static final int NO_DATA = -1;
    private static final int SAME_LAYOUT = 0;
    private static final Set<Integer> DAQMX_LAYOUTS = Set.of(0x1269, 0x126A, 0x1369);

    /** Only these are kept, which bounds the memory, and keeps whatever else an instrument wrote out of messages. */
    private static final Pattern WANTED = Pattern.compile("wf_(increment|start_time|start_offset)|IQRate"
            + "|IQCarrierFrequency|Sample Rate|Fc\\(Hz\\)|IQ Gain|" + TdmsScale.PROPERTIES);

    private final Path file;
    private final Map<String, TdmsObject> objects = new LinkedHashMap<>();
    private final Set<TdmsObject> listed = new LinkedHashSet<>();
    private List<TdmsObject> active = List.of();

    TdmsMetadata(Path file) {
        this.file = file;
    }

    static InputException daqmx(Path file) {
        return new InputException(file + ": holds DAQmx raw data, whose scaling is not documented; export the channel"
                + " as ordinary TDMS or .npy with LabVIEW, DIAdem or npTDMS");
    }

    List<TdmsObject> all() {
        return List.copyOf(objects.values());
    }

    /** Returns the channels that have values in the current segment, in their order there. */
    List<TdmsObject> active() {
        return active;
    }

    /** Returns false if the metadata makes no sense. */
    boolean update(ByteBuffer bytes, boolean newList) {
        if (newList) {
            listed.clear();
        }
        try {
            for (long left = Integer.toUnsignedLong(bytes.getInt()); left > 0; left--) {
                TdmsObject object = objects.computeIfAbsent(string(bytes), path -> new TdmsObject(file, path));
                if (objects.size() > MAX_OBJECTS) {
                    throw new InputException(
                            file + ": has more than " + MAX_OBJECTS + " groups and channels; save fewer in one file");
                }
                listed.add(object);
                takeLayout(object, bytes);
                takeProperties(object, bytes);
            }
        } catch (BufferUnderflowException | IndexOutOfBoundsException | IllegalArgumentException damaged) {
            return false;
        }
        active = listed.stream()
                .filter(object -> object.inSegment && object.bytesPerChunk > 0)
                .toList();
        return true;
    }

    private static String string(ByteBuffer bytes) {
        int length = bytes.getInt();
        int from = bytes.position();
        bytes.position(from + Objects.checkIndex(length, bytes.remaining() + 1));
        return new String(FileBytes.copy(bytes, from, Math.min(length, MAX_NAME_BYTES)), StandardCharsets.UTF_8);
    }

    private void takeLayout(TdmsObject object, ByteBuffer bytes) {
        int header = bytes.getInt();
        object.inSegment = header != NO_DATA;
        if (DAQMX_LAYOUTS.contains(header)) {
            throw daqmx(file);
        }
        if (header == NO_DATA || header == SAME_LAYOUT) {
            return;
        }
        int type = bytes.getInt();
        int dimension = bytes.getInt();
        long values = bytes.getLong();
        long size = type == TdmsType.STRING ? bytes.getLong() : values * TdmsType.bytes(type);
        boolean retyped = object.values > 0 && type != object.type;
        if (dimension != 1 || retyped || (values | size) >>> 46 != 0 || (size == 0 && values > 0)) {
            throw new IllegalArgumentException("no layout");
        }
        object.type = type;
        object.valuesPerChunk = values;
        object.bytesPerChunk = size;
    }

    private static void takeProperties(TdmsObject object, ByteBuffer bytes) {
        for (long left = Integer.toUnsignedLong(bytes.getInt()); left > 0; left--) {
            String name = string(bytes);
            int type = bytes.getInt();
            String text = type == TdmsType.STRING ? string(bytes) : null;
            if (text == null && TdmsType.bytes(type) == 0) {
                throw new IllegalArgumentException("no type");
            }
            if (WANTED.matcher(name).matches()) {
                object.properties.replace(name, text == null ? TdmsType.text(type, bytes) : text);
            }
            bytes.position(bytes.position() + TdmsType.bytes(type));
        }
    }
}
