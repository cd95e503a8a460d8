package ionlines.recording.formats.sigmf;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import ionlines.model.InputException;
import ionlines.recording.BinaryStore;
import ionlines.recording.Channel;
import ionlines.recording.Extent;
import ionlines.recording.FileBytes;
import ionlines.recording.FileNames;
import ionlines.recording.HeaderFields;
import ionlines.recording.JsonSidecar;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import ionlines.recording.Store;
import ionlines.recording.TarArchive;
import ionlines.recording.Times;
import ionlines.text.TextFiles;
import ionlines.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Function;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** SigMF, as a pair of files or as an archive. */
public final class SigmfReader {
    public static final String META = ".sigmf-meta";
    static final String DATA = ".sigmf-data";
    private static final int MAX_CAPTURES = 100_000;
    private static final long MAX_INDEX = 1L << 54;

    /** A capture's time stamp may come from the host, and be this much late without any loss. */
    private static final double STAMP_SLACK_S = 1e-3;

    private final Path file;
    private final HeaderFields global;
    private final List<HeaderFields> captures = new ArrayList<>();

    private SigmfReader(Path file, String text) {
        this.file = file;
        global = new HeaderFields(file);
        JsonSidecar.parse(file, text, this::parse);
        if (captures.isEmpty()) {
            captures.add(new HeaderFields(file));
        }
        if (global.text("core:metadata_only").orElse("").equals("true")) {
            throw new InputException(file + ": is metadata only, without samples; ask its maker for the data");
        }
    }

    public static List<Recording> read(Path file, ReadSettings settings) {
        SigmfReader meta = new SigmfReader(file, TextFiles.read(file, JsonSidecar.MAX_BYTES, "SigMF metadata"));
        String own = String.valueOf(FileNames.beside(file, DATA).getFileName());
        Path data = meta.global.sibling("core:dataset", own);
        return meta.parts(data, 0, FileBytes.sizeOf(data), false, settings);
    }

    /** An archive of several recordings gives them all, or those that the user names. */
    public static List<Recording> read(TarArchive archive, ReadSettings settings) {
        Function<TarArchive.Member, String> stem =
                member -> member.name().substring(0, member.name().length() - META.length());
        List<TarArchive.Member> all = archive.ending(META);
        List<TarArchive.Member> chosen = settings.names().isEmpty() ? all : settings.named(archive.file(), all, stem);
        List<Recording> parts = new ArrayList<>();
        for (TarArchive.Member member : chosen) {
            SigmfReader meta = new SigmfReader(archive.file(), archive.text(member, JsonSidecar.MAX_BYTES));
            String own = stem.apply(member).replaceFirst("(?s).*/", "") + DATA;
            TarArchive.Member data = archive.beside(member, meta.global.fileName("core:dataset", own));
            parts.addAll(meta.parts(archive.file(), data.offset(), data.size(), data.cut(), settings));
        }
        List<String> names = all.stream().map(stem).toList();
        parts.forEach(part -> part.offered = names);
        return parts;
    }

    private void parse(JsonParser json) throws IOException {
        while (json.nextToken() == JsonToken.FIELD_NAME) {
            String section = json.currentName().strip();
            JsonToken value = json.nextToken();
            if (section.equalsIgnoreCase("global") && value == JsonToken.START_OBJECT) {
                JsonSidecar.scalars(json, global);
            } else if (section.equalsIgnoreCase("captures") && value == JsonToken.START_ARRAY) {
                while (json.nextToken() == JsonToken.START_OBJECT && captures.size() < MAX_CAPTURES) {
                    captures.add(JsonSidecar.scalars(json, new HeaderFields(file)));
                }
                if (json.currentToken() != JsonToken.END_ARRAY) {
                    throw new InputException(file + ":" + json.currentLocation().getLineNr() + ": the captures must be"
                            + " objects, and at most " + MAX_CAPTURES + "; correct or split the recording");
                }
            } else {
                json.skipChildren();
            }
        }
    }

