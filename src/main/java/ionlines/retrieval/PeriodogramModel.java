package ionlines.retrieval;

import ionlines.linalg.LogSum;
import ionlines.linalg.Matrices;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/** The gamma likelihood of a region's bins, weighted down for the correlation that the window brings. */
final class PeriodogramModel extends MixtureModel {
    private final Region region;

    PeriodogramModel(Region region, List<Component> components) {
        super(components, region.floorErrors().length, region.bins());
        this.region = region;
    }

    @Override
    public double cost(double[] parameters) {
        double[] nuisance = nuisance(parameters);
        double cost = Matrices.dot(nuisance, nuisance) / 2;
        double shape = region.noise().shapePerBin();
        LogSum logs = new LogSum();
        for (double ratio : region.ratio(region.expected(components(parameters), nuisance))) {
            cost += shape * (ratio - 1);
            logs.add(ratio);
        }
        return cost - shape * logs.total();
    }

    @Override
    public Slope slope(double[] parameters) {
        double[] nuisance = nuisance(parameters);
        double[] floor = region.floor(nuisance);
        double[] expected = floor.clone();
        List<double[]> rows = new ArrayList<>();
        for (Component component : components(parameters)) {
            double[][] derivatives = region.shapes().derivatives(component, region.bins());
            Matrices.addScaled(expected, 1, derivatives[0]);
            Collections.addAll(rows, derivatives);
        }
        for (double[] curve : region.floorErrors()) {
            double[] row = new double[floor.length];
            Arrays.setAll(row, k -> floor[k] * curve[k]);
            rows.add(row);
        }
        double weight = Math.sqrt(region.noise().shapePerBin());
        for (double[] row : rows) {
            for (int k = 0; k < row.length; k++) {
                row[k] *= weight / expected[k];
            }
        }
        double[] shortfall = new double[expected.length];
        Arrays.setAll(shortfall, k -> weight * (1 - region.power()[k] / expected[k]));
        double[][] jacobian = rows.toArray(double[][]::new);
        Slope slope = new Slope(Matrices.apply(jacobian, shortfall), Matrices.gram(jacobian));
        for (int i = parameters.length - nuisance.length; i < parameters.length; i++) {
            slope.gradient()[i] += parameters[i];
            slope.information()[i][i] += 1;
        }
        return slope;
    }
}
