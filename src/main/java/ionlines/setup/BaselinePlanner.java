package ionlines.setup;

import ionlines.analysis.DipChoice;
import ionlines.analysis.FloorSettings;
import ionlines.analysis.ReadySpectrum;
import ionlines.baseline.Baseline;
import ionlines.baseline.Polyline;
import ionlines.config.Configuration;
import ionlines.denoise.Denoiser;
import ionlines.model.Band;
import ionlines.model.InputException;
import ionlines.recording.formats.Spectra;
import ionlines.setup.keys.BaselineKeys;
import ionlines.text.Words;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** Builds the baseline from its keys. Problems go to the configuration. */
final class BaselinePlanner {
    private BaselinePlanner() {}

    static Denoiser denoiser(Configuration config) {
        return new Denoiser(
                config.get(BaselineKeys.ROWS).orElse(0L).intValue(),
                config.get(BaselineKeys.RANK).orElse(0L).intValue(),
                config.get(BaselineKeys.DETREND));
    }

    static FloorSettings floor(Configuration config, Band span) {
        String method = config.get(BaselineKeys.METHOD);
        boolean measured = method.equals("background");
        if (measured) {
            config.require(BaselineKeys.BACKGROUND, "for baseline.method = background");
        }
        return new FloorSettings(
                new Baseline(
                        measured ? Baseline.Method.BRPLS : Baseline.Method.valueOf(method.toUpperCase(Locale.ROOT)),
                        config.get(BaselineKeys.LAMBDA).stream()
                                .mapToDouble(lambda -> lambda)
                                .findAny(),
                        denoiser(config)),
                config.find(BaselineKeys.BACKGROUND)
                        .filter(file -> measured)
                        .flatMap(file -> background(config, file, span)),
                config.get(BaselineKeys.DETECTION).equals("pwr"),
                config.get(BaselineKeys.WIDE_LINES),
                switch (config.get(BaselineKeys.DIPS)) {
                    case "true" -> DipChoice.PLAIN;
                    case "false" -> DipChoice.NONE;
                    case "resonator" -> DipChoice.RESONATOR;
                    default -> DipChoice.AUTO;
                });
    }

    /** Smooths it, since its own noise would show in every frame as the same false lines. */
    private static Optional<Polyline> background(Configuration config, Path file, Band span) {
        try {
            Polyline measured = Spectra.read(file);
            Band covered = new Band(measured.x()[0], measured.x()[measured.x().length - 1]);
            // Filter skirts that were left out of it may take a third of the span.
            if (covered.intersect(span).widthHz() < span.widthHz() / 2) {
                config.problem(
                        BaselineKeys.BACKGROUND,
                        "covers " + Words.band(covered) + ", and not " + Words.band(span)
                                + "; measure it with the same tuning");
            } else if (Arrays.stream(measured.y()).anyMatch(value -> value <= 0)) {
                config.problem(
                        BaselineKeys.BACKGROUND,
                        "holds values that are not positive; give powers, not decibels, or put dB in the heading");
            } else {
                double[] smooth = new ReadySpectrum(
                                measured,
                                FloorSettings.DEFAULT.with(DipChoice.NONE),
                                Optional.of(true),
                                0.01,
                                List.of())
                        .baseline();
                return Optional.of(new Polyline(measured.x(), smooth));
            }
        } catch (InputException e) {
            config.problem(e);
        }
        return Optional.empty();
    }
}
