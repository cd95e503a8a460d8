package ionlines.setup;

import ionlines.analysis.SchottkySettings;
import ionlines.config.Configuration;
import ionlines.dsp.Downconverter;
import ionlines.dsp.Window;
import ionlines.fit.ResonatorFit;
import ionlines.model.Band;
import ionlines.model.Bursts;
import ionlines.model.InputException;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.setup.keys.AnalysisKeys;
import ionlines.setup.keys.BaselineKeys;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.keys.SpectrumKeys;
import ionlines.text.Words;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.slf4j.LoggerFactory;

/** Fits the keys of Schottky mode to a stream. Problems go to the configuration. */
final class SchottkyPlanner {
    private static final int MIN_SPAN_BINS = 10;
    /** Near zero and half the rate, a real signal's lines mix with their mirror images. */
    private static final int MIRROR_BINS = 3;

    private static final double MAX_EXCLUDED_SHARE = 0.9;

    /** The taps and histories of the decimator, were its factor a prime. */
    private static final long FILTER_BYTES_PER_FACTOR = 600;

    /** Nothing says how long the injections last that are yet to be found, so a frame is made for this much of one. */
    private static final double FOUND_INJECTION_S = 1;

    private static final long FOUND_INJECTION_SAMPLES = 4096;

    private final Configuration config;
    private final StreamInfo stream;
    private final int decimation;
    private final double rateHz;
    private boolean fits;
    private boolean followDrift;

    SchottkyPlanner(Configuration config, StreamInfo stream) {
        this.config = config;
        this.stream = stream;
        decimation = config.get(SpectrumKeys.DECIMATION).intValue();
        rateHz = stream.sampleRateHz() / decimation;
    }

    /** Returns settings that are valid if the configuration then has no problems. */
    SchottkySettings plan(
            String sourceName, Optional<SampleSource.Pieces> pieces, Optional<Bursts> bursts, long ringBytes) {
        Band input = stream.span();
        double middleHz =
                stream.complex() || decimation == 1 ? stream.centerHz() : (input.lowHz() + input.highHz()) / 2;
        double centerHz = config.find(SpectrumKeys.DDC_FREQUENCY).orElse(middleHz);
        if (!input.contains(centerHz)) {
            config.problem(
                    SpectrumKeys.DDC_FREQUENCY,
                    Words.number(centerHz) + " Hz is outside the source's " + Words.band(input)
                            + "; give an absolute frequency in that range");
            centerHz = middleHz;
        }
        OptionalLong whole =
                pieces.map(piece -> OptionalLong.of(piece.samples())).orElse(stream.samples());
        long injection = (long) Math.max(FOUND_INJECTION_S * stream.sampleRateHz(), (double)
                Downconverter.inputCount(decimation, FOUND_INJECTION_SAMPLES));
        FrameSize size = frameSize(
                SourceKeys.findsInjections(config)
                        ? OptionalLong.of(Math.min(injection, whole.orElse(injection)))
                        : whole,
                bursts,
                ringBytes);
        double binHz = rateHz / size.length();
        double halfHz = rateHz * (decimation == 1 ? 1 : Downconverter.USABLE_FRACTION) / 2;
        Band span = input.intersect(new Band(centerHz - halfHz, centerHz + halfHz));
        if (!stream.complex()) {
            double guardHz = MIRROR_BINS * binHz;
            span = span.intersect(
                    new Band(input.lowHz() + guardHz, input.lowHz() + stream.sampleRateHz() / 2 - guardHz));
        }
        if (span.widthHz() < MIN_SPAN_BINS * binHz) {
            config.problem(
                    SpectrumKeys.LENGTH, "the usable span has fewer than " + MIN_SPAN_BINS + " bins; raise the length");
        }
        if (config.get(BaselineKeys.DIPS).equals("resonator")
                && span.widthHz() < (ResonatorFit.LEAST_BINS + 1) * binHz) {
            config.problem(
                    BaselineKeys.DIPS,
                    "a resonator needs a span of more than " + ResonatorFit.LEAST_BINS
                            + " bins; raise spectrum.length");
        }
        List<Band> bands = bands(config, span);
        KernelWarmer.start();
        SchottkySettings settings = new SchottkySettings(
                centerHz,
                decimation,
                span,
                size.length(),
                size.averages(),
                window(),
                bands,
                excluded(span),
                config.get(AnalysisKeys.FALSE_ALARMS),
                config.get(AnalysisKeys.LINES).orElse(0L).intValue(),
                config.get(AnalysisKeys.REFINE),
                config.get(AnalysisKeys.CUT_PULSES),
                followDrift,
                config.get(AnalysisKeys.FOLLOW_PRESENCE),
                config.get(AnalysisKeys.FIND_SIDEBANDS),
                config.find(BaselineKeys.MIN_WIDTH).orElse(span.widthHz() / 20),
                BaselinePlanner.floor(config, span));
        long samples = pieces.filter(SampleSource.Pieces::shots)
                .map(SampleSource.Pieces::samples)
                .orElse(stream.samples().orElse(-1));
        if (samples >= 0
                && fits
                && Downconverter.outputCount(decimation, stream.firstIndex(), samples) < size.length()) {
            config.problem(new InputException(sourceName + ": " + settings.tooShort(stream, samples)));
        }
        return settings;
    }

