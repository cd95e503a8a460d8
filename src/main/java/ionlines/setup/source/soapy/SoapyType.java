package ionlines.setup.source.soapy;

import ionlines.config.Configuration;
import ionlines.config.KeyGroup;
import ionlines.device.DeviceSource;
import ionlines.device.soapy.SoapySelftest;
import ionlines.device.soapy.SoapySettings;
import ionlines.device.soapy.SoapySettings.Span;
import ionlines.device.soapy.SoapyStream;
import ionlines.model.StreamInfo;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.source.Devices;
import ionlines.setup.source.FrontEndKeys;
import ionlines.setup.source.Input;
import ionlines.setup.source.SourceType;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Any receiver that SoapySDR has a driver for. */
public final class SoapyType implements SourceType {
    @Override
    public String name() {
        return "soapy";
    }

    @Override
    public List<KeyGroup> keys() {
        return List.of(SoapyKeys.GROUP, FrontEndKeys.GROUP);
    }

    @Override
    public boolean tunable() {
        return true;
    }

    @Override
    public Pipelines open(Configuration config, InputStream stdin, Function<Input, Pipeline> planner) {
        SoapySettings settings = settings(config, new Devices(config));
        config.throwProblems();
        Input input = input(config, settings, settings.nominal());
        return Pipelines.of(List.of(() -> planner.apply(input)));
    }

    @Override
    public Optional<Selftest> selftest(Configuration config) {
        Devices devices = new Devices(config);
        SoapySettings settings = settings(config, devices);
        return Optional.of(devices.selftest(list -> SoapySelftest.run(settings, list)));
    }

    private static SoapySettings settings(Configuration config, Devices devices) {
        config.require(SoapyKeys.DEVICE, "for source.type = soapy; ionlines device list shows the receivers");
        config.require(SourceKeys.CENTER, "to tune the receiver");
        config.require(SourceKeys.SAMPLE_RATE, "to set up the receiver");
        Map<String, Double> gainsDb = new LinkedHashMap<>();
        config.find(SoapyKeys.GAIN).orElse(List.of()).forEach(stage -> gainsDb.put(stage.getKey(), stage.getValue()));
        return new SoapySettings(
                config.find(SoapyKeys.DEVICE).orElse(""),
                config.get(SourceKeys.CHANNEL).intValue(),
                devices.tuneHz(),
                config.find(SourceKeys.SAMPLE_RATE).orElse(1.0),
                config.find(SourceKeys.BANDWIDTH),
                gainsDb,
                config.find(SoapyKeys.ANTENNA),
                config.find(SoapyKeys.CLOCK_SOURCE),
                config.get(SourceKeys.TIMEOUT));
    }

    /** Planning touches no device, so it goes by the span that is expected, until the receiver reports another. */
    private static Input input(Configuration config, SoapySettings settings, Span expected) {
        Devices devices = new Devices(config);
        AtomicReference<@Nullable Span> reported = new AtomicReference<>();
        StreamInfo info = DeviceSource.describe(
                expected.rateHz(), expected.centerHz(), true, 1, expected.widthHz(), 0, 1, Set.of());
        return new Input(
                "the SoapySDR receiver",
                Optional.of(devices.behindFrontEnd(info, () -> SoapyStream.connect(settings, expected, reported::set))),
                devices.hasTriggerPins(),
                // A receiver that has answered once is waited for.
                () -> Optional.ofNullable(reported.get())
                        .map(actual -> input(config.with(SourceKeys.WAIT, "true"), settings, actual)));
    }
}
