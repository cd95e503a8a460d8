package ionlines.setup.source.hackrf;

import static ionlines.config.ValueType.flag;
import static ionlines.config.ValueType.quantity;

import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.device.link.UsbId;
import ionlines.setup.source.Devices;

/** The keys of the HackRF. */
final class HackRfKeys {
    static final KeyGroup GROUP = new KeyGroup("HackRF", Effect.GAP);

    static final Key<UsbId> USB = GROUP.key("hackrf.usb", Devices.USB, "1d50:6089", "The radio.");
    static final Key<Double> LNA = GROUP.key(
            "hackrf.lna-gain",
            quantity("dB", 0, 40),
            "16 dB",
            "In steps of 8 dB. Powers are in full scale², after all gains.");
    static final Key<Double> VGA = GROUP.key("hackrf.vga-gain", quantity("dB", 0, 62), "20 dB", "In steps of 2 dB.");
    static final Key<Boolean> AMPLIFIER =
            GROUP.key("hackrf.amplifier", flag(), "false", "The input amplifier, of about 11 dB.");
    static final Key<Boolean> EXTERNAL_CLOCK = GROUP.key(
            "hackrf.external-clock", flag(), "false", "Whether to flag lists `unlocked` while no clock is at CLKIN.");
    static final Key<Boolean> TRIGGER = GROUP.key(
            "hackrf.trigger",
            flag(),
            "false",
            "Whether the stream waits for an edge at the radio's trigger pin. Later edges do nothing.");

    private HackRfKeys() {}
}
