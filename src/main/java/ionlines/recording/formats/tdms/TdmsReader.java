package ionlines.recording.formats.tdms;

import ionlines.model.InputException;
import ionlines.recording.BinaryStore;
import ionlines.recording.Channel;
import ionlines.recording.Component;
import ionlines.recording.FileBytes;
import ionlines.recording.HeaderFields;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import ionlines.recording.Store;
import ionlines.recording.Times;
import ionlines.text.Row;
import ionlines.text.Words;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.Pattern;

/** NI TDMS: the dialects of GSI's NTCAP and IMP's niRF, and any numeric channel. */
public final class TdmsReader {
    private static final String CLOCK = "(?<h>\\d\\d)[-_](?<mi>\\d\\d)[-_](?<s>\\d\\d)";
    private static final Pattern GSI_FOLDER = Pattern.compile("IQ_(?<y>\\d{4})-(?<mo>\\d\\d)-(?<d>\\d\\d)_" + CLOCK);
    private static final Pattern IMP_FOLDER = Pattern.compile("IQ_(?<d>\\d\\d)_(?<mo>\\d\\d)_(?<y>\\d{4})_" + CLOCK);
    private static final Pattern NIRF_NAME = Pattern.compile("(?<y>\\d{4})(?<mo>\\d\\d)(?<d>\\d\\d)_" + CLOCK);
    private static final double DOUBLE_ROUNDING = 1e-15;
    private static final double MAX_RUN_S = 1e8;

    private final Path file;
    private final TdmsSegments segments;
    private final Map<String, TdmsObject> objects = new LinkedHashMap<>();

    private TdmsReader(Path file, TdmsSegments segments) {
        this.file = file;
        this.segments = segments;
        boolean more = true;
        while (more) {
            more = segments.next();
        }
        segments.metadata.all().forEach(object -> objects.putIfAbsent(object.name, object));
    }

    public static Recording read(Path file, ReadSettings settings) {
        try (TdmsSegments segments = new TdmsSegments(file)) {
            return new TdmsReader(file, segments).recording(settings);
        }
    }

    private Recording recording(ReadSettings settings) {
        List<TdmsObject> numeric = objects.values().stream()
                .filter(object -> object.values > 0
                        && TdmsType.format(object.type, segments.order).isPresent())
                .toList();
        if (numeric.isEmpty()) {
            throw new InputException(file + ": holds no samples"
                    + (segments.shortfall.isEmpty() ? "" : " (" + segments.shortfall + ")")
                    + "; check that the recording or the copy finished");
        }
        TdmsObject inPhase = objects.get("RecordData/I");
        TdmsObject quadrature = objects.get("RecordData/Q");
        TdmsObject pairs = objects.get("niRF/niRF_iq");
        Recording recording;
        if (!settings.names().isEmpty()) {
            recording = waveforms(settings.named(file, numeric, object -> object.name));
        } else if (inPhase != null && quadrature != null) {
            recording = ntcap(inPhase, quadrature);
            recording.assumeFilteredSpan(settings.sampleRateHz());
        } else {
            recording = pairs != null ? niRf(pairs) : waveforms(likeFirst(numeric));
        }
        recording.offered = numeric.stream().map(object -> object.name).toList();
        recording.shortfall = segments.shortfall.isEmpty() ? recording.shortfall : segments.shortfall;
        return recording;
    }

    private SampleFormat format(TdmsObject channel) {
        return TdmsType.format(channel.type, segments.order)
                .orElseThrow(() -> new InputException(file + ": " + Words.quoted(channel.name)
                        + " holds no numbers; check that the recording or the copy finished"));
    }

    private Store store(TdmsObject channel, int parity) {
        // The store outlives this reader, and must not keep all of the file's objects alive.
        Path path = file;
        String name = channel.name;
        return new BinaryStore(() -> new FileBytes(path), format(channel), () -> new TdmsWalk(path, name, parity));
    }

    private Channel scaled(TdmsObject channel, int parity, OptionalDouble gain) {
        SampleFormat format = format(channel);
        return Channel.of(
                "", store(channel, parity), new Component(0, gain.orElse(format.unitScale()), 0, format.rail()));
    }

    private HeaderFields properties(String name) {
        TdmsObject object = objects.get(name);
        return object == null ? new HeaderFields(file) : object.properties;
    }

    /** Returns the first value of each of the header channels. */
    private HeaderFields firstRecord() {
        HeaderFields fields = new HeaderFields(file);
        for (String name : List.of("gain", "dt", "absolute timestamp", "datetime")) {
            TdmsObject channel = objects.get("RecordHeader/" + name);
            if (channel != null && channel.firstValueAt >= 0 && TdmsType.bytes(channel.type) > 0) {
                ByteBuffer value = segments.bytes.at(channel.firstValueAt, 16).order(segments.order);
                fields.put(name, TdmsType.text(channel.type, value));
            }
        }
        return fields;
    }

