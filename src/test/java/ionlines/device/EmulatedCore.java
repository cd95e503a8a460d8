package ionlines.device;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.Prerequisite;
import java.io.IOException;
import java.util.List;

/** The Verilog core under Verilator; hdl-interface/bench/emulator.cpp has its signal and its commands. */
public final class EmulatedCore implements AutoCloseable {
    static final double[] TONES_HZ = {10_690_000, 10_712_345};
    static final double[] AMPLITUDES = {0.2, 0.05};

    public final String serial;
    public final String fifo;
    private final Child process;

    public EmulatedCore() throws IOException, InterruptedException {
        this("build/emulator");
    }

    /** The top level for the Olimex board, with its pads, its SRAM and its own reset. */
    static EmulatedCore onBoard() throws IOException, InterruptedException {
        Prerequisite.command("yosys", "yosys", "-V");
        return new EmulatedCore("build/board-emulator");
    }

    private EmulatedCore(String program) throws IOException, InterruptedException {
        Prerequisite.command("verilator, g++ and make", "verilator", "--version");
        try (Child make = new Child(List.of("make", "--silent", "-C", "hdl-interface", program))) {
            assertThat(make.finish().status()).as(make::log).isZero();
        }
        process = new Child(List.of("hdl-interface/" + program));
        serial = process.await("/");
        fifo = process.await("/");
    }

    public void command(String line) throws IOException, InterruptedException {
        process.send(line);
        process.await("done");
    }

    @Override
    public void close() {
        process.close();
    }
}
