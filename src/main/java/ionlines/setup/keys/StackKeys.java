package ionlines.setup.keys;

import static ionlines.config.ValueType.quantity;
import static ionlines.config.ValueType.whole;

import ionlines.config.Key;
import ionlines.config.KeyGroup;
import java.util.Optional;

/** The keys that sum injections. */
public final class StackKeys {
    public static final KeyGroup GROUP = new KeyGroup("Stacks", config -> Mode.of(config) == Mode.SCHOTTKY);

    public static final Key<Long> INJECTIONS = GROUP.key(
            "stack.injections",
            whole(0, 1_000_000),
            "0",
            "`run` also sends a [stack](stacking.md) of every so many injections; 0 for none.");
    public static final Key<Optional<Long>> LENGTH = GROUP.key(
            "stack.length",
            whole(32, 1 << 22).orAuto(),
            "auto",
            "Samples per segment of a stack, after decimation. `auto`: `spectrum.length` if you set that, or else"
                    + " about 10 ms.");
    public static final Key<Optional<Double>> MAX_SHIFT = GROUP.key(
            "stack.max-shift",
            quantity("Hz", 0, 1e12).orAuto(),
            "auto",
            "How far an injection's lines may lie from their usual place; 0 sums injections without aligning them."
                    + " `auto`: 100 ppm or 64 bins, whichever is more.");
    public static final Key<Double> GAMMA = GROUP.key(
            "stack.gamma",
            quantity("", 1, 1e6),
            "",
            "The ions' Lorentz factor, for their decay at rest. Unset: each line's own, from `ring.circumference` and"
                    + " its harmonic.");

    private StackKeys() {}
}
