package ionlines.fit;

import ionlines.fit.ResonatorFit.Dip;
import ionlines.fit.ResonatorModel.Means;
import ionlines.fit.ResonatorModel.Parts;
import ionlines.linalg.Cholesky;
import ionlines.linalg.Matrices;
import ionlines.model.LineFlag;
import ionlines.retrieval.FoundLine;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * Measures the dips of a resonator. The data often cannot tell a blur from a floor, or a sloping floor from the tank's
 * wing, and each of these moves a dip. Left free they would double its errors, and left out they would bias it. So the
 * models with and without them are averaged, each by its evidence.
 */
final class DipReader {
    private record Variant(Fit<Means> fit, double[][] covariance, double nats) {}

    private record Estimate(double value, double sigma) {}

    private final ResonatorModel model;
    private final List<Variant> variants;
    private final Variant best;

    private DipReader(ResonatorModel model, List<Variant> variants) {
        this.model = model;
        this.variants = variants;
        best = Collections.min(variants, Comparator.comparingDouble(Variant::nats));
    }

    /** Is empty if no model has errors, as when two ions coincide. */
    static Optional<DipReader> of(ResonatorModel model, Parts parts) {
        List<Variant> variants = new ArrayList<>();
        for (int order : new int[] {0, 1, ResonatorModel.MAX_ORDER}) {
            weighed(model.fit(parts, order, true, Scoring.EXACT)).ifPresent(variants::add);
            for (Smear window : model.windows()) {
                weighed(model.fit(parts.behind(window), order, false, Scoring.EXACT))
                        .ifPresent(variants::add);
            }
        }
        return variants.isEmpty() ? Optional.empty() : Optional.of(new DipReader(model, variants));
    }

    /** Finds the evidence by Laplace's approximation. */
    private static Optional<Variant> weighed(Fit<Means> fit) {
        Cholesky information = Double.isFinite(fit.cost()) ? Cholesky.of(fit.information()) : null;
        if (information == null) {
            return Optional.empty();
        }
        double nats = fit.cost() + information.logDeterminant() / 2;
        for (Parameter parameter : fit.parameters()) {
            nats += Double.isFinite(parameter.priorSigma()) ? Math.log(parameter.priorSigma()) : 0;
        }
        return Optional.of(new Variant(fit, information.inverse(), nats));
    }

    Means likeliest() {
        return best.fit().point();
    }

    /** Returns the dips by rising frequency, with places that count from so many bins before the model's first. */
    List<Dip> dips(int firstBin) {
        List<Dip> dips = new ArrayList<>();
        int count = best.fit().values().length;
        for (int ion = 0; ion < likeliest().parts.ions().size(); ion++) {
            int at = ResonatorModel.placeIndex(ion);
            Estimate place = averaged(unit(at, count));
            Estimate logWidth = averaged(unit(at + 1, count));
            double[] slopes = model.logGainSlopes(place.value(), count);
            double depth = Math.exp(averaged(slopes).value());
            slopes[at + 1] = 1;
            double width = Math.exp(logWidth.value());
            double area = Math.PI / 2 * depth * width;
            FoundLine line = new FoundLine(
                    firstBin + place.value(),
                    place.sigma(),
                    width,
                    area,
                    area * averaged(slopes).sigma(),
                    depth,
                    false);
            boolean unsure = logWidth.sigma() > 1 || place.sigma() > width + 1;
            dips.add(new Dip(line.flaggedIf(unsure, LineFlag.MISFIT), width * logWidth.sigma()));
        }
        dips.sort(Comparator.comparingDouble(dip -> dip.line().bin()));
        return dips;
    }

    private static double[] unit(int index, int count) {
        double[] unit = new double[count];
        unit[index] = 1;
        return unit;
    }

    /** Takes the factors of a sum of parameters. */
    private Estimate averaged(double[] factors) {
        double reference = Matrices.dot(factors, best.fit().values());
        double weights = 0;
        double sum = 0;
        double squares = 0;
        for (Variant variant : variants) {
            double weight = Math.exp(best.nats() - variant.nats());
            double off = Matrices.dot(factors, variant.fit().values()) - reference;
            weights += weight;
            sum += weight * off;
            squares += weight * (off * off + Matrices.dot(factors, Matrices.apply(variant.covariance(), factors)));
        }
        return new Estimate(reference + sum / weights, Math.sqrt(squares / weights - Math.pow(sum / weights, 2)));
    }
}