    private Recording ntcap(TdmsObject inPhase, TdmsObject quadrature) {
        HeaderFields header = firstRecord();
        OptionalDouble gain = header.optionalGain("gain");
        Channel channel = Channel.pair(
                scaled(inPhase, TdmsWalk.EVERY_VALUE, gain), scaled(quadrature, TdmsWalk.EVERY_VALUE, gain));
        Recording recording = split(inPhase, channel, Math.min(inPhase.values, quadrature.values));
        recording.expect(Math.max(inPhase.values, quadrature.values));
        OptionalDouble rateHz = properties("").widthHz("IQRate");
        recording.sampleRateHz = rateHz.isPresent() ? rateHz : rateHz(header, "dt");
        recording.centerHz = properties("").frequencyHz("IQCarrierFrequency");
        String stamp = header.text("absolute timestamp").orElse("0");
        recording.start = header.text("datetime")
                .flatMap(Times::parse)
                .or(() -> Times.parse(stamp))
                .or(() -> afterFolderTime(stamp));
        return recording;
    }

    private Optional<Instant> afterFolderTime(String seconds) {
        Path folder = file.toAbsolutePath().getParent();
        double afterS = Row.number(seconds);
        return Times.inName(folder, GSI_FOLDER)
                .or(() -> Times.inName(folder, IMP_FOLDER))
                .filter(time -> afterS >= 0 && afterS < MAX_RUN_S)
                .map(time -> Times.plus(time, afterS));
    }

    private Recording niRf(TdmsObject pairs) {
        OptionalDouble gain = pairs.properties.optionalGain("IQ Gain");
        Channel channel = Channel.pair(scaled(pairs, 0, gain), scaled(pairs, 1, gain));
        Recording recording = split(pairs, channel, pairs.values / 2);
        recording.shortfall = pairs.values % 2 == 0 ? "" : "it ends between I and Q";
        recording.sampleRateHz = pairs.properties.widthHz("Sample Rate");
        recording.centerHz = pairs.properties.frequencyHz("Fc(Hz)");
        recording.start = Times.inName(file, NIRF_NAME);
        return recording;
    }

    private Recording split(TdmsObject source, Channel channel, long samples) {
        Recording recording = new Recording("tdms", file, format(source).label(), List.of(channel), samples);
        recording.startResolutionS = 1;
        recording.numberByName();
        return recording;
    }

    private static OptionalDouble rateHz(HeaderFields fields, String intervalName) {
        return Times.plausibleRateHz(Row.number(fields.text(intervalName).orElse("")), DOUBLE_ROUNDING);
    }

    /** Returns the first channel, and those that were sampled along with it. */
    private List<TdmsObject> likeFirst(List<TdmsObject> numeric) {
        TdmsObject first = numeric.get(0);
        return numeric.stream()
                .filter(other -> other.group().equals(first.group())
                        && other.type == first.type
                        && (other.values == first.values || !segments.shortfall.isEmpty())
                        && rateHz(other.properties, "wf_increment").equals(rateHz(first.properties, "wf_increment")))
                .limit(Channel.MAX_COUNT)
                .toList();
    }

    private Recording waveforms(List<TdmsObject> chosen) {
        HeaderFields first = chosen.get(0).properties;
        Recording recording = new Recording(
                "tdms",
                file,
                format(chosen.get(0)).label(),
                chosen.stream().map(this::waveform).toList(),
                chosen.stream().mapToLong(channel -> channel.values).min().orElseThrow());
        recording.sampleRateHz = rateHz(first, "wf_increment");
        if (chosen.stream()
                .anyMatch(other -> !rateHz(other.properties, "wf_increment").equals(recording.sampleRateHz))) {
            throw new InputException(file + ": the channels of source.select differ in their rate; name fewer");
        }
        double offsetS = first.number("wf_start_offset", -MAX_RUN_S, MAX_RUN_S).orElse(0);
        recording.start = first.time("wf_start_time").map(time -> Times.plus(time, offsetS));
        recording.splittable = true;
        return recording;
    }

    /** LabVIEW stores a waveform in its own unit, unless the properties give a scale that is yet to be applied. */
    private Channel waveform(TdmsObject channel) {
        List<HeaderFields> levels =
                List.of(channel.properties, properties(channel.group().replaceFirst("/$", "")), properties(""));
        return TdmsScale.of(file + ", " + Words.quoted(channel.name), levels)
                .applied(channel.name, store(channel, TdmsWalk.EVERY_VALUE), format(channel));
    }
}
