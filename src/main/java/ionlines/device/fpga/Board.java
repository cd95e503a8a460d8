package ionlines.device.fpga;

import ionlines.device.DeviceException;
import java.util.Map;
import java.util.OptionalInt;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open connection to a board whose identity has been checked. */
public final class Board implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Board.class);

    private final FpgaSettings settings;
    private final PacketStream registerPackets;
    private final Registers registers;
    private PacketStream samplePackets;
    private boolean started;
    private int tag;

    /** Changes nothing on the board. */
    public Board(FpgaSettings settings) {
        this.settings = settings;
        registerPackets = new PacketStream(settings.registerLink().get());
        samplePackets = registerPackets;
        registers = new Registers(registerPackets, settings.map());
        closingOnFailure(registers::checkIdentity);
    }

    /** Runs a step of setting up, which must not leave links open if it fails. */
    void closingOnFailure(Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    public Registers registers() {
        return registers;
    }

    /** Stops whatever an earlier process left running, checks that the settings fit, and runs the start-up sequence. */
    void prepare() {
        registers.write("run", 0);
        long clockHz = readOr("clock", Math.round(settings.clockHz()));
        // The setting may refine the nominal clock by a calibration.
        if (Math.abs(clockHz / settings.clockHz() - 1) > 1e-3) {
            throw registers.problem("its ADC clock is " + clockHz + " Hz; set fpga.clock to that");
        }
        if (settings.channel() >= channels()) {
            throw registers.problem("has " + channels() + " channel(s), counted from 0; lower source.channel");
        }
        registers.run(settings.startup());
        settings.sampleLink().ifPresent(opener -> samplePackets = new PacketStream(opener.get()));
    }

    int channels() {
        return (int) readOr("channels", 1);
    }

    private long readOr(String name, long fallback) {
        return settings.map().has(name) ? registers.read(name) : fallback;
    }

    /** Starts a run with the configured fields, or with {@code changes} to them. A board may lack those that are zero. */
    void start(Map<String, Long> changes) {
        registers.write("run", 0);
        Map<String, Long> fields = settings.fields();
        fields.putAll(changes);
        tag = (int) (registers.read("tag") + 1 & settings.map().field("tag").max());
        fields.put("tag", (long) tag);
        fields.forEach((name, value) -> {
            if (value != 0 || settings.map().has(name)) {
                registers.write(name, value);
            }
        });
        started = true;
        registers.writeWithoutWaiting("run", 1);
    }

    PacketStream packets() {
        return samplePackets;
    }

    /** Moves to the next frame of this run and of the given type. Returns false if none has come yet. */
    boolean nextFrame(int type) {
        while (samplePackets.next()) {
            if (atFrame(type)) {
                return true;
            }
        }
        return false;
    }

    private boolean atFrame(int type) {
        return samplePackets.type() == type && samplePackets.tag() == tag && samplePackets.words() > 0;
    }

    /** Checks that the board still runs. Returns true if a frame of the given type overtook the reply, and is current. */
    boolean ping(int type) {
        Field run = settings.map().field("run");
        OptionalInt word =
                registers.exchange(false, run, 0, () -> samplePackets.equals(registerPackets) && atFrame(type));
        if (word.isPresent() && run.extract(word.getAsInt()) != 1) {
            throw registers.problem("has stopped by itself; check the board's reset and power");
        }
        return word.isEmpty();
    }

    @Override
    public void close() {
        try {
            if (started) {
                registers.write("run", 0);
            }
        } catch (DeviceException e) {
            LOG.debug("could not stop the board", e);
        } finally {
            if (!samplePackets.equals(registerPackets)) {
                samplePackets.link().close();
            }
            registerPackets.link().close();
        }
    }
}
