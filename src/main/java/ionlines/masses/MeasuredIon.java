package ionlines.masses;

import ionlines.ions.Ion;
import ionlines.ions.Place;
import java.util.List;

/**
 * What an ion's mass rests on.
 *
 * @param ions how many single ions; zero if its lines are of many
 * @param biasVariance the doubt in y that more lists do not lessen
 * @param doubtful whether its lines may be another ion's
 */
record MeasuredIon(Place place, int lines, int ions, double biasVariance, boolean doubtful, List<String> flags) {
    Ion ion() {
        return place.ion();
    }
}
