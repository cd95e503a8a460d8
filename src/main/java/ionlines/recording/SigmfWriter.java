package ionlines.recording;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;

/** Writes a stream as a SigMF recording. */
public final class SigmfWriter {
    private SigmfWriter() {}

    /** Returns the file that belongs beside {@code meta} and has another ending. */
    public static Path sibling(Path meta, String ending) {
        String name = meta.toString();
        if (!name.endsWith(SigmfMeta.META)) {
            throw new InputException(meta + ": the name must end in " + SigmfMeta.META);
        }
        return Path.of(name.substring(0, name.length() - SigmfMeta.META.length()) + ending);
    }

    /** Returns the data file of the recording. */
    public static Path dataFile(Path meta) {
        return sibling(meta, SigmfMeta.DATA);
    }

    /** Writes the source, which must have no gaps, as 32-bit floats. The metadata comes last, to mark completion. */
    public static void write(SampleSource source, Path meta, String description) throws InterruptedException {
        Path data = dataFile(meta);
        int planes = source.info().planes();
        SampleBlock block = new SampleBlock(FileSource.READ_SAMPLES, planes);
        ByteBuffer bytes =
                ByteBuffer.allocate(Float.BYTES * planes * block.capacity()).order(ByteOrder.LITTLE_ENDIAN);
        try (OutputStream out = Files.newOutputStream(data)) {
            Files.deleteIfExists(meta);
            while (source.read(block)) {
                bytes.clear();
                for (int i = 0; i < block.length(); i++) {
                    for (int p = 0; p < planes; p++) {
                        bytes.putFloat(block.plane(p)[i]);
                    }
                }
                out.write(bytes.array(), 0, bytes.position());
            }
        } catch (IOException e) {
            throw InputException.of(data, "write", e);
        }
        try (JsonGenerator json = new JsonFactory().createGenerator(Files.newBufferedWriter(meta))) {
            describe(json.useDefaultPrettyPrinter(), source.info(), description);
        } catch (IOException e) {
            throw InputException.of(meta, "write", e);
        }
    }

    private static void describe(JsonGenerator json, StreamInfo info, String description) throws IOException {
        json.writeStartObject();
        json.writeObjectFieldStart("global");
        json.writeStringField("core:datatype", info.complex() ? "cf32_le" : "rf32_le");
        json.writeNumberField("core:num_channels", info.channels());
        json.writeStringField("core:version", "1.2.0");
        json.writeNumberField("core:sample_rate", info.sampleRateHz());
        json.writeStringField("core:recorder", "ionlines");
        json.writeStringField("core:description", description);
        if (info.bandwidthHz().isPresent()) {
            json.writeNumberField("ionlines:bandwidth", info.bandwidthHz().getAsDouble());
            json.writeArrayFieldStart("core:extensions");
            json.writeStartObject();
            json.writeStringField("name", "ionlines");
            json.writeStringField("version", "1.0.0");
            json.writeBooleanField("optional", true);
            json.writeEndObject();
            json.writeEndArray();
        }
        json.writeEndObject();
        json.writeArrayFieldStart("captures");
        json.writeStartObject();
        json.writeNumberField("core:sample_start", 0);
        json.writeNumberField("core:frequency", info.centerHz());
        if (info.start().isPresent()) {
            json.writeStringField("core:datetime", info.start().get().toString());
        }
        json.writeEndObject();
        json.writeEndArray();
        json.writeArrayFieldStart("annotations");
        json.writeEndArray();
        json.writeEndObject();
    }
}
