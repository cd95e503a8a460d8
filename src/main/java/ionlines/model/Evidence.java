package ionlines.model;

import java.util.Optional;

/** What a frame holds at any frequency, whether or not a line was found there. Valid while its list is being labelled. */
public interface Evidence {
    Evidence NONE = (frequencyHz, fwhmHz) -> Optional.empty();

    /**
     * The power at one place, through the frame.
     *
     * @param startsS when each value's time begins, from the frame's start
     * @param durationS the time that each covers
     * @param powers of the line and the noise together
     * @param noise what each would be on average without a line
     * @param shape how many independent values of a band of noise each holds; zero for a tone
     */
    record Trace(double[] startsS, double durationS, double[] powers, double noise, double shape) {}

    /** A width of zero asks for a tone. Returns nothing outside the span. */
    Optional<Trace> along(double frequencyHz, double fwhmHz);
}
