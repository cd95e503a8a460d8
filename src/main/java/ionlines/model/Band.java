package ionlines.model;

import java.util.List;

/** A closed range of absolute frequencies. */
public record Band(double lowHz, double highHz) {
    public double widthHz() {
        return highHz - lowHz;
    }

    public boolean contains(double frequencyHz) {
        return frequencyHz >= lowHz && frequencyHz <= highHz;
    }

    public static boolean anyContains(List<Band> bands, double frequencyHz) {
        return bands.stream().anyMatch(band -> band.contains(frequencyHz));
    }

    /** Returns the part shared with {@code other}; its width is negative when there is none. */
    public Band intersect(Band other) {
        return new Band(Math.max(lowHz, other.lowHz), Math.min(highHz, other.highHz));
    }
}
