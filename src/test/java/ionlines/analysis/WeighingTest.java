package ionlines.analysis;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import ionlines.Seeds;
import ionlines.analysis.MassScale.Law;
import ionlines.model.Flag;
import ionlines.model.Line;
import ionlines.model.Line.Extra;
import ionlines.model.Line.Measured;
import ionlines.model.LineFlag;
import ionlines.model.LineList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class WeighingTest {
    private static Line line(double hertz) {
        return new Line(
                hertz,
                0.1,
                OptionalDouble.empty(),
                1,
                0.1,
                20,
                "dsd",
                Map.of(Extra.AMPLITUDE, new Measured(0.7, 0.01)));
    }

    private static LineList weighed(MassScale scale, OptionalDouble unitAmplitude, Line... lines) {
        return new Weighing(Optional.of(scale), unitAmplitude)
                .applied(new LineList(
                        "trap",
                        0,
                        Optional.empty(),
                        0,
                        1,
                        OptionalDouble.empty(),
                        "transient",
                        Set.of(),
                        1,
                        0,
                        List.of(lines)));
    }

    private static Measured ratio(MassScale scale, int index, Line... lines) {
        return weighed(scale, OptionalDouble.empty(), lines)
                .lines()
                .get(index)
                .extras()
                .get(Extra.MASS_TO_CHARGE);
    }

    private static double mass(Law law, double hertz) {
        return switch (law) {
            case ELECTROSTATIC -> 1e12 / (hertz * hertz);
            case ICR -> 1e8 / hertz;
            case ICR_TWO_TERMS -> 1e8 / hertz - 3e9 / (hertz * hertz);
        };
    }

    @ParameterizedTest
    @EnumSource(Law.class)
    void referencesGiveMassesWithHonestErrors(Law law) {
        MassScale scale = new MassScale(
                law,
                List.of(),
                Stream.of(1e5, 2e5)
                        .map(hertz -> new MassScale.Reference(mass(law, hertz), hertz + 3))
                        .toList(),
                1e-4);
        SplittableRandom random = Seeds.random(1);
        double squares = 0;
        for (int trial = 0; trial < 1000; trial++) {
            Measured found = ratio(
                    scale,
                    1,
                    Stream.of(1e5, 1.7e5, 2e5)
                            .map(hertz -> line(hertz + 0.1 * random.nextGaussian()))
                            .toArray(Line[]::new));
            squares += Math.pow((found.value() - mass(law, 1.7e5)) / found.sigma(), 2);
        }
        assertThat(Math.sqrt(squares / 1000)).isBetween(0.8, 1.1);

        LineList without = weighed(scale, OptionalDouble.empty(), line(1.7e5));
        assertThat(without.flags()).containsExactly(Flag.UNCALIBRATED);
        assertThat(without.lines().get(0).extras()).doesNotContainKey(Extra.MASS_TO_CHARGE);
        assertThat(weighed(scale, OptionalDouble.empty()).flags())
                .as("an empty shot")
                .isEmpty();
    }

    @ParameterizedTest
    @EnumSource(Law.class)
    void constantsNeedNoReference(Law law) {
        List<Double> constants =
                law == Law.ELECTROSTATIC ? List.of(1e12) : List.of(1e8, -3e9).subList(0, law.terms());
        assertThat(ratio(new MassScale(law, constants, List.of(), 1e-4), 0, line(1.7e5))
                        .value())
                .isCloseTo(mass(law, 1.7e5), withinPercentage(1e-10));
    }

    @Test
    void aCloudIsWeighedAtItsPeakAndASingleIonAtItsStart() {
        MassScale scale = new MassScale(Law.ELECTROSTATIC, List.of(1e12), List.of(), 1e-4);
        Line drifting = line(1e4).shaped(OptionalDouble.of(1.001e4), Set.of());
        assertThat(ratio(scale, 0, drifting).value()).isCloseTo(1e4 / 1.001 / 1.001, within(1e-6));

        List<Line> lines = weighed(
                        scale, OptionalDouble.of(0.005), drifting, line(2e4).flagged(LineFlag.OVERTONE))
                .lines();
        assertThat(lines.get(0).extras().get(Extra.CHARGE).value()).isCloseTo(140, within(1e-9));
        assertThat(lines.get(0).extras().get(Extra.MASS_U).value()).isCloseTo(1.4e6, within(1e-3));
        assertThat(lines.get(0).extras().get(Extra.MASS_U).sigma()).isCloseTo(2e4, within(1.0));
        assertThat(lines.get(1).extras()).containsOnlyKeys(Extra.AMPLITUDE);
    }
}
