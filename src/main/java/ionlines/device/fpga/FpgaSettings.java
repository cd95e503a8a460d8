package ionlines.device.fpga;

import ionlines.device.link.Link;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * How to reach and run a board with the ionlines core, or one that speaks its protocol.
 *
 * @param registerLink opens the link for the registers
 * @param sampleLink opens another link for the samples; empty if they share the first
 * @param samplesOnUart whether the samples' link is the core's UART
 * @param tuneHz the input frequency to mix to zero; it may lie in any Nyquist zone
 * @param decimation 1 for real samples without mixer and filter, or 4 to 2048
 * @param gainSteps the output is multiplied by 4 to this power before it is cut to 16 bits
 * @param fullScale what a full-scale ADC sample stands for
 * @param timeoutS how long the stream may be silent
 */
public record FpgaSettings(
        Supplier<Link> registerLink,
        Optional<Supplier<Link>> sampleLink,
        boolean samplesOnUart,
        RegisterMap map,
        List<Step> startup,
        double clockHz,
        double tuneHz,
        int decimation,
        int gainSteps,
        int channel,
        int pattern,
        boolean triggerEnabled,
        double fullScale,
        double timeoutS) {

    /** The share of the output rate over which the CIC's aliases are 80 dB down. */
    public static final double CLEAN_FRACTION = 0.18;
    /** The share over which its droop is corrected. */
    public static final double MAX_FRACTION = 0.5;

    private static final double MIXER_GAIN = 4 * 1.646760258;

    public boolean bypass() {
        return decimation == 1;
    }

    public double sampleRateHz() {
        return clockHz / decimation;
    }

    private long steps() {
        return Math.round(tuneHz / clockHz * 0x1p32);
    }

    /** Returns the frequency that the oscillator really has, which is within half a step of the one asked for. */
    public double actualTuneHz() {
        return bypass() ? 0 : steps() * clockHz * 0x1p-32;
    }

    /** Returns the bytes per second that the samples' link must carry. */
    public double byteRate() {
        return sampleRateHz() * (bypass() ? 2 : 4) * (1 + 7.0 / PacketStream.MAX_WORDS);
    }

    private int shift() {
        return 64 - Long.numberOfLeadingZeros((long) Math.pow(decimation, 4) - 1) - 7;
    }

    /** Returns the factor from fractions of the output's full scale to the input's unit, keeping a real tone's power. */
    public double scale() {
        if (bypass()) {
            return fullScale;
        }
        return fullScale
                * Math.sqrt(2)
                / Math.scalb(MIXER_GAIN * Math.pow(decimation, 4), 2 * gainSteps - shift() - 10);
    }

    /** Returns the fields to write for a continuous stream, in order. */
    public Map<String, Long> fields() {
        Map<String, Long> fields = new LinkedHashMap<>();
        fields.put("shots", 0L);
        fields.put("bypass", bypass() ? 1L : 0);
        fields.put("link", samplesOnUart ? 1L : 0);
        fields.put("trigger.enable", triggerEnabled ? 1L : 0);
        fields.put("pattern", (long) pattern);
        fields.put("channel", (long) channel);
        if (!bypass()) {
            fields.put("nco.step", steps() & 0xFFFFFFFFL);
            fields.put("cic.factor", (long) decimation);
            fields.put("cic.shift", (long) shift());
            fields.put("cic.gain", (long) gainSteps);
        }
        return fields;
    }
}
