package ionlines.output;

import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import ionlines.text.Words;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** The figures of a line list as text, the same in every format. */
final class Figures {
    /** The fields of a line, in the order of {@link #of}. */
    static final List<String> LINE_FIELDS = List.of(
            "frequency_hz",
            "frequency_sigma_hz",
            "fwhm_hz",
            "power",
            "power_sigma",
            "snr_db",
            "amplitude",
            "amplitude_sigma",
            "phase_rad",
            "phase_sigma_rad",
            "decay_per_s",
            "decay_sigma_per_s",
            "mass_to_charge",
            "mass_to_charge_sigma",
            "drift_hz_per_s",
            "drift_sigma_hz_per_s",
            "ends_s",
            "ends_sigma_s",
            "half_life_s",
            "half_life_sigma_s",
            "rest_half_life_s",
            "rest_half_life_sigma_s",
            "rest_decay_per_s",
            "rest_decay_sigma_per_s",
            "floor_per_hz",
            "starts_s",
            "starts_sigma_s",
            "beam_offset_hz",
            "parent_hz",
            "jump_hz",
            "jump_sigma_hz",
            "jump_s",
            "jump_sigma_s",
            "charge",
            "charge_sigma",
            "mass_u",
            "mass_u_sigma",
            "pulse_area",
            "pulse_area_sigma",
            "fwhm_sigma_hz");

    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSSSSSSSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private static final List<Line.Extra> EXTRAS = List.of(Line.Extra.values());

    private Figures() {}

    /** Returns the numbers of a line; one that does not apply is empty. */
    static List<String> of(Line line) {
        List<String> figures = new ArrayList<>(LINE_FIELDS.size());
        figures.add(measured(line.frequencyHz(), line.frequencySigmaHz()));
        figures.add(Decimals.significant(line.frequencySigmaHz(), 3));
        figures.add(
                line.fwhmHz().isPresent() ? Decimals.significant(line.fwhmHz().getAsDouble(), 3) : "");
        figures.add(measured(line.power(), line.powerSigma()));
        figures.add(Decimals.significant(line.powerSigma(), 3));
        figures.add(rounded(line.snrDb(), 1));
        for (Line.Extra kind : EXTRAS) {
            Line.Measured extra = line.extras().get(kind);
            if (kind == Line.Extra.FLOOR_PER_HZ || kind == Line.Extra.FWHM_SIGMA_HZ) {
                figures.add(extra == null ? "" : Decimals.significant(extra.value(), 4));
            } else if (kind == Line.Extra.BEAM_OFFSET_HZ) {
                figures.add(extra == null ? "" : measured(extra.value(), line.frequencySigmaHz()));
            } else if (kind == Line.Extra.PARENT_HZ) {
                figures.add(extra == null ? "" : measured(extra.value(), extra.sigma()));
            } else {
                figures.add(extra == null ? "" : measured(extra.value(), extra.sigma()));
                figures.add(extra == null ? "" : Decimals.significant(extra.sigma(), 3));
            }
        }
        return figures;
    }

    static String drift(LineList list) {
        return list.corrections().driftHz() > 0
                ? Words.number(list.corrections().driftHz(), 3)
                : "";
    }

    static String injections(LineList list) {
        return list.corrections().isStack() ? String.valueOf(list.corrections().injections()) : "";
    }

    static String passedOver(LineList list) {
        return list.corrections().isStack() ? String.valueOf(list.corrections().passedOver()) : "";
    }

    /** Stops two places below the error's leading digit. */
    static String measured(double value, double sigma) {
        return sigma > 0 ? rounded(value, 2 - Decimals.exponent(sigma)) : Words.number(value, 17);
    }

    static String rounded(double value, int decimals) {
        return Decimals.rounded(value, decimals);
    }

    static String seconds(double value) {
        return rounded(value, 12);
    }

    static String sinceTrigger(LineList list) {
        return list.sinceTriggerS().isPresent() ? seconds(list.sinceTriggerS().getAsDouble()) : "";
    }

    static String time(LineList list) {
        return list.time().map(TIME::format).orElse("");
    }

    static String peak(Line line) {
        return line.peakHz().isPresent() ? measured(line.peakHz().getAsDouble(), line.frequencySigmaHz()) : "";
    }

    static List<String> flags(Line line) {
        return line.flags().stream().map(LineFlag::label).toList();
    }

    static List<String> flags(LineList list) {
        return list.flags().stream().map(Flag::label).toList();
    }
}
