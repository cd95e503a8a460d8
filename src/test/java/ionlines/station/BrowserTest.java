package ionlines.station;

import ionlines.Prerequisite;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Runs the trials in src/test/rigs in which Chromium meets the status page and the report. */
@Tag("long")
class BrowserTest {
    @BeforeEach
    void requireChromium() {
        Prerequisite.command(
                "chromium, chromium-driver, python3-selenium, python3-numpy and prometheus",
                "sh",
                "-c",
                "/usr/bin/python3 -c 'import selenium, numpy' && command -v chromedriver && command -v promtool");
    }

    @ParameterizedTest
    @ValueSource(strings = {"routes", "page", "tools"})
    void theStatusPageServesBrowsersAndPrometheus(String trial) throws Exception {
        Trials.run("page_trials.py", trial);
    }

    /** Trials that are named together share a browser. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "first_list burst restart stop",
                "stacks history broker",
                "journal phone",
                "candidates single_ions"
            })
    void theStatusPageKeepsUpWithItsStation(String trials) throws Exception {
        Trials.run("live_trials.py", trials.split(" ", -1));
    }

    @Test
    void theStatusPageShowsADeviceThatLosesItsLockOrReconnects() throws Exception {
        Prerequisite.command(
                "umockdev, gir1.2-umockdev-1.0 and python3-gi",
                "umockdev-wrapper",
                "/usr/bin/python3",
                "-c",
                "import gi");
        Trials.run("live_trials.py", "device");
    }

    @ParameterizedTest
    @ValueSource(strings = {"files stack single_ions", "candidates no_calibration trap comb"})
    void aReportLeadsToWhatIsClicked(String trials) throws Exception {
        Trials.run("report_trials.py", trials.split(" ", -1));
    }
}
