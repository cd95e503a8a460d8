package ionlines.recording;

import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** What the headers of a recording say, and where its samples are. A format's reader fills it in. */
public final class Recording {
    private static final double RATE_PER_SPAN = 1.25;

    public final String format;

    /** What the user called it. */
    public final Path name;

    public final String datatype;
    public final List<Path> files = new ArrayList<>();
    public List<Channel> channels;

    /** All that {@code source.select} could name. */
    public List<String> offered = List.of();

    /** Whether two real channels are I and Q, unless the user says otherwise. */
    public boolean paired;

    public OptionalDouble sampleRateHz = OptionalDouble.empty();
    public OptionalDouble centerHz = OptionalDouble.empty();
    public OptionalDouble bandwidthHz = OptionalDouble.empty();

    /** UTC of index zero, and how far off the header's rounding may leave it. */
    public Optional<Instant> start = Optional.empty();

    public double startResolutionS;

    /** When the first sample was taken, counted from an oscilloscope's trigger. */
    public OptionalDouble firstSampleS = OptionalDouble.empty();

    /** Per channel. With gaps, these are fewer than the indices from {@link #firstIndex} to {@link #endIndex}. */
    public long samples;

    public long firstIndex;
    public long endIndex;

    /** The length of each shot of a sequence; zero for a continuous recording. */
    public long shotSamples;

    /** In what way the data is cut short; empty if it is whole. */
    public String shortfall = "";

    /** Whether it is one of several tunings of a file, which share their indices. */
    public boolean retuned;

    /** Whether it has a place for triggers, so that injections need not be files. */
    public boolean triggers;

    /** Whether recorders of this format split a run into files. */
    public boolean splittable;

    /** Its place among the files of its run, if that alone shows which file follows. */
    public Optional<FileNames.Numbered> numbered = Optional.empty();

    /** The recorder's own count of the sample at index zero. */
    public OptionalLong origin = OptionalLong.empty();

    public Recording(String format, Path name, String datatype, List<Channel> channels, long samples) {
        this.format = format;
        this.name = name;
        this.datatype = datatype;
        this.channels = channels;
        this.samples = samples;
        endIndex = samples;
        files.add(name);
    }

    /**
     * Returns one whose interleaved samples lie in one stretch of a file.
     *
     * @param promised the samples that the header speaks of, or -1 if it does not
     */
    public static Recording packed(String format, Path name, Packing packing, long promised) {
        int stride = packing.channels() * packing.format().bytesPerSample();
        long present = Math.max(0, packing.bytes()) / stride;
        long samples = promised < 0 ? present : Math.min(present, promised);
        Store store = BinaryStore.of(
                packing.data(), packing.format(), List.of(new Extent(packing.offset(), 0, samples, stride, null)));
        Recording recording = new Recording(
                format,
                name,
                packing.format().label(),
                Channel.interleaved(store, packing.format(), packing.channels(), packing.gain()),
                samples);
        recording.files.add(packing.data());
        recording.expect(promised);
        if (promised < 0 && packing.bytes() % stride != 0) {
            recording.shortfall = "it ends in the middle of a sample";
        }
        return recording;
    }

    /** A stretch of a file that holds interleaved samples; {@code gain} is volts or full scale per stored unit. */
    public record Packing(Path data, long offset, long bytes, SampleFormat format, int channels, double gain) {}

    public void expect(long promised) {
        if (samples < promised) {
            shortfall = "its header promises " + promised + " samples, but it holds " + samples;
        }
    }

    /** Says that the number in the file's name shows its place in a run. */
    public void numberByName() {
        splittable = true;
        numbered = FileNames.numbered(name);
    }

    /** For recorders that state no span, but whose filter passes 0.8 of the rate. Call it once the rate is set. */
    public void assumeFilteredSpan(OptionalDouble givenRateHz) {
        OptionalDouble rateHz = sampleRateHz.isPresent() ? sampleRateHz : givenRateHz;
        bandwidthHz = rateHz.stream().map(hz -> hz / RATE_PER_SPAN).findAny();
    }

    public boolean complex() {
        return channels.get(0).complex();
    }
}
