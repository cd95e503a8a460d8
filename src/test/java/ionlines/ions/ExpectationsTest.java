package ionlines.ions;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Rate;
import ionlines.Seeds;
import ionlines.model.Expectation;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ExpectationsTest {
    /** Returns each point's distance from the true curve, in units of its reach. */
    private static List<Double> misses(MadeUpRing ring, Expectation expectation) {
        Nuclide any = ring.ions.get(0).nuclide();
        return expectation.curve().stream()
                .map(point -> Math.abs(point.revolutionHz()
                                - ring.revolutionHz(new Ion(any, 1, point.massToCharge(), 0, 0, false), 1))
                        / point.reachHz())
                .toList();
    }

    @Test
    void aListsCurveIsWithinItsReachOfTheTruth() {
        List<List<Double>> rings = IntStream.range(0, 12)
                .mapToObj(trial -> {
                    MadeUpRing ring = new MadeUpRing(Seeds.of(trial), 28, 36, 20, 0);
                    Identifier identifier = ring.identifier(ring.ions, ring.ions.get(0));
                    Names names = identifier
                            .names(ring.lines(0).stream()
                                    .map(MadeUpRing.Truth::line)
                                    .toList())
                            .orElseThrow();
                    Expectation expectation = new Expectations(identifier).of(names);
                    Expectation.Point middle =
                            expectation.curve().get(expectation.curve().size() / 2);
                    assertThat(middle.reachHz() / middle.revolutionHz()).isLessThan(1e-6);
                    return misses(ring, expectation);
                })
                .toList();
        Rate.share(
                        rings,
                        misses -> (double)
                                misses.stream().filter(miss -> miss > 1).count(),
                        List::size)
                .assertAtMost("beyond their reach", 0.03);
    }

    @Test
    void withoutLinesTheSettingsGiveTheCurveAndItsWindow() {
        MadeUpRing ring = new MadeUpRing(1, 28, 36, 0, 0);
        Expectation exact = new Expectations(ring.identifier(ring.ions, 0)).bySettings();
        assertThat(exact.calibrated()).isFalse();
        assertThat(exact.candidates()).hasSameSizeAs(ring.ions);
        assertThat(misses(ring, exact)).hasSize(32).allMatch(miss -> miss < 1e-4);
        // Half of an error in the rigidity shows in the frequencies, and the window is 0.2%.
        assertThat(misses(ring, new Expectations(ring.identifier(ring.ions, 0.002)).bySettings()))
                .allMatch(miss -> miss > 0.4 && miss < 0.6);
    }
}
