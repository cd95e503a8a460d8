package ionlines.station;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Prerequisite;
import ionlines.cli.Invocation;
import ionlines.device.Child;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the trials in src/test/rigs, in which Debian's clients and broker meet the unmodified program. */
@Tag("long")
class UpstreamTest {
    @ParameterizedTest
    @ValueSource(strings = {"zeromq", "mqtt", "restored", "tls", "epics", "epics_rivals", "epics_suspended"})
    void realClientsGetTheRightLists(String trial) throws Exception {
        run("client_trials.py", trial);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hangup", "oversize", "denied", "underscore"})
    void aDifficultBrokerShowsAndHoldsNothingUp(String trial) throws Exception {
        run("broker_trials.py", trial);
    }

    @ParameterizedTest
    @CsvSource({"kills,5", "outage,2", "fleet,3", "cap,1000", "disk,1", "unread,400", "slow_pipe,56"})
    void failuresLoseNothingSilently(String trial, String size) throws Exception {
        run("fault_trials.py", trial, size);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hundred", "hundred_overloaded"})
    void reloadsLeaveNoHoleAndNoUnmarkedLoss(String trial) throws Exception {
        run("reload_trials.py", trial);
    }

    @ParameterizedTest
    @ValueSource(strings = {"routes", "page", "tools"})
    void theStatusPageServesBrowsersAndPrometheus(String trial) throws Exception {
        Prerequisite.command(
                "chromium, chromium-driver, python3-selenium and prometheus",
                "sh",
                "-c",
                "/usr/bin/python3 -c 'import selenium' && command -v chromedriver && command -v promtool");
        run("page_trials.py", trial);
    }

    @Test
    void theWatchdogIsFedOnlyWhileThePipelineMovesOrWaitsProperly() throws Exception {
        run("systemd_trials.py", "watchdog");
    }

    @Test
    void onlyTheServiceWaitsForAnAbsentDevice() throws Exception {
        run("systemd_trials.py", "absent");
    }

    private static void run(String script, String... words) throws IOException, InterruptedException {
        Prerequisite.command(
                "python3-zmq, python3-pyepics, python3-paho-mqtt, mosquitto, mosquitto-clients and openssl",
                "sh",
                "-c",
                "/usr/bin/python3 -c 'import zmq, epics, paho.mqtt' && test -x /usr/sbin/mosquitto"
                        + " && command -v mosquitto_sub && command -v openssl");
        List<String> command = new ArrayList<>(List.of("/usr/bin/python3", "-B", "src/test/rigs/" + script));
        Collections.addAll(command, words);
        command.add("--");
        command.addAll(Child.program());
        try (Child trial = new Child(command)) {
            Invocation result = trial.finish();
            assertThat(result.status()).as(result.err()).isZero();
            assertThat(result.out()).endsWith("passed\n");
        }
    }
}
