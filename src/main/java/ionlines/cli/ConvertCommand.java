package ionlines.cli;

import ionlines.recording.formats.sigmf.SigmfWriter;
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
        long samples = settings.setup().convert(files.subList(0, files.size() - 1), meta);
        LoggerFactory.getLogger(ConvertCommand.class).info("Wrote {} samples to {}.", samples, data);
        return 0;
    }
}
