package ionlines.station;

import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.recording.formats.sigmf.SigmfWriter;
import ionlines.recording.runs.Run;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Writes recordings as SigMF. */
final class Conversion {
    private Conversion() {}

    /** Returns the samples per channel. */
    static long write(List<Run> runs, Path meta) throws InterruptedException {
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
