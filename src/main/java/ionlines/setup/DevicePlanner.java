package ionlines.setup;

import ionlines.config.Configuration;
import ionlines.device.fpga.FpgaSettings;
import ionlines.setup.source.SourceType;
import ionlines.setup.source.fpga.FpgaPlanner;
import ionlines.setup.source.fpga.FpgaType;
import java.util.Optional;

/** Gives the device commands what they need of the settings. Problems go to the configuration. */
public final class DevicePlanner {
    /** A board, and the samples of its shot; zero for all that it holds. */
    public record Shot(FpgaSettings board, int length) {}

    private DevicePlanner() {}

    public static SourceType.Selftest selftest(Configuration config) {
        Optional<SourceType.Selftest> selftest = Sources.type(config).flatMap(type -> type.selftest(config));
        if (selftest.isEmpty()) {
            wrongType(config, "fpga, hackrf or soapy");
            config.throwProblems();
        }
        return selftest.orElseThrow();
    }

    public static FpgaSettings board(Configuration config) {
        return fpga(config).settings();
    }

    public static Shot shot(Configuration config) {
        FpgaPlanner planner = fpga(config);
        FpgaSettings board = planner.settings();
        return new Shot(board, planner.shotLength(board));
    }

    private static FpgaPlanner fpga(Configuration config) {
        if (Sources.type(config).filter(FpgaType.class::isInstance).isEmpty()) {
            wrongType(config, "fpga");
        }
        return new FpgaPlanner(config);
    }

    private static void wrongType(Configuration config, String allowed) {
        config.problem(Sources.TYPE, "must be " + allowed + " for this command; name the station's file with -c");
    }
}
