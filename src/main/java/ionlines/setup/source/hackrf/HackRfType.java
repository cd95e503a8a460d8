package ionlines.setup.source.hackrf;

import ionlines.config.Configuration;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.device.DeviceSource;
import ionlines.device.hackrf.HackRfSelftest;
import ionlines.device.hackrf.HackRfSettings;
import ionlines.device.hackrf.HackRfStream;
import ionlines.device.link.UsbDevice;
import ionlines.model.SampleSource;
import ionlines.model.StreamInfo;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.source.Devices;
import ionlines.setup.source.FrontEndKeys;
import ionlines.setup.source.Input;
import ionlines.setup.source.SourceType;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** A HackRF One. */
public final class HackRfType implements SourceType {
    private static final double DEFAULT_RATE_HZ = 10e6;

    @Override
    public String name() {
        return "hackrf";
    }

    @Override
    public List<KeyGroup> keys() {
        return List.of(HackRfKeys.GROUP, FrontEndKeys.GROUP);
    }

    @Override
    public boolean tunable() {
        return true;
    }

    @Override
    public Pipelines open(Configuration config, InputStream stdin, Function<Input, Pipeline> planner) {
        Devices devices = new Devices(config);
        // The radio's own trigger only starts its stream.
        Input input = new Input("the HackRF", Optional.of(source(config, devices)), devices.hasTriggerPins());
        return Pipelines.of(List.of(() -> planner.apply(input)));
    }

    @Override
    public Optional<Selftest> selftest(Configuration config) {
        Devices devices = new Devices(config);
        HackRfSettings settings = settings(config, devices);
        return Optional.of(devices.selftest(list -> HackRfSelftest.run(settings, list)));
    }

    private static HackRfSettings settings(Configuration config, Devices devices) {
        config.require(SourceKeys.CENTER, "to tune the radio");
        double rateHz = config.find(SourceKeys.SAMPLE_RATE).orElse(DEFAULT_RATE_HZ);
        if (rateHz < 2e6 || rateHz > 20e6 || rateHz != Math.rint(rateHz)) {
            config.problem(SourceKeys.SAMPLE_RATE, "a HackRF takes 2 to 20 MS/s, in whole hertz");
            rateHz = DEFAULT_RATE_HZ;
        }
        HackRfSettings settings = new HackRfSettings(
                () -> new UsbDevice(config.get(HackRfKeys.USB)),
                (long) rateHz,
                devices.tuneHz(),
                stepped(config, HackRfKeys.LNA, 8),
                stepped(config, HackRfKeys.VGA, 2),
                config.get(HackRfKeys.AMPLIFIER),
                config.get(HackRfKeys.EXTERNAL_CLOCK),
                config.get(HackRfKeys.TRIGGER),
                config.get(SourceKeys.TIMEOUT));
        if (config.find(SourceKeys.CENTER).isPresent() && (settings.tunedHz() < 1e6 || settings.tunedHz() > 6e9)) {
            config.problem(
                    SourceKeys.CENTER,
                    "the radio would be tuned to " + settings.tunedHz() + " Hz; it covers 1 MHz to 6 GHz");
        }
        return settings;
    }

    private static int stepped(Configuration config, Key<Double> key, int stepDb) {
        if (config.get(key) % stepDb != 0) {
            config.problem(key, "must be a multiple of " + stepDb + " dB");
        }
        return config.get(key).intValue();
    }

    private static SampleSource source(Configuration config, Devices devices) {
        HackRfSettings settings = settings(config, devices);
        StreamInfo info = DeviceSource.describe(
                (double) settings.sampleRateHz(),
                settings.centerHz(),
                true,
                1,
                devices.bandwidthHz(settings.bandwidthHz(), settings.bandwidthHz()),
                0,
                1,
                Set.of());
        return devices.behindFrontEnd(info, () -> new HackRfStream(settings));
    }
}
