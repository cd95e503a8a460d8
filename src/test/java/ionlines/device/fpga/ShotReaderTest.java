package ionlines.device.fpga;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ShotReaderTest {
    @Test
    void aShotThatComesWhileTheIdleBoardIsAskedIsWhole() throws InterruptedException {
        ScriptedLink link = new ScriptedLink();
        FpgaSettings settings = new FpgaSettings(
                () -> link, Optional.empty(), false, RegisterMap.builtIn(), List.of(), 60e6, 0, 1, 0, 0, 0, true, 1, 1);
        try (ShotReader reader = new ShotReader(settings, 1024)) {
            link.overtaking.add(ScriptedLink.packet(PacketStream.SHOT, 0, 1, 256, 0));
            link.overtaking.add(ScriptedLink.packet(PacketStream.SHOT, PacketStream.LAST, 1, 256, 512));
            Thread.sleep(1100);
            assertThat(Stream.generate(reader::next).limit(5).flatMap(Optional::stream))
                    .singleElement()
                    .matches(ShotReader.Shot::whole);
        }
    }
}
