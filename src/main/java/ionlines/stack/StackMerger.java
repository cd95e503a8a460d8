package ionlines.stack;

import ionlines.model.InputException;
import ionlines.retrieval.PeriodogramLines;
import ionlines.text.Words;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Adds parts one by one, and refuses those that are missing, repeated or unlike. Not thread-safe. */
public final class StackMerger {
    private static final Logger LOG = LoggerFactory.getLogger(StackMerger.class);

    /** A message names no more missing parts than this. */
    private static final int MAX_NAMED = 10;

    /** A part that has been added, with its fingerprints in order. */
    private record Added(String name, StackPart.Share share, Optional<Origin> origin, long[] fingerprints) {
        /** Of a part of an earlier release, only the names of the files are known. */
        boolean sharesListWith(Added other) {
            return share.count() > 1
                    && share.count() == other.share.count()
                    && share.listId() == other.share.listId()
                    && (origin.isEmpty()
                            || other.origin.isEmpty()
                            || origin.get().samplesId() == other.origin.get().samplesId());
        }

        boolean hasSamplesOf(Added other) {
            return origin.isPresent()
                    && origin.get().samplesId() != 0
                    && other.origin
                            .filter(its -> its.samplesId() == origin.get().samplesId())
                            .isPresent();
        }

        Optional<String> differingKey(Added other) {
            return origin.flatMap(own -> other.origin.flatMap(own::differingKey));
        }
    }

    private final Function<StackGrid, StackSettings> settings;
    private final List<Added> added = new ArrayList<>();
    private final Set<String> toldKeys = new HashSet<>();
    private @Nullable Stack sum;

    public StackMerger(Function<StackGrid, StackSettings> settings) {
        this.settings = settings;
    }

    /** Takes over the part's stack. */
    public void add(String name, StackPart part) {
        Stack stack = part.stack();
        Added next = new Added(
                name,
                part.share(),
                part.origin(),
                Arrays.stream(stack.fingerprints).sorted().toArray());
        added.forEach(earlier -> compareSettings(next, earlier));
        added.forEach(earlier -> refuseRepeat(next, earlier));
        added.add(next);
        if (sum == null) {
            sum = stack;
            return;
        }
        if (!sum.grid.matches(stack.grid)) {
            throw new InputException(name + ": has " + describe(stack.grid) + ", but "
                    + added.get(0).name() + " has " + describe(sum.grid)
                    + "; make all parts from like recordings, with the same settings and stack.length");
        }
        // Beside injections with lines, those of a part that found none to align on are empty ones.
        if (stack.aligned() && (!sum.aligned() || sum.injections() == 0)) {
            sum = sum.asEmpty();
            sum.referenceId = stack.referenceId;
        } else if (sum.aligned() && !stack.aligned()) {
            stack = stack.asEmpty();
        }
        boolean alike = stack.injections() == 0 || stack.referenceId == sum.referenceId;
        sum.add(stack, alike ? 0 : offsetCells(name, sum, stack));
    }

    private static String describe(StackGrid grid) {
        return grid.bins() + " bins of " + Words.number(grid.binHz(), 6) + " Hz from " + Words.number(grid.firstHz())
                + " Hz";
    }

    /** Other recordings may well need other settings, such as a recorder's own delay. */
    private void compareSettings(Added part, Added earlier) {
        part.differingKey(earlier).ifPresent(key -> {
            String difference = part.name() + ": was made with another " + key + " than " + earlier.name();
            if (part.hasSamplesOf(earlier)) {
                throw new InputException(difference + ", from the same files; make all parts with the same settings");
            }
            if (toldKeys.add(key)) {
                LOG.warn("{}. If its recordings do not need that, make it again.", difference);
            }
        });
    }

    private static void refuseRepeat(Added part, Added earlier) {
        StackPart.Share share = part.share();
        boolean sameList = part.sharesListWith(earlier);
        if (sameList && share.number() == earlier.share().number()) {
            throw new InputException(part.name() + ": is part " + share.number() + " of " + share.count()
                    + ", and so is " + earlier.name() + "; name each part once");
        }
        // Shares of one list may hold like files, just as a single pass may.
        long shared = sameList
                ? 0
                : Arrays.stream(part.fingerprints())
                        .filter(print -> Arrays.binarySearch(earlier.fingerprints(), print) >= 0)
                        .count();
        if (shared > 0) {
            throw new InputException(part.name() + ": repeats " + shared + " of the injections of " + earlier.name()
                    + "; name each part once, and make parts from different files");
        }
    }

    /** Parts that were made apart have each aligned on injections of their own. */
    private double offsetCells(String name, Stack known, Stack other) {
        StackGrid grid = known.grid;
        StackSettings chosen = settings.apply(grid);
        PeriodogramLines found = new StackLines()
                .find(
                        Stack.onBins(known.mean()),
                        known.times.total(),
                        chosen.search(grid, chosen.falseAlarms(), List.of()),
                        chosen.floors(grid));
        boolean[] none = new boolean[grid.cells()];
        Template.Match match = new Template(grid, Template.excess(found, none), 0, chosen.maxShiftCells(grid))
                .match(
                        Contrast.of(
                                other.mean(), other.times.total(), found.floor().level(), none),
                        ShiftPrior.FLAT);
        if (!match.found()) {
            throw new InputException(name + ": its lines cannot be aligned on those of "
                    + added.get(0).name() + "; merge parts of one setting of the ring, or raise stack.max-shift");
        }
        return match.shiftCells();
    }

    /** Returns how the first part that tells was made. Their sum has no list of files. */
    public Optional<Origin> origin() {
        return added.stream()
                .flatMap(part -> part.origin().stream())
                .findFirst()
                .map(first -> added.size() == 1 ? first : new Origin(0, first.settings()));
    }

    /** Names a part that may have been taken for one of the missing. */
    private String stranger(Added part) {
        return added.stream()
                .filter(other -> other.share().count() == part.share().count() && !part.sharesListWith(other))
                .findFirst()
                .map(other -> ". " + other.name() + " was made from other recordings")
                .orElse("");
    }

    /** Returns the sum of one part or more. */
    public Stack sum() {
        return Objects.requireNonNull(sum);
    }

    /** Throws unless all the shares of each list of files have been added. */
    public void refuseMissing() {
        for (Added part : added) {
            Set<Integer> present = added.stream()
                    .filter(other -> other.equals(part) || part.sharesListWith(other))
                    .map(other -> other.share().number())
                    .collect(Collectors.toSet());
            int absent = part.share().count() - present.size();
            if (absent > 0) {
                String numbers = IntStream.rangeClosed(1, part.share().count())
                        .filter(number -> !present.contains(number))
                        .limit(MAX_NAMED)
                        .mapToObj(String::valueOf)
                        .collect(Collectors.joining(", ", "", absent > MAX_NAMED ? ", ..." : ""));
                throw new InputException(part.name() + ": is part "
                        + part.share().number() + " of "
                        + part.share().count() + (absent == 1 ? ", but part " : ", but parts ") + numbers
                        + (absent == 1 ? " is" : " are") + " missing; make what is missing from the same list of files"
                        + " with --part, and name all parts" + stranger(part));
            }
        }
    }
}
