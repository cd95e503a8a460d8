package ionlines.station;

import ionlines.Prerequisite;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a station meets in months without anyone at hand. */
@Tag("long")
class UnattendedTest {
    @Test
    void eachSourceShowsEachTroubleAsTheManualSaysAndRecovers() throws Exception {
        ReceiversTest.requireSoapy();
        Trials.run(
                "health_trials.py",
                "followed folder",
                "named pipe",
                "standard input",
                "ZeroMQ",
                "SoapySDR",
                "simulator",
                "recording");
    }

    @ParameterizedTest
    @ValueSource(strings = {"large", "refused_bands", "mended_bands", "stray_file"})
    void aFollowedFolderLosesNoFile(String trial) throws Exception {
        Trials.run("folder_trials.py", trial);
    }

    @ParameterizedTest
    @ValueSource(strings = {"numbered_injections", "stacks_off_and_on", "stacks_switched_on", "joined_stacks"})
    void aFollowedFolderGivesItsStacksOrSaysWhyNot(String trial) throws Exception {
        Trials.run("folder_trials.py", trial);
    }

    @ParameterizedTest
    @ValueSource(strings = {"long_shot", "mistaken_frame", "mistaken_average"})
    void noSignalWaitsForALongFrame(String trial) throws Exception {
        Trials.run("signal_trials.py", trial);
    }

    @ParameterizedTest
    @ValueSource(strings = {"shared_disk", "filled_disk", "future"})
    void snapshotsGiveWay(String trial) throws Exception {
        Prerequisite.command(
                "util-linux, with user namespaces allowed", "unshare", "--map-root-user", "--mount", "true");
        Trials.runUnder(List.of("unshare", "--map-root-user", "--mount"), "snapshot_trials.py", trial);
    }
}
