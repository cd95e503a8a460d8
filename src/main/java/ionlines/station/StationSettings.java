package ionlines.station;

import ionlines.pipeline.Revision;
import ionlines.text.Json;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * What a station does with the lists of its pipelines.
 *
 * @param staleAfterS empty for three frames
 * @param maxLists the run ends after so many; zero for never
 * @param effective the settings at the start, as lines of the form key = value, for the journal to keep
 */
public record StationSettings(
        String name,
        Optional<Double> staleAfterS,
        long maxLists,
        String version,
        List<String> effective,
        SinkSettings sinks) {
    /** Returns the JSON that the journal keeps about a run, from its start or from a reload that takes effect now. */
    String describeRun(String run, Instant started, Revision revision) {
        return Json.object(json -> {
            json.writeStringField("version", version);
            json.writeStringField("run", run);
            json.writeStringField("started", started.toString());
            if (revision.number() > 0) {
                json.writeStringField("reconfigured", Instant.now().toString());
            }
            json.writeObjectFieldStart("settings");
            for (String line : revision.number() > 0 ? revision.effective() : effective) {
                String[] halves = line.split(" = ", 2);
                json.writeStringField(halves[0], halves[1]);
            }
            json.writeEndObject();
        });
    }
}
