package ionlines.stack;

import ionlines.analysis.Failures;
import ionlines.linalg.Matrices;
import ionlines.model.Flag;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Judges injections, aligns them, and adds them to a stack. Until enough have shown lines, those without any are summed
 * as they are, for it may turn out that only the sum has lines. Not thread-safe.
 */
public final class Stacker {
    private static final Logger LOG = LoggerFactory.getLogger(Stacker.class);

    /** If fewer than this share of the injections show lines, they may owe them to chance, and all are summed as they are. */
    private static final double MIN_PILOT_SHARE = 0.1;
    /** With less than this many times the evidence that it needs, an injection might as well have been passed over. */
    private static final double FAINT_EVIDENCE = 2;

    private final StackGrid grid;
    private final Pilots pilots;
    private final boolean aligning;
    private Stack stack;
    private @Nullable Reference reference;
    private boolean failed;

    public Stacker(StackGrid grid, StackSettings settings) {
        this.grid = grid;
        pilots = new Pilots(grid, settings);
        aligning = settings.maxShiftCells(grid) > 0;
        stack = new Stack(grid);
    }

    public StackGrid grid() {
        return grid;
    }

    /** If the numerics fail on an injection, part of it may have been summed. So the whole stack is flagged. */
    public void add(Injection injection) {
        contained(() -> judge(injection));
    }

    private void contained(Runnable work) {
        try {
            work.run();
        } catch (RuntimeException e) {
            if (!failed) {
                LOG.error(
                        "An injection could not be summed, so its stack is flagged failed: {}.", Failures.describe(e));
            }
            failed = true;
            // One of them may be the cause, and would then spoil every later try.
            pilots.release();
        }
    }

    private void judge(Injection injection) {
        if (injection.damaged()) {
            reject(Rejection.DAMAGED);
        } else if (injection.slices.isEmpty() || !(Matrices.max(injection.mean()) > 0)) {
            reject(Rejection.EMPTY);
        } else if (reference != null) {
            align(injection, reference);
        } else if (!aligning || !pilots.offer(injection)) {
            stack.add(injection, 0, pilots.excluded());
        } else if (pilots.size() == Pilots.count(grid)) {
            settle(pilots.reference());
        }
    }

    public void reject(Rejection reason) {
        stack.reject(reason, 1);
    }

    private void settle(Optional<Reference> made) {
        if (made.isPresent()) {
            reference = made.get();
            stack = stack.asEmpty();
            stack.referenceId = reference.id();
        }
        for (Injection injection : pilots.release()) {
            if (made.isPresent()) {
                align(injection, made.get());
            } else {
                stack.add(injection, 0, pilots.excluded());
            }
        }
    }

    private void align(Injection injection, Reference known) {
        if (Reference.isDisturbed(injection, known.levels())) {
            reject(Rejection.DISTURBED);
            return;
        }
        Template.Match match = known.match(injection);
        if (match.found()) {
            known.cover(injection);
            stack.add(injection, match.shiftCells(), known.hidden());
            stack.faint += match.evidence() < FAINT_EVIDENCE ? 1 : 0;
        } else {
            reject(match.hasLines() ? Rejection.AMBIGUOUS : Rejection.EMPTY);
        }
    }

    /** Tells whether further injections could still change how they are aligned. */
    public boolean learning() {
        return aligning && reference == null;
    }

    /** Hands over the stack, and begins another that is aligned on the same lines. */
    public Stack take() {
        if (pilots.size() > 0) {
            boolean usual = pilots.size() >= MIN_PILOT_SHARE * (pilots.size() + stack.injections());
            contained(() -> settle(usual ? pilots.reference() : Optional.empty()));
        }
        Stack full = stack;
        Flag.FAILED.addIf(failed, full.flags);
        failed = false;
        stack = new Stack(grid);
        stack.referenceId = full.referenceId;
        return full;
    }
}
