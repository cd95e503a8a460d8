package ionlines.cli;

import ionlines.denoise.Denoiser;
import ionlines.denoise.PulseTiming;
import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.output.ListFormat;
import ionlines.output.Rows;
import ionlines.setup.PulsePlanner;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Times the largest pulse of each trace. */
@Command(name = "pulse", description = "Denoise traces, and give the onset, fall time and height of each one's pulse.")
final class PulseCommand implements Callable<Integer> {
    /** The denoiser takes some seconds for this many. */
    private static final int MAX_SAMPLES = 1 << 20;
    /** Denoised noise stays well under this many of its standard deviations. */
    private static final double LEAST_SIGMAS = 3;

    private static final int BLOCK_SAMPLES = 1 << 14;
    private static final List<String> COLUMNS = List.of("source", "trace", "onset_s", "fall_s", "height");

    private final Console console;
    private long printed;

    @Parameters(paramLabel = "FILE", arity = "1..*", description = "Recordings of real samples; - is standard input.")
    List<Path> files = new ArrayList<>();

    @Option(names = "--format", paramLabel = "FORMAT", description = "table (default), jsonl, csv or none.")
    ListFormat format = ListFormat.TABLE;

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    PulseCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() throws InterruptedException {
        PulsePlanner planner = settings.setup().plan(PulsePlanner::new);
        planner.forEachSource(files, console.in(), (name, source) -> time(name, source, planner));
        return 0;
    }

    private void time(String name, SampleSource source, PulsePlanner planner) throws InterruptedException {
        if (source.info().complex()) {
            throw new InputException(name + ": holds I and Q; give a trace of real samples, as from an oscilloscope");
        }
        SampleBlock block = new SampleBlock(BLOCK_SAMPLES, source.info().channels());
        long wanted = planner.traceSamples();
        double[] trace = new double[MAX_SAMPLES];
        int filled = 0;
        long traces = 0;
        while (source.read(block)) {
            for (int i = 0; i < block.length(); i++) {
                if (filled == wanted || (i == 0 && filled > 0 && block.shotStart())) {
                    print(name, traces++, Arrays.copyOf(trace, filled), source, planner.denoiser());
                    filled = 0;
                }
                if (filled == MAX_SAMPLES) {
                    throw new InputException(name + ": a trace may have " + MAX_SAMPLES
                            + " samples; cut it up with shot.length, or choose a part with source.duration");
                }
                trace[filled++] = block.re()[i];
            }
        }
        if (filled + traces == 0) {
            throw new InputException(name + ": holds no samples; give a recording of a pulse");
        }
        print(name, traces, Arrays.copyOf(trace, filled), source, planner.denoiser());
    }

    private void print(String name, long trace, double[] samples, SampleSource source, Denoiser denoiser) {
        Map<String, Object> row = new LinkedHashMap<>();
        row.put("source", name);
        row.put("trace", trace);
        Optional<PulseTiming> timing = Arrays.stream(samples).allMatch(value -> SampleBlock.isValid((float) value))
                ? PulseTiming.standingOut(samples, denoiser, LEAST_SIGMAS)
                : Optional.empty();
        timing.ifPresent(pulse -> {
            row.put("onset_s", Rows.number(pulse.onsetSamples() / source.info().sampleRateHz(), 8));
            row.put("fall_s", Rows.number(pulse.fallSamples() / source.info().sampleRateHz(), 4));
            row.put("height", Rows.number(pulse.height(), 4));
        });
        Rows rows = new Rows(format, COLUMNS);
        console.print((printed++ == 0 ? rows.header() : "") + rows.text(row));
    }
}
