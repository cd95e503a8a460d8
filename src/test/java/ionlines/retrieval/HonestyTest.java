package ionlines.retrieval;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** No invented lines, and errors that mean what they say. */
@Tag("long")
@Tag("statistics")
class HonestyTest {
    /** A line on either flank of the resonator; a tone if it has no width. */
    static Scene onFlank(int averages, double sigmaBins, double db, long seed) {
        Scene scene = new Scene(1024, averages, seed).resonator();
        double bin = seed % 2 == 0 ? scene.uniform(370, 420) : scene.uniform(500, 560);
        return sigmaBins == 0 ? scene.tone(bin, db) : scene.gaussian(bin, sigmaBins, db);
    }

    @ParameterizedTest
    @CsvSource({"1, 1000, 0.01", "1, 400, 0.3", "16, 600, 0.01", "16, 300, 0.3", "1000, 100, 0.1"})
    void noiseKeepsToTheFalseAlarmRate(int averages, int frames, double rate) {
        Trials trials =
                Trials.run(frames, 0, seed -> new Scene(1024, averages, seed).resonator(), scene -> scene.lines(rate));
        double allowed = rate * frames;
        assertThat(trials.extraPerFrame() * frames).isLessThanOrEqualTo(allowed + 2 * Math.sqrt(allowed));
        if (allowed > 50) {
            assertThat(trials.extraPerFrame())
                    .as("a threshold far too high would cost real lines")
                    .isGreaterThan(rate / 10);
        }
    }

    @Test
    void aFloorOfAnotherShapeGivesNoLines() {
        Trials trials = Trials.run(
                100,
                0,
                seed -> new Scene(1024, 100, seed)
                        .floor(bin ->
                                (1 + 0.1 * Math.sin(bin / 25)) * (1 + 30 * Math.exp(-Math.pow((bin - 480) / 130, 2)))));
        assertThat(trials.extraPerFrame()).isLessThanOrEqualTo(0.03);
    }

    /** The lowest level of each row is where about half to nine tenths of the lines are found. */
    @ParameterizedTest
    @CsvSource({
        "1, 0, 40",
        "16, 0, 3",
        "16, 0, 20",
        "16, 0, 40",
        "128, 0, -2.5",
        "16, 0.3, 20",
        "16, 1, 5",
        "16, 1, 40",
        "16, 2, 2",
        "16, 4, 1",
        "16, 4, 20",
        "16, 4, 40",
        "16, 10, -1",
        "16, 10, 40",
        "128, 4, -4",
        "128, 4, 40",
        "1, 10, 40"
    })
    void pullsHaveUnitWidth(int averages, double sigmaBins, double db) {
        Trials trials = Trials.run(200, 2 + 2 * sigmaBins, seed -> onFlank(averages, sigmaBins, db, seed));
        trials.found().assertAtLeast("found", db >= 20 ? 0.995 : 0.45);
        assertThat(trials.extraPerFrame()).isLessThanOrEqualTo(0.03);
        assertThat(trials.flaggedShare()).isLessThanOrEqualTo(0.01);
        assertThat(trials.frequencyPull()).isBetween(0.8, 1.25);
        assertThat(trials.powerPull()).isBetween(0.8, 1.25);
    }

    /** A frame cannot show the mean power of a band that hardly changes in it, nor tell a speckle from a weak tone. */
    @ParameterizedTest
    @CsvSource({"16, 0.1, 20, 0.85", "1, 0.3, 40, 0.97", "1, 2, 9, 0.7", "1, 0, 13, 1"})
    void linesOfFewIndependentValuesAreFlagged(int averages, double sigmaBins, double db, double flaggedShare) {
        Trials trials = Trials.run(300, 2 + 2 * sigmaBins, seed -> onFlank(averages, sigmaBins, db, seed));
        trials.found().assertAtLeast("found", db >= 20 ? 0.995 : 0.63);
        assertThat(trials.flaggedShare()).isGreaterThanOrEqualTo(flaggedShare);
        assertThat(trials.wrongShare()).isLessThanOrEqualTo(0.025);
    }

    @ParameterizedTest
    @CsvSource({"1, 0, 60", "16, 0, 50", "200, 0, 40", "16, 2.5, 55"})
    void aStrongLineNeitherHidesNorBreedsNeighbours(int averages, double sigmaBins, double db) {
        Trials trials = Trials.run(60, 3, seed -> {
            Scene scene = new Scene(1024, averages, seed);
            double bin = scene.uniform(300, 700);
            return sigmaBins == 0
                    ? scene.tone(bin, db).tone(bin + 20, db - 40)
                    : scene.gaussian(bin, sigmaBins, db).gaussian(bin + 20, sigmaBins, db - 40);
        });
        assertThat(trials.foundShare()).isEqualTo(1);
        assertThat(trials.extraPerFrame()).isLessThanOrEqualTo(0.05);
        assertThat(trials.frequencyPull()).isBetween(0.8, 1.25);
    }
}
