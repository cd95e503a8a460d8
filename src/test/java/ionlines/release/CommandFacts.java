package ionlines.release;

import ionlines.cli.Invocation;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The commands with their options and arguments, as the help pages give them. */
final class CommandFacts {
    private static final Pattern COMMAND = Pattern.compile("(?m)^  ([a-z]+)(  |$)");
    /** The left column of a row of options, or of arguments. */
    private static final Pattern USAGE = Pattern.compile("(?m)^  (?:(-\\w), |    )(\\S+( \\S+)*)");

    private CommandFacts() {}

    static Set<String> all() {
        Set<String> facts = new TreeSet<>();
        describe("ionlines", facts);
        return facts;
    }

    private static void describe(String command, Set<String> facts) {
        Object[] arguments = Stream.of((command + " --help").split(" ")).skip(1).toArray();
        String[] page = Invocation.of(arguments).out().split("\nCommands:", 2);
        facts.add(command);
        USAGE.matcher(page[0]).results().forEach(row -> {
            // The name of an option's value is free to change.
            String usage = row.group(2).replaceFirst("^(--[\\w-]+=).*", "$1");
            facts.add(command + " " + usage);
            if (row.group(1) != null) {
                facts.add(command + " " + row.group(1) + " is " + usage);
            }
        });
        if (page.length > 1) {
            COMMAND.matcher(page[1]).results().forEach(row -> describe(command + " " + row.group(1), facts));
        }
    }
}
