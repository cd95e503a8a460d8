package ionlines.setup;

import ionlines.analysis.DipChoice;
import ionlines.analysis.FloorSettings;
import ionlines.analysis.ReadySpectrum;
import ionlines.baseline.Polyline;
import ionlines.config.Configuration;
import ionlines.fit.ResonatorFit;
import ionlines.model.Band;
import ionlines.model.LineList;
import ionlines.peaks.TrapSpectrum;
import ionlines.recording.ReadSettings;
import ionlines.setup.keys.AnalysisKeys;
import ionlines.setup.keys.BaselineKeys;
import ionlines.setup.keys.StationKeys;
import ionlines.setup.source.Inputs;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;

/** Fits the keys to a ready-made spectrum. Each method throws all problems that it finds. */
public final class SpectrumPlanner {
    private final Configuration config;
    private final UnaryOperator<LineList> naming;

    public SpectrumPlanner(Configuration config) {
        this.config = config;
        naming = IonPlanner.naming(config);
    }

    public ReadSettings readSettings() {
        return Inputs.readSettings(config);
    }

    /** Is empty if the file is to say. */
    public Optional<Boolean> decibels() {
        return config.get(BaselineKeys.DECIBELS);
    }

    /** Returns the analysis of a spectrum that was read from {@code file}. */
    public ReadySpectrum analysis(Polyline spectrum, Path file) {
        FloorSettings floor =
                BaselinePlanner.floor(config, new Band(spectrum.x()[0], spectrum.x()[spectrum.x().length - 1]));
        if (config.get(BaselineKeys.LOG).orElse(false)
                && Arrays.stream(spectrum.y()).anyMatch(value -> value <= 0)) {
            config.problem(BaselineKeys.LOG, file + " holds values that are not positive; set this to false");
        }
        if (floor.dips() == DipChoice.RESONATOR && !TrapSpectrum.suits(spectrum.y())) {
            config.problem(
                    BaselineKeys.DIPS,
                    file + " must hold " + ResonatorFit.LEAST_BINS + " powers or more, all of them positive;"
                            + " take no background off, and set spectrum.decibels = true if they are decibels");
        }
        config.throwProblems();
        return new ReadySpectrum(
                spectrum,
                floor,
                config.get(BaselineKeys.LOG),
                config.get(AnalysisKeys.FALSE_ALARMS),
                config.find(AnalysisKeys.EXCLUDE).orElse(List.of()));
    }

    public LineList emptyList() {
        return ReadySpectrum.list(config.get(StationKeys.NAME), Set.of(), List.of());
    }

    /** Returns its lines in the wanted bands, with their ions. */
    public LineList list(ReadySpectrum found) {
        return naming.apply(found.list(
                config.get(StationKeys.NAME), config.find(AnalysisKeys.BANDS).orElse(List.of())));
    }
}
