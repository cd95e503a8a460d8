package ionlines.counting;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.Rate;
import ionlines.Seeds;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DecaysTest {
    /** Watches ions of unit rate for so long that the given number of them is expected to decay. */
    private static Decays watched(int ions, double expected, SplittableRandom random) {
        double windowS = expected < ions ? -Math.log1p(-expected / ions) : 50;
        double[] livesS = DoubleStream.generate(random::nextExponential)
                .limit(ions)
                .map(s -> Math.min(s, windowS))
                .toArray();
        double watchedS = Arrays.stream(livesS).sum();
        return new Decays(
                ions, Arrays.stream(livesS).filter(s -> s < windowS).count(), watchedS, ions * windowS - watchedS, 1);
    }

    @ParameterizedTest
    @CsvSource({
        "1,1",
        "1,2",
        "1,500",
        "1.7,500",
        "2,500",
        "3,3",
        "3,6",
        "3,500",
        "10,10",
        "10,20",
        "10,500",
        "100,100",
        "100,200",
        "100,2000"
    })
    void theIntervalCoversTheTruthForAnyNumberOfDecays(double expected, int ions) {
        SplittableRandom random = Seeds.random(ions);
        List<Decays> trials = Stream.generate(() -> watched(ions, expected, random))
                .limit(1000)
                .toList();
        Rate rate = Rate.share(trials, decays -> decays.lowPerS() < 1 && 1 < decays.highPerS());
        rate.assertNear("coverage", expected < ions && expected < 1.8 ? 0.75 : 0.683, 0.02);
        assertThat(trials).allMatch(decays -> decays.lowPerS() <= decays.perS() && decays.perS() < decays.highPerS());
    }

    @Test
    void oneDecayOfOneIonHasTheQuantilesOfItsExponential() {
        Decays one = new Decays(1, 1, 2, 1e4, 1);
        assertThat(one.lowPerS()).isCloseTo(-Math.log(1 - 0.158655) / 2, withinPercentage(0.5));
        assertThat(one.highPerS()).isCloseTo(-Math.log(0.158655) / 2, withinPercentage(0.5));
    }

    @Test
    void aMillionDecaysHaveTheErrorOfCounting() {
        Decays many = new Decays(2_000_000, 1_000_000, 1e6, 2e6 * Math.log(2) - 1e6, 1);
        assertThat(many.lowPerS()).isCloseTo(0.999, within(2e-5));
        assertThat(many.highPerS()).isCloseTo(1.001, within(2e-5));
    }
}
