package ionlines.retrieval;

import ionlines.linalg.Cholesky;
import ionlines.linalg.Likelihood;
import ionlines.linalg.Scoring;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A likelihood whose parameters are those of some components, followed by standard normal nuisance parameters. */
abstract class MixtureModel implements Likelihood {
    /** Components at the likelihood's maximum. */
    record Fit(List<Component> components, double[] nuisance, double cost) {}

    private final List<Component> layout;
    private final int nuisanceCount;
    private final double[] lower;
    private final double[] upper;

    MixtureModel(List<Component> layout, int nuisanceCount, BinRange centres) {
        this.layout = layout;
        this.nuisanceCount = nuisanceCount;
        int size = ComponentGroups.parameterCount(layout) + nuisanceCount;
        lower = new double[size];
        upper = new double[size];
        Arrays.fill(lower, -30);
        Arrays.fill(upper, 30);
        int at = 0;
        for (Component component : layout) {
            double logPower = Math.log(component.power());
            double[] least = {logPower - 15, centres.from() - 0.5, Component.WIDTH_OFFSET_BINS, 0};
            double[] most = {logPower + 15, centres.to() - 0.5, centres.count() / 2.0, centres.count() / 2.0};
            System.arraycopy(least, 0, lower, at, component.parameterCount());
            System.arraycopy(most, 0, upper, at, component.parameterCount());
            at += component.parameterCount();
        }
    }

    /** Returns the parameters of the components that this model was made with. */
    final double[] start(double[] nuisance) {
        double[] start = new double[lower.length];
        int at = 0;
        for (Component component : layout) {
            System.arraycopy(component.parameters(), 0, start, at, component.parameterCount());
            at += component.parameterCount();
        }
        System.arraycopy(nuisance, 0, start, at, nuisance.length);
        return start;
    }

    final Fit fit(double[] nuisance) {
        Scoring.Minimum minimum = Scoring.minimise(this, start(nuisance));
        return new Fit(components(minimum.parameters()), nuisance(minimum.parameters()), minimum.cost());
    }

    /** Returns the covariance of the parameters at the components that this model was made with. */
    final double[][] covariance(double[] nuisance) {
        double[][] information = slope(start(nuisance)).information();
        for (int i = 0; i < information.length; i++) {
            // The bounds limit the error of a parameter that the data leave free.
            information[i][i] += Math.pow(upper[i] - lower[i], -2);
        }
        return Cholesky.ofSemidefinite(information).inverse();
    }

    final List<Component> components(double[] parameters) {
        List<Component> components = new ArrayList<>();
        int at = 0;
        for (Component component : layout) {
            components.add(component.withParameters(parameters, at));
            at += component.parameterCount();
        }
        return components;
    }

    final double[] nuisance(double[] parameters) {
        return Arrays.copyOfRange(parameters, parameters.length - nuisanceCount, parameters.length);
    }

    @Override
    public final double lowerBound(int parameter) {
        return lower[parameter];
    }

    @Override
    public final double upperBound(int parameter) {
        return upper[parameter];
    }
}
