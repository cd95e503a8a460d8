package ionlines.device.soapy;

import java.util.Map;
import java.util.Optional;

/**
 * What a receiver is asked for. What is empty stays as its driver has it.
 *
 * @param device SoapySDR's argument string
 * @param gainsDb by the name of a stage, or by {@link #OVERALL}
 * @param timeoutS how long it may be silent
 */
public record SoapySettings(
        String device,
        int channel,
        double centerHz,
        double rateHz,
        Optional<Double> bandwidthHz,
        Map<String, Double> gainsDb,
        Optional<String> antenna,
        Optional<String> clockSource,
        double timeoutS) {
    /** Stands for the whole gain, which the driver shares out among its stages. */
    public static final String OVERALL = "";

    /** Beyond this share of the rate, most receivers' filters let aliases through. */
    private static final double USABLE_SHARE = 0.8;

    /** The centre, the rate and the usable span of a stream. */
    public record Span(double centerHz, double rateHz, double widthHz) {}

    /** Returns the stream of a receiver that does just as it is asked. */
    public Span nominal() {
        return span(centerHz, rateHz, 0);
    }

    /** Takes what a receiver reports; a filter of zero is unknown. */
    Span span(double actualCenterHz, double actualRateHz, double filterHz) {
        double widthHz = Math.min(actualRateHz, bandwidthHz.orElse(USABLE_SHARE * actualRateHz));
        return new Span(actualCenterHz, actualRateHz, filterHz > 0 ? Math.min(filterHz, widthHz) : widthHz);
    }
}
