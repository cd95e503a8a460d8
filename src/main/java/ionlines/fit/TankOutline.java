package ionlines.fit;

import ionlines.linalg.Medians;
import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** A first guess at a tank circuit, from medians, which dips and peaks hardly move. Places and widths are in bins. */
record TankOutline(double floor, double height, double centre, double width) {
    private static final int LEAST_CELL_BINS = 4;
    private static final int LEAST_CELLS = 8;
    /** So many widths from its centre, a tank has fallen to a six-hundredth. */
    private static final double REACH_WIDTHS = 12;

    private static final int LEAST_REACH_BINS = 128;
    /** Where it is over a quarter of its height, a Lorentzian has this area, in heights times widths. */
    private static final double TOP_AREA = Math.PI / 3;

    /** Takes the highest hump, in cells of the size that explains the spectrum best. */
    static TankOutline of(double[] values) {
        int finest = Math.min(LEAST_CELL_BINS, values.length);
        double[] fine = medians(values, finest);
        List<TankOutline> outlines = new ArrayList<>(List.of(of(fine, finest)));
        double[] cells = fine;
        for (int size = 3 * finest; cells.length >= 3 * LEAST_CELLS; size *= 3) {
            cells = medians(cells, 3);
            outlines.add(of(cells, size));
        }
        double[] misses = outlines.stream()
                .mapToDouble(outline -> outline.miss(fine, finest))
                .toArray();
        return outlines.stream()
                .min(Comparator.comparingDouble(outline -> misses[outlines.indexOf(outline)]))
                .orElseThrow();
    }

    private static double[] medians(double[] values, int size) {
        double[] medians = new double[values.length / size];
        Arrays.setAll(medians, cell -> Medians.of(values, cell * size, (cell + 1) * size));
        return medians;
    }

    /** Ions move the tank's noise about, but keep its area. So that gives the width. */
    private static TankOutline of(double[] cells, int size) {
        int top = 0;
        for (int cell = 0; cell < cells.length; cell++) {
            top = cells[cell] > cells[top] ? cell : top;
        }
        double low = Medians.ranked(cells.clone(), cells.length, cells.length / 8);
        double floor = Math.min(low, cells[top] / 1.3);
        double height = cells[top] - floor;
        double area = 0;
        double moment = 0;
        for (int cell = 0; cell < cells.length; cell++) {
            double excess = cells[cell] - floor > height / 4 ? cells[cell] - floor : 0;
            area += excess;
            moment += excess * cell;
        }
        return new TankOutline(floor, height, (moment / area + 0.5) * size - 0.5, area * size / (TOP_AREA * height));
    }

    private double miss(double[] cells, int size) {
        double sum = 0;
        for (int cell = 0; cell < cells.length; cell++) {
            double expected = at((cell + 0.5) * size - 0.5);
            sum += Math.abs(cells[cell] - expected) / (cells[cell] + expected);
        }
        return sum;
    }

    double at(double place) {
        double susceptance = 2 * (place - centre) / width;
        return floor + height / (1 + susceptance * susceptance);
    }

    /** Returns the bins in which ions can show. */
    BinRange reach(int bins) {
        return BinRange.around(centre, centre, Math.max(LEAST_REACH_BINS, REACH_WIDTHS * width))
                .within(new BinRange(0, bins));
    }
}
