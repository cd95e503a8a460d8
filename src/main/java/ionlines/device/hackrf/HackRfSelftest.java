package ionlines.device.hackrf;

import ionlines.device.Checklist;
import ionlines.device.DeviceException;
import ionlines.model.SampleBlock;
import ionlines.text.Words;

/** Checks a HackRF One. It has neither registers to walk nor a test pattern. */
public final class HackRfSelftest {
    private static final long MEASURE_NS = 1_000_000_000;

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
        SampleBlock block = new SampleBlock(16384);
        long samples = 0;
        long endIndex = 0;
        try (HackRfStream stream = new HackRfStream(untriggered)) {
            for (long startNs = System.nanoTime(); System.nanoTime() - startNs < MEASURE_NS; ) {
                if (stream.read(block)) {
                    samples += block.length();
                    endIndex = block.firstIndex() + block.length();
                }
            }
        }
        String figures =
                Words.number(samples * 1e3 / MEASURE_NS, 3) + " MS/s, " + (endIndex - samples) + " samples lost";
        if (endIndex > samples || samples == 0) {
            throw new DeviceException(figures + "; connect it without a hub, or lower source.sample-rate");
        }
        return figures;
    }
}
