package ionlines.recording;

import java.util.List;
import java.util.stream.Stream;

/**
 * One number in each stored sample, and how it becomes volts.
 *
 * @param position counted in numbers from the start of the sample
 * @param rail the stored magnitude from which it counts as clipped; infinite if unknown
 */
public record Component(int position, double gain, double offset, double rail) {
    /** Returns the one or two components of a channel that takes turns with others. */
    public static List<Component> of(SampleFormat format, int channel, double gain, double rail) {
        return (format.complex() ? Stream.of(2 * channel, 2 * channel + 1) : Stream.of(channel))
                .map(position -> new Component(position, gain, 0, rail))
                .toList();
    }

    /** Returns one that is used as it is stored. */
    public static Component plain(int position) {
        return new Component(position, 1, 0, Double.POSITIVE_INFINITY);
    }

    /** Returns the magnitude in volts from which it is clipped, if that is the same on both sides. */
    public double clipLevel() {
        return offset == 0 ? rail * Math.abs(gain) : Double.POSITIVE_INFINITY;
    }
}
