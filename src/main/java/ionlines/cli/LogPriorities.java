package ionlines.cli;

import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;

/** Puts its priority before each line of the log, in the form that systemd's journal reads and takes off. */
final class LogPriorities extends OutputStream {
    private static final Map<String, String> BY_START =
            Map.of("ionlines: ", "<3>", "ERROR ", "<3>", "WARN ", "<4>", "INFO ", "<6>", "DEBUG ", "<7>");

    private final OutputStream out;
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();

    /** The further lines of a message have that of its first. */
    private String priority = "";

    private LogPriorities(OutputStream out) {
        this.out = out;
    }

    /** Takes over standard error, if that goes to the journal. */
    static void install() {
        if (goesToJournal()) {
            OutputStream marked = new LogPriorities(new FileOutputStream(FileDescriptor.err));
            System.setErr(new PrintStream(marked, true, StandardCharsets.UTF_8));
        }
    }

    /** A terminal that systemd has started hands the variable down too, so the stream that it names must be ours. */
    private static boolean goesToJournal() {
        String named = System.getenv("JOURNAL_STREAM");
        try {
            Path own = Path.of("/proc/self/fd/2");
            return named != null
                    && named.equals(Files.getAttribute(own, "unix:dev") + ":" + Files.getAttribute(own, "unix:ino"));
        } catch (IOException closed) {
            return false;
        }
    }

    @Override
    public void write(int next) throws IOException {
        line.write(next);
        if (next == '\n') {
            String text = line.toString(StandardCharsets.UTF_8);
            line.reset();
            BY_START.forEach((start, own) -> priority = text.startsWith(start) ? own : priority);
            out.write((priority + text).getBytes(StandardCharsets.UTF_8));
        }
    }
}
