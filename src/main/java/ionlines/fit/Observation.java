package ionlines.fit;

import ionlines.retrieval.BinRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** What has been measured of a few neighbouring lines, with its likelihood. */
public interface Observation {
    /** Returns the bins in which lines may have their centres. */
    BinRange bins();

    /** Returns how many standard normal nuisance parameters follow those of the terms. */
    int nuisances();

    /** Returns the variance, in bins², by which lines are blurred here. It is above zero. */
    double blur();

    /** Returns the height beside which a line is strong or weak. */
    double level();

    Expectation expect(List<Term> terms, double[] nuisance);

    /** Fits terms, starting from them and from the given nuisances. */
    default Fit<Expectation> fit(List<Term> start, double[] nuisance, Scoring scoring) {
        List<Parameter> parameters = new ArrayList<>();
        for (Term term : start) {
            parameters.addAll(term.parameters(bins()));
        }
        for (double value : nuisance) {
            parameters.add(Parameter.nuisance("error of the floor", value));
        }
        return scoring.minimise(objective(start), parameters);
    }

    /** Returns the likelihood of terms that have the shapes of these. */
    default Objective<Expectation> objective(List<Term> layout) {
        return values -> {
            List<Term> terms = new ArrayList<>(layout.size());
            int at = 0;
            for (Term term : layout) {
                terms.add(term.with(values, at));
                at += term.parameterCount();
            }
            return expect(terms, Arrays.copyOfRange(values, at, values.length));
        };
    }
}
