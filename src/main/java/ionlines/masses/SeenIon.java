package ionlines.masses;

import ionlines.ions.Place;
import ionlines.ions.RingLines;
import ionlines.model.LineFlag;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * The lines of one ion that its mass rests on.
 *
 * @param biasVariance the doubt in y that more lists do not lessen
 * @param doubtful whether most of its lines were left without a name
 */
record SeenIon(Place place, List<Sighting> lines, double biasVariance, boolean doubtful, List<String> flags) {
    /** One good line in two million lies so many standard deviations from the median. */
    private static final double MAX_DEVIATIONS = 5;
    /** Harmonics differ if their χ² per degree of freedom is over this: three errors, for two of them. */
    private static final double MAX_CHI_SQUARE = 9;

    /** Chooses among all the lines that were taken for the ion. */
    static SeenIon of(Place place, List<Sighting> all) {
        List<String> flags = new ArrayList<>();
        boolean doubtful = !mostly(all, Sighting::named);
        List<Sighting> named =
                all.stream().filter(line -> doubtful || line.named()).toList();
        // A blend that is flagged in most lists is there in the others too.
        List<Sighting> clean = byHarmonic(named).stream()
                .filter(harmonic -> mostly(harmonic, line -> line.flags() == 0))
                .flatMap(List::stream)
                .filter(line -> line.flags() == 0)
                .toList();
        List<Sighting> lines = withoutBadLines(clean.isEmpty() ? named : clean);
        double bias = RingLines.median(lines.stream().mapToDouble(Sighting::flagVariance));
        for (LineFlag flag : LineFlag.values()) {
            if (lines.stream().anyMatch(line -> (line.flags() & flag.bit()) != 0)) {
                flags.add(flag.label());
            }
        }
        double chiSquare = chiSquareOfHarmonics(lines);
        if (chiSquare > MAX_CHI_SQUARE) {
            flags.add("harmonics_differ");
            bias += (chiSquare - 1) / weight(lines);
        }
        return new SeenIon(place, lines, bias, doubtful, flags);
    }

    private static boolean mostly(List<Sighting> lines, Predicate<Sighting> test) {
        return 2 * lines.stream().filter(test).count() > lines.size();
    }

    private static Collection<List<Sighting>> byHarmonic(List<Sighting> lines) {
        return lines.stream()
                .collect(Collectors.groupingBy(Sighting::harmonic, TreeMap::new, Collectors.toList()))
                .values();
    }

    /** Each harmonic is judged by itself, so that a difference between them stays to be seen. */
    private static List<Sighting> withoutBadLines(List<Sighting> lines) {
        List<Sighting> kept = new ArrayList<>();
        for (List<Sighting> harmonic : byHarmonic(lines)) {
            double middle = RingLines.median(harmonic.stream().mapToDouble(Sighting::residual));
            double usual = RingLines.median(harmonic.stream().mapToDouble(line -> deviations(line, middle)));
            double limit = MAX_DEVIATIONS * Math.max(1, usual / RingLines.MEDIAN_DEVIATION);
            harmonic.stream().filter(line -> deviations(line, middle) <= limit).forEach(kept::add);
        }
        return kept;
    }

    private static double deviations(Sighting line, double middle) {
        return Math.abs(line.residual() - middle) / Math.sqrt(line.residualVariance());
    }

    private static double chiSquareOfHarmonics(List<Sighting> lines) {
        Collection<List<Sighting>> harmonics = byHarmonic(lines);
        double mean = meanResidual(lines);
        return harmonics.stream()
                        .mapToDouble(own -> Math.pow(meanResidual(own) - mean, 2) * weight(own))
                        .sum()
                / Math.max(1, harmonics.size() - 1);
    }

    private static double meanResidual(List<Sighting> lines) {
        return lines.stream()
                        .mapToDouble(line -> line.residual() / line.variance())
                        .sum()
                / weight(lines);
    }

    private static double weight(List<Sighting> lines) {
        return lines.stream().mapToDouble(line -> 1 / line.variance()).sum();
    }

    MeasuredIon measured() {
        return new MeasuredIon(place, lines.size(), 0, biasVariance, doubtful, flags);
    }

    /** Returns nothing if its name is in doubt, or no line has a width. */
    Optional<WidthLaw.Sample> width(Origin origin) {
        List<Sighting> wide =
                lines.stream().filter(line -> Double.isFinite(line.logWidth())).toList();
        double weight =
                wide.stream().mapToDouble(line -> 1 / line.logWidthVariance()).sum();
        double logs = wide.stream()
                .mapToDouble(line -> line.logWidth() / line.logWidthVariance())
                .sum();
        double inverseGammaSquared =
                origin.inverseGammaSquared(origin.hertz(lines.get(0).y()));
        return doubtful || wide.isEmpty()
                ? Optional.empty()
                : Optional.of(new WidthLaw.Sample(
                        place.ion(), inverseGammaSquared, Math.exp(2 * logs / weight), 0, weight / 2));
    }
}
