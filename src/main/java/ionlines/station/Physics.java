package ionlines.station;

import ionlines.analysis.FloorSettings;
import ionlines.analysis.ReadySpectrum;
import ionlines.baseline.Baseline;
import ionlines.baseline.Polyline;
import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.denoise.Denoiser;
import ionlines.ions.Candidates;
import ionlines.ions.Identifier;
import ionlines.ions.Ion;
import ionlines.ions.MassTables;
import ionlines.ions.RingLaw;
import ionlines.model.Band;
import ionlines.model.InputException;
import ionlines.model.Line;
import ionlines.model.LineList;
import ionlines.recording.formats.Spectra;
import ionlines.text.Throttle;
import ionlines.text.Words;
import ionlines.tracks.Tracker;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.slf4j.LoggerFactory;

/** Builds baselines, identification and tracking from their keys. Problems go to the configuration. */
final class Physics {
    private Physics() {}

    static FloorSettings floor(Configuration config, Band span) {
        String method = config.get(PhysicsKeys.BASELINE);
        Denoiser denoiser = new Denoiser(
                config.get(PhysicsKeys.ROWS).orElse(0L).intValue(),
                config.get(PhysicsKeys.RANK).orElse(0L).intValue(),
                config.get(PhysicsKeys.DETREND));
        boolean measured = method.equals("background");
        if (measured) {
            config.require(PhysicsKeys.BACKGROUND, "for baseline.method = background");
        }
        return new FloorSettings(
                new Baseline(
                        measured ? Baseline.Method.BRPLS : Baseline.Method.valueOf(method.toUpperCase(Locale.ROOT)),
                        config.get(PhysicsKeys.LAMBDA).stream()
                                .mapToDouble(lambda -> lambda)
                                .findAny(),
                        denoiser),
                config.find(PhysicsKeys.BACKGROUND)
                        .filter(file -> measured)
                        .flatMap(file -> background(config, file, span)),
                config.get(PhysicsKeys.DETECTION).equals("pwr"));
    }

    /** Smooths it, since its own noise would show in every frame as the same false lines. */
    private static Optional<Polyline> background(Configuration config, Path file, Band span) {
        try {
            Polyline measured = Spectra.read(file);
            Band covered = new Band(measured.x()[0], measured.x()[measured.x().length - 1]);
            // Filter skirts that were left out of it may take a third of the span.
            if (covered.intersect(span).widthHz() < span.widthHz() / 2) {
                config.problem(
                        PhysicsKeys.BACKGROUND,
                        "covers " + Words.band(covered) + ", and not " + Words.band(span)
                                + "; measure it with the same tuning");
            } else if (Arrays.stream(measured.y()).anyMatch(value -> value <= 0)) {
                config.problem(PhysicsKeys.BACKGROUND, "holds values that are not positive; give powers, not decibels");
            } else {
                double[] smooth =
                        new ReadySpectrum(measured, FloorSettings.DEFAULT, Optional.of(true), 0.01).baseline();
                return Optional.of(new Polyline(measured.x(), smooth));
            }
        } catch (InputException e) {
            config.problem(e);
        }
        return Optional.empty();
    }

    static Tracker.Settings tracking(Configuration config) {
        return new Tracker.Settings(
                config.get(PhysicsKeys.TRACK_STEP),
                config.get(PhysicsKeys.TRACK_ABSENCE).intValue(),
                config.get(PhysicsKeys.TRACK_JUMP));
    }

    /** Returns nothing if no ions are asked for, or if it has noted a problem. */
    static Optional<Identifier> identifier(Configuration config) {
        if (config.find(PhysicsKeys.REFERENCE).isEmpty()) {
            return Optional.empty();
        }
        config.require(PhysicsKeys.REFERENCE_HZ, "to find the line of ions.reference");
        config.require(PhysicsKeys.REFERENCE_HARMONIC, "for the revolution frequency of ions.reference");
        Optional<RingLaw> law = config.find(PhysicsKeys.TRANSITION_GAMMA).map(RingLaw.Cooled::new);
        if (law.isEmpty()) {
            config.require(PhysicsKeys.CIRCUMFERENCE, "to identify ions; for a cooled beam, set ring.transition-gamma");
            law = config.find(PhysicsKeys.CIRCUMFERENCE).map(RingLaw.Isochronous::new);
        }
        Key<?> reading = PhysicsKeys.CANDIDATES;
        try {
            Candidates candidates = new Candidates(new MassTables(
                    config.find(PhysicsKeys.MASSES),
                    config.find(PhysicsKeys.ISOMERS),
                    config.find(PhysicsKeys.BINDING)));
            config.find(PhysicsKeys.CANDIDATES)
                    .ifPresent(entry -> candidates.add(entry.value().split("\\s#", 2)[0], entry.folder()));
            reading = PhysicsKeys.REFERENCE;
            Ion reference = candidates.named(config.get(PhysicsKeys.REFERENCE));
            return law.flatMap(known -> identifier(config, known, candidates.all(), reference));
        } catch (IllegalArgumentException e) {
            config.problem(reading, String.valueOf(e.getMessage()));
        } catch (InputException e) {
            config.problem(e);
        }
        return Optional.empty();
    }

    private static Optional<Identifier> identifier(Configuration config, RingLaw law, List<Ion> ions, Ion reference) {
        if (config.find(PhysicsKeys.REFERENCE_HZ).isEmpty()
                || config.find(PhysicsKeys.REFERENCE_HARMONIC).isEmpty()) {
            return Optional.empty();
        }
        double hertz = config.get(PhysicsKeys.REFERENCE_HZ);
        long harmonic = config.get(PhysicsKeys.REFERENCE_HARMONIC);
        if (law.slope(hertz / (double) harmonic) >= 0) {
            config.problem(
                    PhysicsKeys.REFERENCE_HARMONIC,
                    "makes the ion faster than light; check it, and ring.circumference");
        }
        return Optional.of(new Identifier(
                ions,
                reference,
                hertz,
                harmonic,
                config.get(PhysicsKeys.REFERENCE_WINDOW),
                law,
                config.get(PhysicsKeys.TOLERANCE),
                config.get(PhysicsKeys.MASS_WINDOW)));
    }

    /** Returns what names the lines of each list, and warns now and then if it cannot. */
    static UnaryOperator<LineList> naming(Optional<Identifier> identifier) {
        Throttle log = new Throttle();
        return list -> {
            Optional<List<Line>> named = identifier.flatMap(known -> known.identify(list.lines()));
            if (identifier.isPresent() && named.isEmpty() && !list.lines().isEmpty() && log.allows()) {
                LoggerFactory.getLogger(Physics.class)
                        .warn(
                                "List {} has no line near ions.reference-frequency, so its ions are not named.",
                                list.seq());
            }
            return list.with(
                    named.orElseGet(
                            () -> list.lines().stream().map(Line::unnamed).toList()),
                    list.events());
        };
    }
}
