package ionlines.cli;

import ionlines.model.Line;
import ionlines.output.ListFormat;
import ionlines.output.Rows;
import ionlines.tracks.Injection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The columns that the rows of {@code lifetime} share.
 *
 * @param gamma the ions' Lorentz factor, for the same figures at rest
 */
record RateColumns(Optional<Double> gamma) {
    static final List<String> DECAY = List.of("decay_per_s", "decay_sigma_per_s", "half_life_s", "half_life_sigma_s");

    /** The inverse of a fitted rate that is fewer errors above zero has no error. */
    static final double HALF_LIFE_SIGMAS = 3;

    /** Returns some columns with a prefix, and then those at rest. */
    List<String> names(String prefix, List<String> columns) {
        return factors(prefix).keySet().stream()
                .flatMap(own -> columns.stream().map(name -> own + name))
                .toList();
    }

    /** Returns, for each prefix, the factor on a rate. */
    Map<String, Double> factors(String prefix) {
        Map<String, Double> factors = new LinkedHashMap<>(Map.of(prefix, 1.0));
        gamma.ifPresent(factor -> factors.put("rest_" + prefix, factor));
        return factors;
    }

    /** Puts a rate, and its half-life if the rate is more than so many errors above zero. */
    void putDecay(Map<String, Object> row, String prefix, double perS, double sigmaPerS, double leastSigmas) {
        factors(prefix).forEach((own, factor) -> {
            row.put(own + "decay_per_s", Rows.measured(factor * perS, factor * sigmaPerS));
            row.put(own + "decay_sigma_per_s", Rows.number(factor * sigmaPerS, 3));
            if (perS > leastSigmas * sigmaPerS) {
                double halfLifeS = Math.log(2) / (factor * perS);
                row.put(own + "half_life_s", Rows.measured(halfLifeS, halfLifeS * sigmaPerS / perS));
                row.put(own + "half_life_sigma_s", Rows.number(halfLifeS * sigmaPerS / perS, 3));
            }
        });
    }

    static void putLine(Map<String, Object> row, String prefix, Line line) {
        line.identity()
                .ifPresent(identity -> identity.ion().ifPresent(ion -> {
                    row.put(prefix + "ion", ion);
                    row.put(prefix + "harmonic", identity.harmonic());
                }));
        row.put(prefix + "frequency_hz", Rows.measured(line.frequencyHz(), line.frequencySigmaHz()));
    }

    static void putOrigin(Map<String, Object> row, Injection injection) {
        row.put("injection", injection.number());
        injection.first().time().ifPresent(time -> row.put("time", time.toString()));
        injection.first().file().ifPresent(file -> row.put("file", file));
    }

    static void print(Console console, ListFormat format, List<String> columns, Stream<Map<String, Object>> rows) {
        Rows printed = new Rows(format, columns);
        String header = printed.header();
        for (Iterator<Map<String, Object>> each = rows.iterator(); each.hasNext(); header = "") {
            console.print(header + printed.text(each.next()));
        }
    }
}
