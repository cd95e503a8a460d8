package ionlines.recording;

import ionlines.model.InputException;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.output.StoredLists;
import ionlines.recording.formats.Recordings;
import ionlines.recording.formats.Spectra;
import ionlines.recording.runs.Joining;
import ionlines.recording.runs.Run;
import ionlines.setup.IonPlanner;
import ionlines.setup.Setup;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Feeds bytes to every parser. Anything but a result or an InputException is a fault. The entry point for Jazzer. */
public final class ParserFuzzer {
    private static final int MAX_BLOCKS = 200;
    private static final List<String> NAMES =
            List.of("a.bin", "a.data", "b.sigmf-meta", "b.wvh", "a.properties", "a.ions", "a.jsonl");
    private static Path scratch;

    private ParserFuzzer() {}

    /** Returns sound inputs, each led by the byte that chooses its file's name. */
    static List<byte[]> seeds() {
        double[] iq = Built.tone(32);
        Map<String, byte[]> files = new LinkedHashMap<>(Built.everyFormat(iq));
        files.keySet().removeAll(List.of("b.wvd", "b.sigmf-data"));
        files.put("trc", Built.trc(ByteOrder.LITTLE_ENDIAN, 1e-9f, 2, 0.5f, iq));
        files.put("scope", Built.ascii("Model,X\nTime (us);CH1 (mV)\n0;1,5\n2;2\n4;3\n6;1\n"));
        files.put("trace", Built.ascii("XStart,1e6,Hz\nXStop,2e6,Hz\n1\n2\n3\n"));
        files.put(
                "habits",
                Built.ascii(
                        "# ,time (us),ch1,note\n0,0,,\n0, 0.0, \"1,5\",ok\n1, 0.5,-2,ok\n2, 1.0, 3,ok\n3, 1.5, 1,ok\nEND\n"));
        files.put(
                "tek", Built.ascii("Record Length,4\nIQ_centerFrequency,1e6\nTIME,CH1\n0,1\n1e-6,2\n2e-6,3\n3e-6,1\n"));
        files.put("traces", Built.ascii("x-Unit;kHz\nValues;3\n1;5\n2;4\n3;6\nTrace;2\nValues;3\n1;2\n"));
        files.put("sweeps", Built.ascii("2025-03-04, 08:00:00, 1000, 1300, 100.00, 8, 0, 1, 2, 2\n".repeat(2)));
        files.put("scales", TdmsScaleTest.scaled(new Object[0], TdmsScaleTest.CHAIN, new Object[0]));
        files.put("auxi", TuningTest.wav(Built.ascii("<?xml?><a RadioCenterFreq=\"1\" UTCSeconds=\"2\"/>")));
        byte[] three = Built.npy("<f8", "3,", Recorded.encode("rf64", 1, 2, 3));
        files.put("spectrum", Built.zip("arr_0.npy", three, "arr_1.npy", three));
        files.put("rows", Built.npy("<i2", "3, 4", new byte[24]));
        files.put(
                "waveforms",
                new Tdms()
                        .object("/'g'/'a'", Tdms.F64, 2, "wf_increment", 1e-3)
                        .object("/'g'/'b'", 5, 2)
                        .segment(Tdms.NEW, new byte[36])
                        .segment(Tdms.DATA_ONLY | Tdms.INTERLEAVED, new byte[18])
                        .bytes());
        files.put(
                "a.properties",
                Built.ascii(
                        "# x\nstation.name = a\\u00e9 \\\n b\nanalysis.bands = 1..2 MHz\nsource.start: 5ms\ncomb.offsets=0.1,0.2\nsource.path=a\\b\n"));
        files.put("a.ions", Built.ascii("Ions\n54Fe26+ = 53,9253; 52mMn25+=51.93\n"));
        files.put(
                "a.jsonl",
                Built.json(
                        "{'v':1,'seq':1,'start_s':0,'duration_s':1,'flags':['gap'],'lines':[{'frequency_hz':1,'power':2,'track':1}]}\n"));
        return files.entrySet().stream()
                .map(file -> Built.join(new byte[] {(byte) Math.max(0, NAMES.indexOf(file.getKey()))}, file.getValue()))
                .toList();
    }

    /** Writes the seeds into a folder. */
    public static void main(String[] args) throws IOException {
        List<byte[]> seeds = seeds();
        for (int i = 0; i < seeds.size(); i++) {
            Files.write(Path.of(args[0], "seed-" + i), seeds.get(i));
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        if (scratch == null) {
            scratch = Files.createTempDirectory("ionlines-fuzz");
        }
        parse(scratch, input);
    }

    /** Returns how many parsers took the input. */
    static int parse(Path folder, byte[] input) throws Exception {
        if (input.length == 0) {
            return 0;
        }
        String name = NAMES.get((input[0] & 0xFF) % NAMES.size());
        Path file = Files.write(folder.resolve(name), Arrays.copyOfRange(input, 1, input.length));
        if (!Files.exists(folder.resolve("b.wvd"))) {
            Files.write(folder.resolve("b.wvd"), new byte[128]);
            Files.write(folder.resolve("b.sigmf-data"), new byte[128]);
        }
        return switch (name) {
            case "a.properties" -> attempt(() -> new Setup(file, List.of()).effective());
            case "a.ions" ->
                attempt(() -> new Setup(
                                null,
                                List.of(
                                        "ions.candidates=" + file,
                                        "ions.reference=54Fe26+=53.9253",
                                        "ions.reference-frequency=2e8",
                                        "ions.reference-harmonic=100",
                                        "ring.circumference=108"))
                        .plan(IonPlanner::requiredNaming));
            case "a.jsonl" ->
                attempt(() -> {
                    try (InputStream in = Files.newInputStream(file)) {
                        StoredLists.read(in, name, list -> {});
                    }
                    return name;
                });
            default -> attempt(() -> Spectra.read(file)) + attempt(() -> read(file));
        };
    }

    private static int attempt(Callable<?> parser) throws Exception {
        try {
            parser.call();
            return 1;
        } catch (InputException refused) {

            return 0;
        }
    }

    private static int read(Path file) throws InterruptedException {
        ReadSettings settings = Recorded.raw("", ReadSettings.ALL_CHANNELS, 0);
        Recordings.facts(file, settings);
        int blocks = 0;
        for (Run run : Run.of(List.of(file), "*", settings, new Joining(Joining.Policy.AUTO, 1, false, false, false))) {
            try (SampleSource source = run.open()) {
                SampleBlock block = new SampleBlock(64, source.info().planes());
                long nextIndex = 0;
                for (; blocks < MAX_BLOCKS && source.read(block); blocks++) {
                    if (block.length() < 1 || block.firstIndex() < nextIndex) {
                        throw new AssertionError("an empty block, or one that goes back");
                    }
                    nextIndex = block.firstIndex() + block.length();
                }
            }
        }
        return blocks;
    }
}
