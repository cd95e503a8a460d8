package ionlines.setup.source.soapy;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.device.soapy.SoapySettings;
import java.util.List;
import java.util.Map;

/** The keys of a SoapySDR receiver. */
final class SoapyKeys {
    static final KeyGroup GROUP = new KeyGroup("SoapySDR", Effect.GAP);

    private static final ValueType<Double> DECIBELS = ValueType.quantity("dB", -200, 200);

    private static final ValueType<Map.Entry<String, Double>> STAGE = new ValueType<>(
            "a gain such as 30 dB, or one for each stage such as LNA=20 dB",
            entry -> {
                int split = entry.value().indexOf('=');
                return Map.entry(
                        split < 0
                                ? SoapySettings.OVERALL
                                : entry.value().substring(0, split).strip(),
                        DECIBELS.parser().apply(entry.with(entry.value().substring(split + 1))));
            },
            stage -> (stage.getKey().isEmpty() ? "" : stage.getKey() + "=")
                    + DECIBELS.printer().apply(stage.getValue()));

    static final Key<String> DEVICE = GROUP.key(
            "soapy.device",
            ValueType.text(1000),
            "",
            "The receiver's argument string, such as `driver=rtlsdr,serial=01`. `device list` shows them.");
    static final Key<List<Map.Entry<String, Double>>> GAIN = GROUP.key(
            "soapy.gain",
            STAGE.list(16),
            "",
            "Automatic gain is always off. Unset: the gain that the driver starts with.");
    static final Key<String> ANTENNA = GROUP.key(
            "soapy.antenna", ValueType.text(100), "", "The input, such as `LNAL`. Unset: the driver's choice.");
    static final Key<String> CLOCK_SOURCE = GROUP.key(
            "soapy.clock-source",
            ValueType.text(100),
            "",
            "The reference, such as `external`. Unset: the driver's choice.");

    private SoapyKeys() {}
}
