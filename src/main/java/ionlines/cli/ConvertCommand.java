package ionlines.cli;

import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.recording.formats.sigmf.SigmfWriter;
import ionlines.recording.runs.Run;
import ionlines.setup.source.Inputs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Writes a recording as SigMF. */
@Command(name = "convert", description = "Write a recording as SigMF of 32-bit floats, in volts if it has a scale.")
final class ConvertCommand implements Callable<Integer> {
    @Parameters(
            paramLabel = "FILE... OUT.sigmf-meta",
            arity = "2..*",
            hideParamSyntax = true,
            description = "A recording or the files of one run, and the recording to write.")
    List<Path> files = new ArrayList<>();

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    @Override
    public Integer call() throws InterruptedException {
        Path meta = files.get(files.size() - 1);
        Path data = SigmfWriter.dataFile(meta);
        List<Path> inputs = files.subList(0, files.size() - 1);
        long samples = write(settings.setup().plan(config -> Inputs.withAllChannels(config, inputs)), meta);
        LoggerFactory.getLogger(ConvertCommand.class).info("Wrote {} samples to {}.", samples, data);
        return 0;
    }

    /** Returns the samples per channel. */
    private static long write(List<Run> runs, Path meta) throws InterruptedException {
        for (Run run : runs) {
            run.files().forEach(input -> checkApart(input, meta));
            if (!run.files().get(0).equals(runs.get(0).files().get(0))) {
                throw new InputException(run.name() + ": does not continue "
                        + runs.get(0).name() + "; convert each by itself, or set source.join = always");
            }
        }
        List<SampleSource> sources = runs.stream().map(Run::open).toList();
        StreamInfo first = sources.get(0).info();
        long values = 0;
        for (int i = 0; i < runs.size(); i++) {
            StreamInfo info = sources.get(i).info();
            if (info.sampleRateHz() != first.sampleRateHz() || info.planes() != first.planes()) {
                throw new InputException(runs.get(i).name()
                        + ": its recordings differ in rate or channels; choose one with source.select");
            }
            values += Math.min(runs.get(i).samples(), info.samples().orElseThrow()) * info.planes();
        }
        SigmfWriter.checkRoom(meta, values, "choose another disk, or a part with source.duration");
        return SigmfWriter.write(
                sources, meta, "Converted from " + runs.get(0).files().get(0).getFileName());
    }

    private static void checkApart(Path input, Path meta) {
        for (Path output : List.of(meta, SigmfWriter.dataFile(meta))) {
            try {
                if (Files.exists(output) && Files.isSameFile(input, output)) {
                    throw new InputException(output + ": this is the input; give the result another name");
                }
            } catch (IOException e) {
                throw InputException.of(output, "write", e);
            }
        }
    }
}