    /** Captures at one frequency make one part. */
    private List<Recording> parts(Path data, long dataAt, long dataBytes, boolean cut, ReadSettings settings) {
        SampleFormat format = settings.format()
                .or(() -> SampleFormat.parse(global.required("core:datatype")))
                .orElseThrow(() -> global.invalid("core:datatype", "a SigMF datatype such as ci16_le"));
        int channels = global.channels("core:num_channels");
        long bytes = dataBytes - (cut ? 0 : global.count("core:trailing_bytes", 0));
        List<Extent> extents = extents(dataAt, bytes, channels * format.bytesPerSample());
        Extent last = extents.get(extents.size() - 1);
        boolean whole = !cut && last.byteOffset() + last.samples() * last.stride() == dataAt + bytes;
        String shortfall = whole
                ? global.text("ionlines:shortfall").map(Words::plain).orElse("")
                : "it ends in the middle of a sample, or before its last capture";
        List<Recording> parts = new ArrayList<>();
        int from = 0;
        for (int to = 1; to <= extents.size(); to++) {
            if (to == extents.size()
                    || (centerHz(to).isPresent() && !centerHz(to).equals(centerHz(from)))) {
                Recording part = part(data, format, channels, extents.subList(from, to));
                part.centerHz = centerHz(from);
                part.shortfall = shortfall;
                part.retuned = from > 0 || to < extents.size();
                parts.add(part);
                from = to;
            }
        }
        return parts;
    }

    private OptionalDouble centerHz(int capture) {
        return captures.get(capture).frequencyHz("core:frequency");
    }

    private Recording part(Path data, SampleFormat format, int count, List<Extent> extents) {
        Store store = BinaryStore.of(data, format, extents);
        double rail = format.kind() == 'f'
                ? global.number("ionlines:clip_level", 1e-30, 1e30).orElse(format.rail())
                : format.rail();
        List<Channel> channels = Channel.interleaved(store, format, count, format.unitScale(), rail);
        Recording part = new Recording(
                "sigmf",
                file,
                format.label(),
                channels,
                extents.stream().mapToLong(Extent::samples).sum());
        part.files.add(data);
        part.triggers = extents.stream().anyMatch(extent -> extent.mark() != null);
        part.firstIndex = extents.get(0).firstIndex();
        part.endIndex = extents.stream()
                .filter(extent -> extent.samples() > 0)
                .mapToLong(Extent::endIndex)
                .max()
                .orElse(0);
        part.sampleRateHz = global.widthHz("core:sample_rate");
        part.bandwidthHz = global.widthHz("ionlines:bandwidth");
        part.shotSamples = global.count("ionlines:shot_samples", 0);
        HeaderFields first = captures.get(0);
        part.start = first.time("core:datetime");
        part.origin = LongStream.of(first.count("core:global_index", global.count("core:offset", -1)))
                .filter(index -> index >= 0)
                .findAny();
        part.splittable = true;
        return part;
    }

    /** One extent per capture. A jump in the global index or, without that, in the time is a gap. */
    private List<Extent> extents(long dataAt, long bytes, int stride) {
        List<Extent> extents = new ArrayList<>();
        long offset = global.count("core:offset", 0);
        long origin = captures.get(0).count("core:sample_start", offset);
        long globalOrigin = captures.get(0).count("core:global_index", origin);
        long headerBytes = 0;
        long skipped = 0;
        for (int i = 0; i < captures.size(); i++) {
            HeaderFields capture = captures.get(i);
            long start = capture.count("core:sample_start", offset);
            long end =
                    i + 1 < captures.size() ? captures.get(i + 1).count("core:sample_start", offset) : Long.MAX_VALUE;
            if (end < start) {
                throw captures.get(i + 1).invalid("core:sample_start", "no less than that of the capture before");
            }
            long index = start - origin;
            long counted = capture.count("core:global_index", -1);
            skipped = Math.max(
                    skipped, (counted < 0 ? indexByTime(capture, index + skipped) : counted - globalOrigin) - index);
            headerBytes = Math.min(MAX_INDEX, headerBytes + capture.count("core:header_bytes", 0));
            long at = headerBytes + (origin >= offset ? start - offset : start) * stride;
            long samples = Math.max(0, Math.min(end - start, (bytes - at) / stride));
            long trigger = capture.count("ionlines:trigger_after", -1);
            Extent.Mark mark = trigger < 0 ? null : new Extent.Mark(i, index + skipped + trigger, true);
            extents.add(new Extent(dataAt + at, index + skipped, samples, stride, mark));
        }
        return extents;
    }

    private long indexByTime(HeaderFields capture, long expected) {
        Optional<Instant> first = captures.get(0).time("core:datetime");
        Optional<Instant> own = capture.time("core:datetime");
        OptionalDouble rateHz = global.widthHz("core:sample_rate");
        if (first.isEmpty() || own.isEmpty() || rateHz.isEmpty()) {
            return expected;
        }
        double slackS = Stream.of(first.get(), own.get())
                        .allMatch(time -> time.equals(Instant.ofEpochSecond(time.getEpochSecond())))
                ? 1
                : STAMP_SLACK_S;
        double atS = Times.seconds(first.get(), own.get());
        return atS >= (double) expected / rateHz.getAsDouble() + slackS
                ? Math.min(MAX_INDEX, Math.round(atS * rateHz.getAsDouble()))
                : expected;
    }
}