    /** Returns the configured bands, having noted each that misses the span. */
    static List<Band> bands(Configuration config, Band span) {
        List<Band> bands = config.find(AnalysisKeys.BANDS).orElse(List.of());
        for (Band band : bands) {
            if (band.intersect(span).widthHz() <= 0
                    && config.readable(SpectrumKeys.DDC_FREQUENCY, SpectrumKeys.DECIMATION)) {
                config.problem(
                        AnalysisKeys.BANDS,
                        Words.band(band) + " is outside the usable " + Words.band(span)
                                + "; give absolute frequencies in that range");
            }
        }
        return bands;
    }

    private List<Band> excluded(Band span) {
        List<Band> excluded = config.find(AnalysisKeys.EXCLUDE).orElse(List.of());
        double excludedHz = excluded.stream()
                .mapToDouble(band -> Math.max(0, band.intersect(span).widthHz()))
                .sum();
        if (excludedHz > MAX_EXCLUDED_SHARE * span.widthHz()) {
            config.problem(
                    AnalysisKeys.EXCLUDE,
                    "leaves too little of the usable " + Words.band(span)
                            + " to find its floor; exclude less, and choose the lines with analysis.bands");
        }
        return excluded;
    }

    private FrameSize frameSize(OptionalLong typicalSamples, Optional<Bursts> bursts, long ringBytes) {
        long limitBytes = Runtime.getRuntime().maxMemory() * 3 / 4 - ringBytes - FILTER_BYTES_PER_FACTOR * oddPart();
        if (limitBytes < 0) {
            config.problem(
                    oddPart() > 1 ? SpectrumKeys.DECIMATION : SourceKeys.BUFFER,
                    "the filter and the buffer do not fit into memory;"
                            + " choose a factor made of small primes or a shorter buffer, or raise -Xmx in JAVA_OPTS");
            return new FrameSize(1024, 1);
        }
        OptionalLong samples = typicalSamples.stream()
                .map(count -> Downconverter.outputCount(decimation, stream.firstIndex(), count))
                .findAny();
        Optional<Long> length = config.get(SpectrumKeys.LENGTH);
        Optional<Long> averages = config.get(SpectrumKeys.AVERAGES);
        FrameSize size = bursts.filter(found -> length.isEmpty())
                .flatMap(found -> FrameSize.forBursts(
                        // The worst start of a burst gives one less.
                        Downconverter.outputCount(decimation, 0, found.samples()) - (decimation > 1 ? 1 : 0),
                        found.periodSamples() / decimation,
                        averages))
                .orElseGet(() -> FrameSize.choose(length, averages, samples));
        long bytes = SchottkySettings.frameBytes(size.length(), size.averages(), false);
        if (bytes > limitBytes) {
            config.problem(
                    size.averages() > 1 ? SpectrumKeys.AVERAGES : SpectrumKeys.LENGTH,
                    "a frame of " + size.length() + " x "
                            + size.averages() + " samples needs " + (bytes >> 20) + " MiB of memory, and "
                            + (limitBytes >> 20)
                            + " MiB are free for it; lower spectrum.length or spectrum.averages, or raise -Xmx in JAVA_OPTS");
        }
        fits = bytes <= limitBytes;
        followDrift = config.get(AnalysisKeys.FOLLOW_DRIFT);
        if (fits && followDrift && SchottkySettings.frameBytes(size.length(), size.averages(), true) > limitBytes) {
            followDrift = false;
            LoggerFactory.getLogger(SchottkyPlanner.class)
                    .warn("Drift is not followed, because a second copy of the frame does not fit into memory;"
                            + " lower spectrum.averages, or raise -Xmx in JAVA_OPTS.");
        }
        return size;
    }

    private long oddPart() {
        return decimation >> Integer.numberOfTrailingZeros(decimation);
    }

    private Window window() {
        return switch (config.get(SpectrumKeys.WINDOW)) {
            case "hamming" -> Window.HAMMING;
            case "blackman" -> Window.BLACKMAN;
            case "blackman-harris" -> Window.BLACKMAN_HARRIS;
            case "nuttall" -> Window.NUTTALL;
            case "flat-top" -> Window.FLAT_TOP;
            case "kaiser" -> Window.kaiser(config.get(SpectrumKeys.KAISER_BETA));
            case "rectangular" -> Window.RECTANGULAR;
            default -> Window.HANN;
        };
    }
}
