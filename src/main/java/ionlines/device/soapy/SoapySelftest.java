package ionlines.device.soapy;

import ionlines.device.Acquisition;
import ionlines.device.Checklist;
import ionlines.device.Throughput;
import ionlines.device.soapy.SoapySettings.Span;

/** Checks a SoapySDR receiver. */
public final class SoapySelftest {
    private SoapySelftest() {}

    public static void run(SoapySettings settings, Checklist list) {
        list.check("library", () -> "SoapySDR " + SoapyLibrary.api().SoapySDR_getLibVersion());
        list.check("identity", () -> {
            try (Receiver receiver = new Receiver(settings)) {
                return receiver.identity();
            }
        });
        Span[] actual = {settings.nominal()};
        list.check("settings", () -> {
            try (Receiver receiver = new Receiver(settings)) {
                actual[0] = receiver.tune();
                return SoapyStream.describe(actual[0], receiver);
            }
        });
        list.check("throughput", () -> {
            try (Acquisition stream = SoapyStream.connect(settings, actual[0], other -> {})) {
                return Throughput.of(stream);
            }
        });
    }
}
