package ionlines.cli;

import ionlines.journal.Entry;
import ionlines.journal.JournalReader;
import ionlines.model.InputException;
import ionlines.text.Words;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Reads a journal. */
@Command(name = "journal", description = "Read stored line lists.")
final class JournalCommand {
    private JournalCommand() {}

    static picocli.CommandLine create(Console console) {
        return new picocli.CommandLine(new JournalCommand()).addSubcommand(new Export(console));
    }

    /** Prints a range of it. */
    @Command(name = "export", description = "Print stored lists as JSON Lines. A station may be running meanwhile.")
    static final class Export implements Callable<Integer> {
        private static final Logger LOG = LoggerFactory.getLogger(Export.class);

        private final Console console;

        @Parameters(paramLabel = "DIR", description = "The station's journal.directory.")
        Path directory = Path.of("");

        @Option(names = "--from-seq", paramLabel = "N", description = "The first list's number.")
        long fromSeq;

        @Option(names = "--to-seq", paramLabel = "N", description = "The last list's number.")
        long toSeq = Long.MAX_VALUE;

        @Option(
                names = "--from-time",
                paramLabel = "TIME",
                description = "Lists from this time on: 2026-12-20T10:00:00Z.")
        @Nullable
        String fromTime;

        @Option(names = "--to-time", paramLabel = "TIME", description = "Lists before this time. Without a zone, UTC.")
        @Nullable
        String toTime;

        @Option(names = "--runs", description = "Print the version and settings of the runs that made those lists.")
        boolean runs;

        Export(Console console) {
            this.console = console;
        }

        @Override
        public Integer call() {
            Instant from = fromTime == null ? Instant.MIN : time("--from-time", fromTime);
            Instant to = toTime == null ? Instant.MAX : time("--to-time", toTime);
            if (fromSeq > toSeq || from.isAfter(to)) {
                throw new InputException("the range ends before it begins; swap --from and --to");
            }
            try (JournalReader reader = new JournalReader(directory, fromSeq, message -> LOG.warn("{}.", message))) {
                if (!Files.isDirectory(directory) || !JournalReader.isJournal(directory)) {
                    throw new InputException(directory + ": not a journal; give a station's journal.directory");
                }
                export(reader, from, to);
            } catch (IOException e) {
                throw InputException.of(directory, "read the journal", e);
            }
            return 0;
        }

        private void export(JournalReader reader, Instant from, Instant to) throws IOException {
            String run = "";
            String printedRun = "";
            // Times may run backwards between runs, so only a number can end the search early.
            for (Entry entry = reader.next(); entry != null; entry = reader.next()) {
                if (entry.seq() > toSeq) {
                    return;
                }
                String json = new String(entry.json(), StandardCharsets.UTF_8);
                boolean wanted = entry.seq() >= fromSeq
                        && !entry.time().isBefore(from)
                        && entry.time().isBefore(to);
                if (entry.kind() == Entry.Kind.RUN) {
                    run = json;
                } else if (wanted && !runs) {
                    console.print(json + "\n");
                } else if (wanted && !run.equals(printedRun)) {
                    console.print("{\"first_seq\":" + entry.seq() + "," + run.substring(1) + "\n");
                    printedRun = run;
                }
            }
            reader.reportTail();
        }

        private static Instant time(String option, String text) {
            try {
                if (text.length() <= "2026-12-20".length()) {
                    return LocalDate.parse(text).atStartOfDay().toInstant(ZoneOffset.UTC);
                }
                String iso = text.replace(' ', 'T');
                return iso.matches(".*T.*[Z+-].*")
                        ? OffsetDateTime.parse(iso).toInstant()
                        : LocalDateTime.parse(iso).toInstant(ZoneOffset.UTC);
            } catch (DateTimeParseException e) {
                throw new InputException(
                        option + ": " + Words.quoted(text) + " is not a time; write it as 2026-12-20T10:00:00Z", e);
            }
        }
    }
}
