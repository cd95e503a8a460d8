package ionlines.model;

/** A closed range of absolute frequencies. */
public record Band(double lowHz, double highHz) {
    public double widthHz() {
        return highHz - lowHz;
    }

    public boolean contains(double frequencyHz) {
        return frequencyHz >= lowHz && frequencyHz <= highHz;
    }

    /** Returns the part shared with {@code other}; its width is negative when there is none. */
    public Band intersect(Band other) {
        return new Band(Math.max(lowHz, other.lowHz), Math.min(highHz, other.highHz));
    }
}
