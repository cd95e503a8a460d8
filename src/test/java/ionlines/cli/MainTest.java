package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class MainTest {
    @Test
    void aShortageIsNamedWithItsOwnRemedy() {
        assertThat(Main.explain(new OutOfMemoryError("Java heap space"))).contains("heap", "spectrum.length");
        Error threads = new OutOfMemoryError("unable to create native thread: possibly out of memory");
        assertThat(Main.explain(new IllegalStateException(threads)))
                .contains("out of threads")
                .doesNotContain("spectrum.length");
        assertThat(Main.explain(new OutOfMemoryError("Metaspace")))
                .contains("Metaspace")
                .doesNotContain("spectrum.length");
    }
}
