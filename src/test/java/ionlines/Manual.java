package ionlines;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Takes examples out of the manual, so that tests run them as they stand. */
public final class Manual {
    private Manual() {}

    /** Returns the first block of code below a heading. */
    public static String block(String page, String heading) throws IOException {
        String text = Files.readString(Path.of("docs", page));
        return text.substring(text.indexOf("# " + heading + "\n")).split("```\\w*\n", 3)[1];
    }
}
