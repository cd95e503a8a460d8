package ionlines.station;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.InputStream;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class ServiceTest {
    @Test
    @Timeout(120)
    void aDeadThreadEndsARunThatWouldGoOnForever() {
        Setup setup = new Setup(Path.of("src/test/rigs/small.properties"), List.of());
        try (Service service = setup.service(InputStream.nullInputStream(), "test")) {
            assertThatThrownBy(() -> service.run(list -> {
                        throw new ArithmeticException("bug");
                    }))
                    .hasMessage("bug");
        }
    }
}
