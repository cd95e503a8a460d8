package ionlines.device.fpga;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import org.junit.jupiter.api.Test;

class PacketStreamTest {
    private final ScriptedLink link = new ScriptedLink();
    private final PacketStream packets = new PacketStream(link);

    @Test
    void aLongPauseInTheMiddleOfAFrameLosesNothing() throws InterruptedException {
        byte[] frame = ScriptedLink.packet(PacketStream.COMPLEX, 0, 0, 256, 0);
        link.reads.add(Arrays.copyOf(frame, 510));
        assertThat(packets.next()).isFalse();
        Thread.sleep(150);
        assertThat(packets.next()).isFalse();
        link.reads.add(Arrays.copyOfRange(frame, 510, frame.length));
        assertThat(packets.next()).isTrue();
        assertThat(packets.words()).isEqualTo(256);
        assertThat(packets.skippedBytes()).isZero();
    }

    @Test
    void aReplyIsFoundBehindAFrameThatWasCut() {
        link.reads.add(Arrays.copyOf(ScriptedLink.packet(PacketStream.COMPLEX, 0, 0, 256, 0), 100));
        link.reads.add(ScriptedLink.packet(PacketStream.REPLY, 0, 0, 0, 0));
        assertThat(packets.next()).isFalse();
        assertThat(packets.next()).isTrue();
        assertThat(packets.type()).isEqualTo(PacketStream.REPLY);
        assertThat(packets.skippedBytes()).isEqualTo(100);
    }
}
