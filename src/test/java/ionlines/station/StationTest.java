package ionlines.station;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ionlines.setup.Setup;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class StationTest {
    @Test
    @Timeout(120)
    void aDeadThreadEndsARunThatWouldGoOnForever() {
        Setup setup = new Setup(Path.of("src/test/rigs/small.properties"), List.of());
        try (Station station = setup.station(InputStream.nullInputStream(), "test")) {
            assertThatThrownBy(() -> station.run(list -> {
                        throw new ArithmeticException("bug");
                    }))
                    .hasMessage("bug");
        }
    }
}
