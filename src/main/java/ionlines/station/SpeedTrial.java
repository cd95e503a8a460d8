package ionlines.station;

import ionlines.analysis.AnalysisSettings;
import ionlines.analysis.SchottkySettings;
import ionlines.analysis.ShotSettings;
import ionlines.config.Configuration;
import ionlines.model.Band;
import ionlines.model.InputException;
import ionlines.model.LineList;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.simulation.StandIn;
import ionlines.text.Words;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Runs stations as fast as they go, and compares that with real time. */
final class SpeedTrial {
    private static final long WARM_UP_NS = TimeUnit.SECONDS.toNanos(6);
    private static final long TRIAL_NS = TimeUnit.SECONDS.toNanos(3);

    /** Less headroom than this leaves nothing for a crowded frame or a slow sink. */
    private static final double ENOUGH = 1.5;

    private static final int TONES = 20;
    private static final int BINS_PER_TONE = 30;

    private long startNs;
    private boolean warm;
    private boolean done;
    private double streamS;
    private double wallS;
    private long lists;
    private long lines;
    private double lastStartS;

    private SpeedTrial() {}

    /** Returns the findings, as name and value. A simulator or a recording is used as it is; anything else is stood in for. */
    static Map<String, String> of(Configuration config, StationBuilder builder) {
        String type = Sources.type(config);
        SpeedTrial trial = new SpeedTrial();
        if (type.equals("simulator")) {
            String name = Sources.name(config);
            return trial.measure(
                    () -> builder.station(
                            Simulators.open(config, false, OptionalLong.empty()).map(source -> source),
                            name,
                            true,
                            true),
                    name);
        }
        Optional<Path> path =
                config.find(Keys.SOURCE_PATH).filter(file -> type.equals("file") || type.equals("directory"));
        if (path.isPresent() && !Sources.isPipe(path.get())) {
            return trial.measure(
                    builder.plans(List.of(path.get()), InputStream.nullInputStream(), true)
                            .get(0),
                    path.get().toString());
        }
        try (Station real =
                builder.configuredPlans(InputStream.nullInputStream()).get(0).get()) {
            String name = "a stand-in for " + real.sourceName();
            return trial.measure(
                    () -> builder.station(Optional.of(standIn(real.info(), real.settings())), name, false, true), name);
        }
    }

    /** Tones would be no pulses, so comb mode gets noise alone. */
    private static SampleSource standIn(StreamInfo info, AnalysisSettings settings) {
        if (settings instanceof SchottkySettings frames) {
            Band band = frames.bands().isEmpty()
                    ? frames.span()
                    : frames.bands().get(0).intersect(frames.span());
            double binHz = info.sampleRateHz() / frames.decimation() / frames.length();
            return new StandIn(
                    info, band, (int) Math.min(TONES, Math.ceil(band.widthHz() / binHz / BINS_PER_TONE)), binHz);
        }
        ShotSettings shots = (ShotSettings) settings;
        if (shots.length() == 0) {
            throw new InputException("check --speed: the length of a shot is not known; set shot.length");
        }
        return new StandIn(
                info, shots.bands().get(0), shots.comb().isPresent() ? 0 : TONES, info.sampleRateHz() / shots.length());
    }

    /** A recording that ends early is run again. */
    private Map<String, String> measure(Supplier<Station> plan, String signal) {
        startNs = System.nanoTime();
        while (!done) {
            try (Station station = plan.get()) {
                lastStartS = Double.NaN;
                station.run(0, (list, spectrum) -> take(list, station), Optional.empty(), new Meter());
            }
        }
        double headroom = streamS / wallS;
        Map<String, String> facts = new LinkedHashMap<>();
        facts.put(
                "measured on", signal + ", with " + Words.number((double) lines / (double) lists, 3) + " lines a list");
        facts.put(
                "speed",
                Words.number(headroom, 3) + " times real time, " + Words.number((double) lists / wallS, 3)
                        + " lists a second");
        facts.put(
                "headroom",
                headroom >= ENOUGH
                        ? "enough"
                        : (headroom >= 1 ? "little" : "none, for a duty cycle of about " + Words.number(headroom, 2))
                                + "; decimate, narrow analysis.bands, or lengthen the frame");
        return facts;
    }

    private void take(LineList list, Station station) {
        long elapsedNs = System.nanoTime() - startNs;
        if (warm) {
            streamS += Double.isNaN(lastStartS) ? list.durationS() : list.startS() - lastStartS;
            wallS = (double) elapsedNs * 1e-9;
            lists++;
            lines += list.lines().size();
            done = elapsedNs >= TRIAL_NS && lists > 2;
        } else if (elapsedNs >= WARM_UP_NS) {
            warm = true;
            startNs += elapsedNs;
        }
        lastStartS = list.startS();
        if (done) {
            station.stop();
        }
    }
}
