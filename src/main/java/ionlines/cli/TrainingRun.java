package ionlines.cli;

import ionlines.device.link.NativeCode;
import ionlines.kernels.WarmUp;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;

/** Runs the usual commands once on made-up data, so that the JVM can archive their classes and start sooner. */
final class TrainingRun {
    private static final String SETTINGS = """
            source.type = simulator
            source.sample-rate = 1 MS/s
            source.center-frequency = 100 MHz
            run.frames = 2
            ddc.decimation = 2
            spectrum.length = 512
            spectrum.averages = 32
            simulation.paced = false
            simulation.charge-power = 1e-6
            simulation.ion.tone.revolution-frequency = 100.05 MHz
            simulation.ion.tone.charge = 20
            simulation.ion.band.revolution-frequency = 99.95 MHz
            simulation.ion.band.count = 1000
            simulation.ion.band.momentum-spread = 0.02%
            ions.candidates = 40Ca20+=39.95, 42Sc21+=41.99
            ions.reference = 40Ca20+
            ions.reference-frequency = 100.05 MHz
            ions.reference-harmonic = 50
            ring.circumference = 100 m
            journal.directory = journal
            """;

    private TrainingRun() {}

    /** Takes an empty folder to work in. */
    public static void main(String[] args) throws IOException {
        String config =
                Files.writeString(Path.of(args[0], "a.properties"), SETTINGS).toString();
        String recording = Path.of(args[0], "a.sigmf-meta").toString();
        Path raw = Path.of(args[0], "a.ci16");
        byte[] noise = new byte[1 << 17];
        new Random(1).nextBytes(noise);
        Files.write(raw, noise);
        Console console =
                new Console(InputStream.nullInputStream(), OutputStream.nullOutputStream(), System.err, false);
        WarmUp.run();
        NativeCode.locate();
        int status = Main.execute(console, "run", config)
                | Main.execute(console, "simulate", config, recording)
                | Main.execute(console, "inspect", recording)
                | Main.execute(console, "analyze", recording, raw.toString(), "-c", config, "--format", "jsonl");
        System.exit(status);
    }
}
