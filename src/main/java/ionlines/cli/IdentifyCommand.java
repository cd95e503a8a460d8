package ionlines.cli;

import ionlines.model.LineList;
import ionlines.setup.IonPlanner;
import java.util.concurrent.Callable;
import java.util.function.UnaryOperator;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Names the ions of stored lists. */
@Command(name = "identify", description = "Add ions to stored line lists, and print them as JSON Lines.")
final class IdentifyCommand implements Callable<Integer> {
    private final Console console;

    @Mixin
    ListsArgument lists = new ListsArgument();

    @Mixin
    SettingsOptions settings = new SettingsOptions();

    IdentifyCommand(Console console) {
        this.console = console;
    }

    @Override
    public Integer call() {
        UnaryOperator<LineList> naming = settings.setup().plan(IonPlanner::requiredNaming);
        lists.read(
                console,
                stored -> console.print(
                        stored.withIons(naming.apply(stored.list()).lines())));
        return 0;
    }
}
