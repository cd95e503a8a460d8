package ionlines.fit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import org.junit.jupiter.api.Test;

class SimplexTest {
    @Test
    void followsRosenbrocksValleyToItsEnd() {
        Simplex simplex = new Simplex(p -> 1e6 * (Math.pow(1 - p[0], 2) + 100 * Math.pow(p[1] - p[0] * p[0], 2)), 2);
        assertThat(simplex.minimum(0.25)).containsExactly(new double[] {1, 1}, within(0.01));
    }
}
