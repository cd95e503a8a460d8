package ionlines.device.hackrf;

import ionlines.device.Checklist;
import ionlines.device.Throughput;

/** Checks a HackRF One. It has neither registers to walk nor a test pattern. */
public final class HackRfSelftest {
    private HackRfSelftest() {}

    public static void run(HackRfSettings settings, Checklist list) {
        list.check("identity", () -> {
            try (Radio radio = new Radio(settings.port().get())) {
                return "firmware " + radio.firmware();
            }
        });
        list.check("clock", () -> {
            try (Radio radio = new Radio(settings.port().get())) {
                boolean external = radio.seesExternalClock();
                if (settings.externalClock() && !external) {
                    throw radio.problem("sees no clock; feed CLKIN a square wave of 10 MHz and 0 to 3.3 V");
                }
                return external ? "external" : "internal";
            }
        });
        list.check("throughput", () -> throughput(settings));
    }

    private static String throughput(HackRfSettings settings) {
        HackRfSettings untriggered = new HackRfSettings(
                settings.port(),
                settings.sampleRateHz(),
                settings.centerHz(),
                settings.lnaDb(),
                settings.vgaDb(),
                settings.amplifier(),
                false,
                false,
                settings.timeoutS());
        try (HackRfStream stream = new HackRfStream(untriggered)) {
            return Throughput.of(stream);
        }
    }
}
