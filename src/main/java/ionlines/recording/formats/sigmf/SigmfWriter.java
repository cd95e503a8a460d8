package ionlines.recording.formats.sigmf;

import com.fasterxml.jackson.core.JsonGenerator;
import ionlines.model.Flag;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.model.Trigger;
import ionlines.recording.SampleDecoder;
import ionlines.text.Json;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes streams as a SigMF recording of 32-bit floats. The metadata appears last, to mark completion. */
public final class SigmfWriter {
    private final JsonGenerator json;
    private final OutputStream out;
    private long written;

    /** The index of the first sample, which becomes zero. */
    private long originIndex = -1;

    private long nextIndex;

    private SigmfWriter(JsonGenerator json, OutputStream out) {
        this.json = json;
        this.out = out;
    }

    /** Returns the file that belongs beside {@code meta} and has another ending. */
    public static Path sibling(Path meta, String ending) {
        String name = meta.toString();
        if (!name.endsWith(SigmfReader.META)) {
            throw new InputException(meta + ": the name must end in " + SigmfReader.META);
        }
        return Path.of(name.substring(0, name.length() - SigmfReader.META.length()) + ending);
    }

    /** Returns the data file of the recording. */
    public static Path dataFile(Path meta) {
        return sibling(meta, SigmfReader.DATA);
    }

    /** Refuses a recording for which the disk has no room; {@code remedy} ends the message. */
    public static void checkRoom(Path meta, long values, String remedy) {
        try {
            long freeBytes =
                    Files.getFileStore(meta.toAbsolutePath().resolveSibling("")).getUsableSpace();
            if (values > freeBytes / Float.BYTES) {
                throw new InputException(meta + ": " + values + " samples do not fit into the " + (freeBytes >> 20)
                        + " MiB that are free; " + remedy);
            }
        } catch (IOException e) {
            throw InputException.of(meta, "write", e);
        }
    }

    /**
     * Writes sources that differ in their tuning alone, and closes each. A failure leaves an older recording of the
     * same name as it was.
     *
     * @return the samples per channel
     */
    public static long write(List<? extends SampleSource> sources, Path meta, String description)
            throws InterruptedException {
        Path data = dataFile(meta);
        Path newData = Path.of(data + ".part");
        Path newMeta = Path.of(meta + ".part");
        try {
            long samples;
            try (OutputStream out = Files.newOutputStream(newData);
                    JsonGenerator json = Json.generator(Files.newBufferedWriter(newMeta))) {
                samples = new SigmfWriter(json.useDefaultPrettyPrinter(), out).writeAll(sources, description);
            }
            Files.deleteIfExists(meta);
            Files.move(newData, data, StandardCopyOption.ATOMIC_MOVE);
            Files.move(newMeta, meta, StandardCopyOption.ATOMIC_MOVE);
            return samples;
        } catch (IOException e) {
            throw InputException.of(data, "write", e);
        } finally {
            newData.toFile().delete();
            newMeta.toFile().delete();
        }
    }

    private long writeAll(List<? extends SampleSource> sources, String description)
            throws IOException, InterruptedException {
        json.writeStartObject();
        describe(sources.get(0), description);
        json.writeArrayFieldStart("captures");
        for (SampleSource source : sources) {
            try (source) {
                copy(source);
            }
        }
        json.writeEndArray();
        json.writeArrayFieldStart("annotations");
        json.writeEndArray();
        json.writeEndObject();
        return written;
    }

    private void copy(SampleSource source) throws IOException, InterruptedException {
        int planes = source.info().planes();
        SampleBlock block = new SampleBlock(SampleDecoder.BLOCK_SAMPLES, planes);
        ByteBuffer bytes =
                ByteBuffer.allocate(Float.BYTES * planes * block.capacity()).order(ByteOrder.LITTLE_ENDIAN);
        Trigger last = null;
        for (boolean first = true; source.read(block); first = false) {
            Trigger trigger = block.trigger();
            boolean fired = trigger != null && !trigger.equals(last) && trigger.index() >= block.firstIndex();
            if (first || fired || block.firstIndex() != nextIndex) {
                capture(source.info(), block.firstIndex(), fired ? trigger : null);
            }
            last = trigger;
            bytes.clear();
            for (int i = 0; i < block.length(); i++) {
                for (int p = 0; p < planes; p++) {
                    bytes.putFloat(block.plane(p)[i]);
                }
            }
            out.write(bytes.array(), 0, bytes.position());
            written += block.length();
            nextIndex = block.firstIndex() + block.length();
        }
    }

    private void capture(StreamInfo info, long index, @Nullable Trigger trigger) throws IOException {
        originIndex = originIndex < 0 ? index : originIndex;
        json.writeStartObject();
        json.writeNumberField("core:sample_start", written);
        if (written > 0) {
            json.writeNumberField("core:global_index", Math.max(written, index - originIndex));
        }
        json.writeNumberField("core:frequency", info.centerHz());
        if (info.timeOf(index).isPresent()) {
            json.writeStringField(
                    "core:datetime", info.timeOf(index).orElseThrow().toString());
        }
        if (trigger != null) {
            json.writeNumberField("ionlines:trigger_after", trigger.index() - index);
        }
        json.writeEndObject();
    }

    private void describe(SampleSource source, String description) throws IOException {
        StreamInfo info = source.info();
        json.writeObjectFieldStart("global");
        json.writeStringField("core:datatype", info.complex() ? "cf32_le" : "rf32_le");
        json.writeNumberField("core:num_channels", info.channels());
        json.writeStringField("core:version", "1.2.0");
        json.writeNumberField("core:sample_rate", info.sampleRateHz());
        json.writeStringField("core:recorder", "ionlines");
        json.writeStringField("core:description", description);
        if (info.bandwidthHz().isPresent()) {
            json.writeNumberField("ionlines:bandwidth", info.bandwidthHz().getAsDouble());
        }
        if (info.clipLevel() > 1e-30 && SampleBlock.isValid(info.clipLevel())) {
            json.writeNumberField("ionlines:clip_level", (double) info.clipLevel());
        }
        if (info.flags().contains(Flag.TRUNCATED)) {
            json.writeStringField("ionlines:shortfall", "it was converted from a cut recording");
        }
        if (source.pieces().filter(SampleSource.Pieces::shots).isPresent()) {
            json.writeNumberField(
                    "ionlines:shot_samples", source.pieces().orElseThrow().samples());
        }
        json.writeArrayFieldStart("core:extensions");
        json.writeStartObject();
        json.writeStringField("name", "ionlines");
        json.writeStringField("version", "1.0.0");
        json.writeBooleanField("optional", true);
        json.writeEndObject();
        json.writeEndArray();
        json.writeEndObject();
    }
}
