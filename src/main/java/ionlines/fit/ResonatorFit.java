package ionlines.fit;

import ionlines.fit.ResonatorModel.Means;
import ionlines.fit.ResonatorModel.Parts;
import ionlines.linalg.Medians;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * The tank circuit of a Penning trap, and the dips of its ions. Places count from the spectrum's first bin.
 *
 * @param level the noise in the bins that were fitted, with its dips and without peaks
 * @param dips by rising frequency
 * @param hasPeaks whether ordinary lines stand on the level
 * @param noise that of the fitted bins, which it counts from zero
 * @param misfit whether some run of bins disagrees with the model
 * @param crowded whether there were more dips or peaks than a fit takes, or than its work allows
 */
public record ResonatorFit(
        Curve level,
        double centre,
        double widthBins,
        List<Dip> dips,
        boolean hasPeaks,
        NoiseLaw noise,
        boolean misfit,
        boolean crowded) {
    /** Fewer bins do not tell a tank from its floor. */
    public static final int LEAST_BINS = 32;

    private static final int END_BINS = 2;
    /** A peak's standard deviation is at most this share of the tank's width. */
    private static final double PEAK_SHARE = 0.12;

    private static final int MAX_TERMS = 16;
    /** By chance, the strongest run gains this over the logarithm of the bins in one spectrum of a thousand. */
    private static final double RUN_NATS = 8;

    /** The line has the width, area and depth that the dip would have at the tank's centre. */
    public record Dip(FoundLine line, double fwhmSigmaBins) {}

    /**
     * A power spectrum.
     *
     * @param values positive, and {@link #LEAST_BINS} or more
     * @param blank the bins that have no say
     * @param windows gives those that it may have been through, if it comes to a fit
     * @param noise gives the law of some values from their means; a mean of zero marks a blank value
     * @param thresholdNats the penalty of a line
     */
    public record Input(
            double[] values,
            boolean[] blank,
            Response response,
            Supplier<List<Smear>> windows,
            BiFunction<double[], double[], NoiseLaw> noise,
            double thresholdNats) {
        /** Returns the values, with the blank ones as low as the floor. */
        double[] open() {
            double low = Medians.ranked(values.clone(), values.length, values.length / 8);
            double[] open = new double[values.length];
            Arrays.setAll(open, k -> blank[k] ? low : values[k]);
            return open;
        }
    }

    /** Fits the highest hump of a spectrum. Throws ArithmeticException if the numerics fail. */
    public static ResonatorFit of(Input input) {
        return of(input, TankOutline.of(input.open()), MAX_TERMS)
                .orElseThrow(() -> new ArithmeticException("the fit of the resonator has no errors"));
    }

    /**
     * Returns the fit if the spectrum is plainly a trap's: a tank and its dips leave nothing but noise. Only a spectrum with
     * a notch in a resonance is fitted at all, so that others cost next to nothing.
     *
     * @param shapePerBin the gamma shape that each bin adds to a run, roughly
     * @param zeroBin where a blocker of DC would leave its notch
     */
    public static Optional<ResonatorFit> recognised(Input input, double shapePerBin, double zeroBin) {
        return TrapScreen.tank(input, shapePerBin, zeroBin)
                .flatMap(tank -> of(input, tank, TrapScreen.FEW_PEAKS + 1))
                .filter(fit -> !fit.misfit && !fit.crowded && fit.showsTank())
                .filter(fit -> fit.dips.stream().anyMatch(dip -> fit.isPlain(dip.line(), zeroBin)));
    }

    /** Does the first steps of {@link #recognised} alone, which are quick enough for every frame of a stream. */
    public static boolean suspected(Input input, double shapePerBin, double zeroBin) {
        return TrapScreen.tank(input, shapePerBin, zeroBin).isPresent();
    }

    /** A tank that does not fall to a fifth within the spectrum may be any continuum, with its absorption lines. */
    private boolean showsTank() {
        return Math.max(centre - level.from(), level.to() - centre) > widthBins;
    }

    /** A dip that is as wide as the tank leaves two peaks, which any two lines may be. */
    private boolean isPlain(FoundLine dip, double zeroBin) {
        return dip.fwhmBins() < widthBins
                && (dip.fwhmBins() > TrapScreen.BLOCKER_BINS || Math.abs(dip.bin() - zeroBin) > 0.6);
    }

    private static Optional<ResonatorFit> of(Input input, TankOutline tank, int mostTerms) {
        BinRange bins = tank.reach(input.values().length);
        double[] values = Arrays.copyOfRange(input.values(), bins.from(), bins.to());
        boolean[] blank = Arrays.copyOfRange(input.blank(), bins.from(), bins.to());
        // A window mixes the two ends of a spectrum.
        for (int k = 0; k < END_BINS; k++) {
            blank[k] = true;
            blank[blank.length - 1 - k] = true;
        }
        double[] guessed = new double[values.length];
        Arrays.setAll(guessed, k -> blank[k] ? 0 : tank.at(bins.from() + k));
        List<Smear> windows = input.windows().get();
        ResonatorSearch search = new ResonatorSearch(
                new ResonatorModel(
                        new Curve(0, values),
                        blank,
                        input.noise().apply(values, guessed),
                        input.response(),
                        windows,
                        PEAK_SHARE * tank.width()),
                input.noise(),
                input.thresholdNats());
        Resonator bare =
                new Resonator(tank.centre() - bins.from(), tank.width(), windows.get(0), Smear.LEAST_BLUR, List.of());
        Parts found = search.best(Parts.of(tank.floor(), tank.height(), bare), mostTerms);
        return DipReader.of(search.model(), found).map(reader -> of(reader, search, bins, mostTerms));
    }

    private static ResonatorFit of(DipReader reader, ResonatorSearch search, BinRange bins, int mostTerms) {
        Means means = reader.likeliest();
        Parts parts = means.parts;
        return new ResonatorFit(
                new Curve(bins.from(), means.level.values()),
                bins.from() + parts.resonator().centre(),
                parts.resonator().width(),
                reader.dips(bins.from()),
                !parts.peaks().isEmpty(),
                search.model().noise(),
                Stream.of(true, false)
                        .flatMap(above -> search.runs(means, above).stream())
                        .anyMatch(run -> run.gain() > RUN_NATS + Math.log(bins.count())),
                search.isSpent()
                        || parts.ions().size() >= ResonatorSearch.MAX_IONS
                        || parts.peaks().size() >= mostTerms);
    }
}
