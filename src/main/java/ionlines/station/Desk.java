package ionlines.station;

import ionlines.analysis.FloorSettings;
import ionlines.analysis.ReadySpectrum;
import ionlines.baseline.Polyline;
import ionlines.config.Configuration;
import ionlines.ions.Identifier;
import ionlines.model.Band;
import ionlines.model.LineList;
import ionlines.recording.formats.Spectra;
import ionlines.tracks.Tracker;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** The work on results that exist already: ready-made spectra and stored lists. */
public final class Desk {
    private final Configuration config;

    /** A spectrum, what was found in it, and its list. */
    public record Examined(Polyline spectrum, ReadySpectrum found, LineList list) {}

    Desk(Configuration config) {
        this.config = config;
    }

    public Examined examine(Path file) {
        Optional<Identifier> identifier = Physics.identifier(config);
        config.throwProblems();
        Polyline spectrum = Spectra.read(file, Sources.readSettings(config));
        FloorSettings floor = Physics.floor(config, new Band(spectrum.x()[0], spectrum.x()[spectrum.x().length - 1]));
        if (config.get(PhysicsKeys.LOG).orElse(false)
                && Arrays.stream(spectrum.y()).anyMatch(value -> value <= 0)) {
            config.problem(PhysicsKeys.LOG, file + " holds values that are not positive; set this to false");
        }
        config.throwProblems();
        ReadySpectrum found =
                new ReadySpectrum(spectrum, floor, config.get(PhysicsKeys.LOG), config.get(Keys.FALSE_ALARMS));
        LineList list = found.list(
                config.get(Keys.STATION_NAME),
                config.find(Keys.BANDS).orElse(List.of()),
                config.find(Keys.EXCLUDE).orElse(List.of()));
        return new Examined(spectrum, found, Physics.naming(identifier).apply(list));
    }

    public UnaryOperator<LineList> naming() {
        config.require(PhysicsKeys.REFERENCE, "to identify ions; give the settings with -c FILE");
        Optional<Identifier> identifier = Physics.identifier(config);
        config.throwProblems();
        return Physics.naming(identifier);
    }

    public Tracker.Settings tracking() {
        config.throwProblems();
        return Physics.tracking(config);
    }
}
