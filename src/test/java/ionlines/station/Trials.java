package ionlines.station;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Prerequisite;
import ionlines.cli.Invocation;
import ionlines.device.Child;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Runs a script of src/test/rigs against the unmodified program. */
final class Trials {
    private Trials() {}

    static void run(String script, String... words) throws IOException, InterruptedException {
        runUnder(List.of(), script, words);
    }

    static void runUnder(List<String> wrapper, String script, String... words)
            throws IOException, InterruptedException {
        Prerequisite.command(
                "python3-zmq, python3-pyepics, python3-paho-mqtt, mosquitto, mosquitto-clients and openssl",
                "sh",
                "-c",
                "/usr/bin/python3 -c 'import zmq, epics, paho.mqtt' && test -x /usr/sbin/mosquitto"
                        + " && command -v mosquitto_sub && command -v openssl");
        List<String> command = new ArrayList<>(wrapper);
        Collections.addAll(command, "/usr/bin/python3", "-B", "src/test/rigs/" + script);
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
