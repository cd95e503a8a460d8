package ionlines.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.regex.Pattern;

/** One run of the command line, in this process. */
public record Invocation(int status, String out, String err) {
    public static Invocation of(Object... args) {
        return withInput(new byte[0], args);
    }

    public static Invocation withInput(byte[] input, Object... args) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        PrintStream original = System.err;
        PrintStream captured = new PrintStream(err, true, StandardCharsets.UTF_8);
        System.setErr(captured);
        try {
            int status = Main.execute(
                    new Console(new ByteArrayInputStream(input), out, captured, false),
                    Arrays.stream(args).map(Object::toString).toArray(String[]::new));
            return new Invocation(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
        } finally {
            System.setErr(original);
        }
    }

    /** Returns every value of a numeric field in the JSON output, having checked that the run succeeded. */
    public double[] numbers(String field) {
        assertThat(status).as(err).isZero();
        return numbers(out, field);
    }

    public static double[] numbers(String json, String field) {
        return Pattern.compile("\"" + field + "\" ?: ?([-+.0-9eE]+)")
                .matcher(json)
                .results()
                .mapToDouble(match -> Double.parseDouble(match.group(1)))
                .toArray();
    }

    public void assertRefused(String... messages) {
        assertThat(status).as(err).isEqualTo(2);
        assertThat(err).contains(messages).doesNotContain("\tat ", "Exception");
    }
}
