package ionlines.cli;

import ionlines.masses.BeamTime;
import ionlines.masses.Survey;
import ionlines.model.InputException;
import java.util.Optional;

/** Reads the lists of a beam time, for the commands that take all of them together. */
final class BeamTimeInput {
    private BeamTimeInput() {}

    static Survey survey(BeamTime beamTime, ListsArgument lists, Console console) {
        lists.read(console, stored -> {
            if (!beamTime.add(stored.list())) {
                throw new InputException(lists.file + ": over " + BeamTime.MAX_LINES + " lines; give fewer lists");
            }
        });
        Optional<Survey> survey;
        try {
            survey = beamTime.survey();
        } catch (InputException e) {
            throw new InputException(lists.file + ": " + e.getMessage(), e);
        }
        return survey.orElseThrow(() -> new InputException(lists.file + ": every list is unlocked, or "
                + beamTime.identifier().withoutScale() + "; "
                + beamTime.identifier().remedy()));
    }

    /** Says which lists were left out, and why. */
    static void report(Survey.Lists lists, Console console) {
        if (lists.passedOver() > 0) {
            console.err()
                    .println("Lists passed over, as unlocked or with too few lines to be placed: " + lists.passedOver()
                            + ".");
        }
        if (lists.repeated() > 0) {
            console.err()
                    .println((lists.ionByIon()
                                    ? "Stacks left out, since their frames are here and show single ions: "
                                    : "Frames left out, since a stack holds their samples: ")
                            + lists.repeated() + ".");
        }
    }
}
