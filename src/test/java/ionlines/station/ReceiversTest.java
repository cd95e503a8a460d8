package ionlines.station;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import ionlines.Prerequisite;
import ionlines.device.Acquisition;
import ionlines.device.Child;
import ionlines.device.soapy.SoapySettings;
import ionlines.device.soapy.SoapyStream;
import ionlines.model.SampleBlock;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The real SoapySDR library with a made-up receiver, and the manual's recipes for other programs. */
@Tag("long")
class ReceiversTest {
    static void requireSoapy() {
        Prerequisite.command("libsoapysdr-dev and g++", "sh", "-c", "test -e /usr/include/SoapySDR && command -v g++");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"losses CF32", "losses CS16", "losses CS8", "unstamped", "retunes", "commands", "no_library"})
    void aSoapyReceiverGivesTheRightLinesAndMarksEachLoss(String trial) throws Exception {
        requireSoapy();
        Trials.run("soapy_trials.py", trial.split(" ", -1));
    }

    @ParameterizedTest
    @ValueSource(strings = {"soapy_rtlsdr", "rtl_sdr", "sdr2zmq"})
    void aRecipeWorksAsItStands(String trial) throws Exception {
        Prerequisite.command(
                "rtl-sdr, soapysdr0.8-module-rtlsdr and gcc",
                "sh",
                "-c",
                "dpkg --status rtl-sdr soapysdr0.8-module-rtlsdr && command -v gcc");
        Trials.run("radio_trials.py", trial);
    }

    @Test
    void readingASoapyReceiverAllocatesNothing() throws Exception {
        requireSoapy();
        List<String> command = new ArrayList<>(List.of("env"));
        try (Child build = new Child(List.of("/usr/bin/python3", "-B", "src/test/rigs/soapy_rig.py"))) {
            command.addAll(build.finish().out().lines().toList());
        }
        command.addAll(Child.program());
        // Without the launcher's rules, Java 25 keeps some vectors on the heap.
        command.set(command.size() - 1, "-XX:CompileCommandFile=host/compiler-rules");
        command.add(ReceiversTest.class.getName());
        try (Child reader = new Child(command)) {
            assertThat(reader.finish().out().lines()).as(reader::log).containsExactly("CF32: 0", "CS16: 0", "CS8: 0");
        }
    }

    /** Prints the bytes that fifty blocks allocate. Until the JIT has compiled them, the vector kernels box their vectors. */
    public static void main(String[] args) {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        SampleBlock block = new SampleBlock(16384);
        for (String format : List.of("CF32", "CS16", "CS8")) {
            SoapySettings settings = new SoapySettings(
                    "driver=rig,format=" + format,
                    0,
                    245e6,
                    20.48e6,
                    Optional.empty(),
                    Map.of(),
                    Optional.empty(),
                    Optional.empty(),
                    60);
            long allocated = -1;
            try (Acquisition stream = SoapyStream.connect(settings, settings.nominal(), other -> {})) {
                for (int round = 0; round < 500 && allocated != 0; round++) {
                    long before = threads.getCurrentThreadAllocatedBytes();
                    for (int blocks = 0; blocks < 50; ) {
                        blocks += stream.read(block) ? 1 : 0;
                    }
                    allocated = threads.getCurrentThreadAllocatedBytes() - before;
                }
            }
            System.out.println(format + ": " + allocated);
        }
    }
}
