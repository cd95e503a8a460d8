package ionlines.output;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.text.Words;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class DecimalsTest {
    @Test
    void wholeNumbersRoundAsExactDecimalsDo() {
        SplittableRandom random = new SplittableRandom(1);
        // Ties, powers of ten and carries, among arbitrary digits.
        String[] edges = {"0", "1", "1.005", "2.5", "9.995", "9.9996", "9.999999999999999", "1.0000000000000002"};
        for (int i = 0; i < 20_000; i++) {
            String digits = i % 2 == 0 ? edges[random.nextInt(edges.length)] : "" + random.nextDouble(1, 10);
            double value = Double.parseDouble((i % 3 == 0 ? "-" : "") + digits + "e" + random.nextInt(-45, 22));
            BigDecimal exact = BigDecimal.valueOf(value);
            int exponent = exact.precision() - exact.scale() - 1;
            int places = random.nextInt(-1, 18);
            assertThat(Decimals.exponent(value)).as("%s", value).isEqualTo(exponent);
            assertThat(Decimals.significant(value, 3)).isEqualTo(Words.number(value, 3));
            assertThat(Decimals.rounded(value, places - exponent))
                    .isEqualTo(Words.decimal(exact.setScale(places - exponent, RoundingMode.HALF_EVEN)));
        }
    }
}
