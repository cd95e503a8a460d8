package ionlines.simulation;

import ionlines.model.SampleSource;
import java.util.List;
import java.util.Map;

/** A source that knows its own lines. */
public interface SimulatedSource extends SampleSource {
    /** Returns each true line's fields by name, by rising frequency. Values are text, numbers or arrays of doubles. */
    List<Map<String, Object>> truth();
}
