package ionlines.setup;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.SchottkySettings;
import ionlines.config.Configuration;
import ionlines.injections.InjectionSearch;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.keys.StackKeys;
import ionlines.stack.Segmenting;
import java.util.Locale;
import java.util.Optional;

/** Fits {@code source.injections} to a stream. Problems go to the configuration. */
final class InjectionPlanner {
    private InjectionPlanner() {}

    /** Returns nothing if the source's own marks are to be trusted. */
    static Optional<InjectionSearch> search(Configuration config, SampleSource source, AnalysisSettings analysis) {
        boolean shots = source.pieces().filter(SampleSource.Pieces::shots).isPresent();
        if (shots || !(analysis instanceof SchottkySettings frames)) {
            if (SourceKeys.findsInjections(config)) {
                config.problem(
                        SourceKeys.INJECTIONS,
                        "it applies to an unbroken stream in Schottky mode, and not to shots; remove this key");
            }
            return Optional.empty();
        }
        StreamInfo stream = source.info();
        if (!SourceKeys.findsInjections(config)) {
            return config.isGiven(SourceKeys.INJECTIONS)
                    ? Optional.empty()
                    : Optional.of(InjectionSearch.suspected(
                            stream, Segmenting.suitedLength(stream.sampleRateHz(), 0), frames.excluded()));
        }
        int length = config.get(StackKeys.LENGTH)
                .map(Long::intValue)
                .orElseGet(() -> Segmenting.suitedLength(stream.sampleRateHz() / frames.decimation(), 0));
        return Optional.of(new InjectionSearch(
                InjectionSearch.Kind.valueOf(config.get(SourceKeys.INJECTIONS).toUpperCase(Locale.ROOT)),
                frames.centerHz(),
                frames.decimation(),
                frames.span(),
                frames.excluded(),
                length,
                length / 2));
    }
}
