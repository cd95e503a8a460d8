package ionlines.cli;

import ionlines.recording.formats.sigmf.SigmfWriter;
import ionlines.simulation.SimulatedSource;
import ionlines.simulation.TruthFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Records the simulator. */
@Command(
        name = "simulate",
        description = "Write the simulator's samples as SigMF, and its true lines as OUT.truth.json.")
final class SimulateCommand implements Callable<Integer> {
    private static final Logger LOG = LoggerFactory.getLogger(SimulateCommand.class);

    @Parameters(
            paramLabel = "CONFIG OUT.sigmf-meta",
            arity = "1..2",
            hideParamSyntax = true,
            description = "The properties file, and the recording to write.")
    List<Path> files = new ArrayList<>();

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    @Override
    public Integer call() throws InterruptedException {
        Path meta = files.get(files.size() - 1);
        Path truth = SigmfWriter.sibling(meta, ".truth.json");
        try (SimulatedSource simulator =
                settings.setup(files.size() == 2 ? files.get(0) : null).simulator()) {
            long samples = simulator.info().samples().orElseThrow();
            SigmfWriter.checkRoom(meta, samples * simulator.info().planes(), "lower simulation.duration or run.frames");
            SigmfWriter.write(List.of(simulator), meta, "Simulated ions");
            List<Map<String, Object>> lines = simulator.truth();
            TruthFile.write(lines, truth);
            LOG.info(
                    "Wrote {} samples to {}, and {} true lines to {}.",
                    samples,
                    SigmfWriter.dataFile(meta),
                    lines.size(),
                    truth);
        }
        return 0;
    }
}
