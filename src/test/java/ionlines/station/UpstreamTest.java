package ionlines.station;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the trials in src/test/rigs, in which Debian's clients and broker meet the unmodified program. */
@Tag("long")
class UpstreamTest {
    @ParameterizedTest
    @ValueSource(
            strings = {"zeromq", "mqtt", "restored", "tls", "epics", "epics_archived", "epics_rivals", "epics_suspended"
            })
    void realClientsGetTheRightLists(String trial) throws Exception {
        Trials.run("client_trials.py", trial);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hangup", "oversize", "denied", "underscore"})
    void aDifficultBrokerShowsAndHoldsNothingUp(String trial) throws Exception {
        Trials.run("broker_trials.py", trial);
    }

    @ParameterizedTest
    @CsvSource({"kills,5", "outage,2", "fleet,3", "cap,1000", "disk,1", "unread,400", "slow_pipe,56", "fast_triggers,5"
    })
    void failuresLoseNothingSilently(String trial, String size) throws Exception {
        Trials.run("fault_trials.py", trial, size);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hundred", "hundred_overloaded"})
    void reloadsLeaveNoHoleAndNoUnmarkedLoss(String trial) throws Exception {
        Trials.run("reload_trials.py", trial);
    }

    @Test
    void theWatchdogIsFedOnlyWhileThePipelineMovesOrWaitsProperly() throws Exception {
        Trials.run("systemd_trials.py", "watchdog");
    }

    @ParameterizedTest
    @ValueSource(strings = {"first_writer", "last_writer"})
    void aPipeWithoutAWriterDoesNotLeaveTheServiceDown(String trial) throws Exception {
        Trials.run("systemd_trials.py", trial);
    }

    @Test
    void onlyTheServiceWaitsForAnAbsentDevice() throws Exception {
        Trials.run("systemd_trials.py", "absent");
    }
}
