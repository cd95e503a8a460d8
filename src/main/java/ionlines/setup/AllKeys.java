package ionlines.setup;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.setup.keys.AnalysisKeys;
import ionlines.setup.keys.BaselineKeys;
import ionlines.setup.keys.CombKeys;
import ionlines.setup.keys.IonKeys;
import ionlines.setup.keys.RecordingKeys;
import ionlines.setup.keys.ShotKeys;
import ionlines.setup.keys.SinkKeys;
import ionlines.setup.keys.SnapshotKeys;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.keys.SpectrumKeys;
import ionlines.setup.keys.StackKeys;
import ionlines.setup.keys.StationKeys;
import ionlines.setup.keys.TrackKeys;
import ionlines.setup.source.SourceType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Every group of keys. The parser, {@code check} and the key reference all come from this list. */
public final class AllKeys {
    private AllKeys() {}

    /** Returns them in the order of the reference. */
    public static List<KeyGroup> groups() {
        List<KeyGroup> groups = new ArrayList<>();
        groups.add(StationKeys.GROUP);
        groups.add(Sources.GROUP);
        groups.add(SourceKeys.GROUP);
        groups.add(RecordingKeys.GROUP);
        groups.add(AnalysisKeys.GROUP);
        groups.add(SpectrumKeys.GROUP);
        groups.add(BaselineKeys.GROUP);
        groups.add(IonKeys.GROUP);
        groups.add(TrackKeys.GROUP);
        groups.add(StackKeys.GROUP);
        groups.add(ShotKeys.GROUP);
        groups.add(CombKeys.GROUP);
        groups.addAll(SinkKeys.GROUPS);
        groups.add(SnapshotKeys.GROUP);
        Sources.TYPES.forEach(type -> groups.addAll(type.keys()));
        return groups.stream().distinct().toList();
    }

    public static List<Key<?>> keys() {
        return groups().stream().flatMap(group -> group.keys().stream()).toList();
    }

    /** Returns the settings in force, as the lines of a properties file. */
    public static List<String> effective(Configuration config) {
        return config.effective(inForce(config));
    }

    /** Returns the keys that have another value afterwards, and are in force on either side. */
    static List<Key<?>> changed(Configuration before, Configuration after) {
        return before.differences(
                after,
                Stream.concat(inForce(before).stream(), inForce(after).stream()).toList());
    }

    private static List<Key<?>> inForce(Configuration config) {
        List<KeyGroup> ofSource = Sources.type(config).map(SourceType::keys).orElse(List.of());
        return groups().stream()
                .filter(group -> group.inForce(config) || ofSource.contains(group))
                .flatMap(group -> group.keys().stream())
                .toList();
    }
}
