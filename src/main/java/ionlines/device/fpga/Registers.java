package ionlines.device.fpga;

import ionlines.device.DeviceException;
import ionlines.device.Pause;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;

/** A board's fields by name. Sample frames that arrive during a request are dropped. */
public final class Registers {
    private static final int ATTEMPTS = 5;
    private static final long REPLY_NS = 300_000_000;
    private static final long EXPECT_NS = 1_000_000_000;
    private static final int UNKNOWN_ADDRESS = 1;

    private final PacketStream packets;
    private final RegisterMap map;
    /** Random, so that a reply still on its way to an earlier process is not taken for ours. */
    private int sequence = new SplittableRandom().nextInt(256);

    Registers(PacketStream packets, RegisterMap map) {
        this.packets = packets;
        this.map = map;
    }

    private int exchange(boolean write, Field field, int value) {
        return exchange(write, field, value, () -> false).orElseThrow();
    }

    /** Returns the register's value, or nothing as soon as a packet comes for which {@code wanted} is true. */
    OptionalInt exchange(boolean write, Field field, int value, BooleanSupplier wanted) {
        sequence = (sequence + 1) & 0xFF;
        for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
            packets.request(write, sequence, field.address(), value);
            for (long startNs = System.nanoTime(); System.nanoTime() - startNs < REPLY_NS; ) {
                if (!packets.next()) {
                    continue;
                }
                if (wanted.getAsBoolean()) {
                    return OptionalInt.empty();
                }
                if (packets.type() == PacketStream.REPLY && packets.tag() == sequence) {
                    if (packets.has(UNKNOWN_ADDRESS)) {
                        throw problem(
                                "has no register for " + field.name() + "; set fpga.register-map to this board's map");
                    }
                    return OptionalInt.of(packets.detail());
                }
            }
        }
        throw problem(
                packets.foreignVersion() == 0
                        ? "no answer to a register request; check the power, the bitstream, the wiring and fpga.baud"
                        : "speaks version " + packets.foreignVersion()
                                + " of the protocol, not 1; load the core that came with this program");
    }

    DeviceException problem(String text) {
        return new DeviceException(packets.link().name() + ": " + text);
    }

    public long read(String name) {
        Field field = map.field(name);
        return field.extract(exchange(false, field, 0));
    }

    /** Leaves the register's other fields as they are, and checks that the value has arrived. */
    public void write(String name, long value) {
        Field field = map.field(name);
        field.checkWritable(value);
        int word = exchange(false, field, 0);
        for (Field other : map.fields()) {
            if (other.address() == field.address() && other.access() == Field.Access.ACT) {
                word = other.insert(word, 0);
            }
        }
        long seen = field.extract(exchange(true, field, field.insert(word, value)));
        if (field.access() == Field.Access.RW && seen != value) {
            throw problem(name + " reads " + seen + " after " + value
                    + " was written; check fpga.register-map and the bitstream");
        }
    }

    /**
     * Starts the stream. Frames can overtake the reply, so this does not wait for it: if the request is lost, no frames
     * come, and that is noticed.
     */
    void writeWithoutWaiting(String name, long value) {
        Field field = map.field(name);
        int word = field.insert(exchange(false, field, 0), value);
        sequence = (sequence + 1) & 0xFF;
        packets.request(true, sequence, field.address(), word);
    }

    /** Checks every constant field: the identity, and the version. */
    void checkIdentity() {
        for (Field field : map.fields()) {
            long seen = field.access() == Field.Access.CONST ? read(field.name()) : field.value();
            if (seen != field.value()) {
                throw problem(String.format(
                        Locale.ROOT,
                        "%s is 0x%X, not 0x%X; load the right bitstream, or set fpga.register-map to this board's map",
                        field.name(),
                        seen,
                        field.value()));
            }
        }
    }

    void run(List<Step> steps) {
        for (Step step : steps) {
            switch (step.kind()) {
                case WRITE -> write(step.field(), step.value());
                case EXPECT -> expect(step);
                case WAIT -> Pause.millis(step.value());
            }
        }
    }

    private void expect(Step step) {
        long startNs = System.nanoTime();
        for (long seen = read(step.field()); seen != step.value(); seen = read(step.field())) {
            if (System.nanoTime() - startNs > EXPECT_NS) {
                throw problem("'" + step + "' in fpga.startup finds 0x" + Long.toHexString(seen)
                        + "; check the board and the step");
            }
        }
    }
}
