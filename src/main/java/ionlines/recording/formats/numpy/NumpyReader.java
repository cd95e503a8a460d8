package ionlines.recording.formats.numpy;

import ionlines.model.InputException;
import ionlines.recording.BinaryStore;
import ionlines.recording.Channel;
import ionlines.recording.Extent;
import ionlines.recording.HeaderFields;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** Samples in a .npy or .npz file. Of two dimensions, the shorter counts the channels. */
public final class NumpyReader {
    private static final Set<String> RATE_NAMES = Set.of("fs", "sample_rate", "sampling_rate", "sample_rate_hz");
    private static final Set<String> CENTER_NAMES = Set.of("fc", "center", "center_frequency", "center_frequency_hz");

    private NumpyReader() {}

    public static Recording read(Path file, ReadSettings settings) {
        List<NumpyFile.Member> members = NumpyFile.members(file);
        List<NumpyArray> arrays = settings.names().isEmpty()
                ? List.of(only(file, members))
                : settings.named(file, members, NumpyFile.Member::name).stream()
                        .map(member -> member.array().get())
                        .toList();
        List<Channel> channels = new ArrayList<>();
        long samples = Long.MAX_VALUE;
        for (NumpyArray array : arrays) {
            samples = Math.min(samples, addChannels(array, channels));
        }
        NumpyArray first = arrays.get(0);
        Recording recording = new Recording(
                members.get(0).name().isEmpty() ? "npy" : "npz", file, first.format.label(), channels, samples);
        recording.expect(Math.max(first.rows, first.columns) * Math.min(1, first.rows * first.columns));
        recording.offered = members.stream()
                .map(NumpyFile.Member::name)
                .filter(name -> !name.isEmpty())
                .toList();
        HeaderFields scalars = scalars(file, members);
        recording.sampleRateHz = scalars.widthHz("the sample rate");
        recording.centerHz = scalars.frequencyHz("the centre frequency");
        return recording;
    }

    /** Returns the one array that is more than a number or two. */
    private static NumpyArray only(Path file, List<NumpyFile.Member> members) {
        List<NumpyArray> arrays = members.stream()
                .map(member -> member.array().get())
                .filter(array -> members.size() == 1 || array.rows * array.columns > 2)
                .toList();
        if (arrays.size() != 1) {
            throw new InputException(file + ": holds " + arrays.size() + " arrays that could be samples, among "
                    + members.stream()
                            .limit(8)
                            .map(member -> Words.quoted(member.name()))
                            .toList()
                    + "; name one with source.select, or use the spectrum command if it is a spectrum");
        }
        return arrays.get(0);
    }

    /** Returns the samples that every channel has. */
    private static long addChannels(NumpyArray array, List<Channel> channels) {
        long count = Math.max(1, Math.min(array.rows, array.columns));
        long length = Math.max(array.rows, array.columns);
        if (count > Channel.MAX_COUNT) {
            throw array.problem("has " + array.rows + " x " + array.columns + " values, which is more than "
                    + Channel.MAX_COUNT + " channels; use the spectrum command for a spectrogram, or flatten it");
        }
        SampleFormat format = array.format;
        int size = format.bytesPerSample();
        // NumPy's default integer says nothing of a converter's range.
        double gain = format.bits() == 64 ? 1 : format.unitScale();
        if (count == 1 || array.columnMajor != (array.rows > array.columns)) {
            Extent all = new Extent(array.dataAt, 0, array.present / count, (int) count * size, null);
            channels.addAll(
                    Channel.interleaved(BinaryStore.of(array.bytes, format, List.of(all)), format, (int) count, gain));
            return all.samples();
        }
        long samples = Math.max(0, array.present - (count - 1) * length);
        for (long c = 0; c < count; c++) {
            Extent own = new Extent(array.dataAt + c * length * size, 0, samples, size, null);
            channels.addAll(Channel.interleaved(BinaryStore.of(array.bytes, format, List.of(own)), format, 1, gain));
        }
        return samples;
    }

    private static HeaderFields scalars(Path file, List<NumpyFile.Member> members) {
        HeaderFields fields = new HeaderFields(file);
        for (NumpyFile.Member member : members) {
            String name = member.name().toLowerCase(Locale.ROOT);
            if (RATE_NAMES.contains(name) || CENTER_NAMES.contains(name)) {
                String meaning = RATE_NAMES.contains(name) ? "the sample rate" : "the centre frequency";
                NumpyArray array = member.array().get();
                if (array.rows * array.columns == 1) {
                    array.forEach((row, column, value) -> fields.put(meaning, Double.toString(value)));
                }
            }
        }
        return fields;
    }
}
