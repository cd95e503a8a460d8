package ionlines.station;

import ionlines.Prerequisite;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("long")
@Tag("realtime")
class TroubledDevicesTest {
    @Test
    void eachDeviceShowsEachTroubleAsTheManualSaysAndRecovers() throws Exception {
        Prerequisite.command(
                "verilator, g++, make, umockdev, gir1.2-umockdev-1.0, python3-gi and python3-numpy",
                "sh",
                "-c",
                "make --silent -C hdl-interface build/emulator && umockdev-wrapper /usr/bin/python3 -c 'import gi, numpy'");
        Trials.run("health_trials.py", "FPGA", "HackRF");
        Trials.run("health_trials.py", "rare_triggers");
    }
}
