package ionlines.dsp;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.util.Arrays;

/**
 * Keeps the JIT from inlining kernels into their callers. When several land in one method, it gives up inlining half
 * way, and the vectors become heap objects: a third of the speed, and gigabytes of garbage. Whether that happens
 * depends on the order of compilation. It cannot see through a method handle in an instance field.
 */
final class OutOfLineKernels implements Kernels {
    private final String description;
    private final MethodHandle unpack16;
    private final MethodHandle unpack32;
    private final MethodHandle peakAndEnergy;
    private final MethodHandle mix;
    private final MethodHandle split;
    private final MethodHandle halfBand;
    private final MethodHandle dot;
    private final MethodHandle radix4;
    private final MethodHandle radix2;
    private final MethodHandle addPower;

    OutOfLineKernels(Kernels kernels) throws IllegalAccessException {
        description = kernels.description();
        unpack16 = handle(kernels, "unpack16");
        unpack32 = handle(kernels, "unpack32");
        peakAndEnergy = handle(kernels, "peakAndEnergy");
        mix = handle(kernels, "mix");
        split = handle(kernels, "split");
        halfBand = handle(kernels, "halfBand");
        dot = handle(kernels, "dot");
        radix4 = handle(kernels, "radix4");
        radix2 = handle(kernels, "radix2");
        addPower = handle(kernels, "addPower");
    }

    private static MethodHandle handle(Kernels kernels, String name) throws IllegalAccessException {
        return MethodHandles.lookup()
                .unreflect(Arrays.stream(kernels.getClass().getMethods())
                        .filter(method -> method.getName().equals(name))
                        .findAny()
                        .orElseThrow())
                .bindTo(kernels);
    }

    private static RuntimeException unchecked(Throwable failure) {
        if (failure instanceof Error error) {
            throw error;
        }
        return failure instanceof RuntimeException runtime ? runtime : new IllegalStateException(failure);
    }

    @Override
    public String description() {
        return description;
    }

    @Override
    public int unpack16(int[] words, int count, float scale, float[] re, float[] im) {
        try {
            return (int) unpack16.invokeExact(words, count, scale, re, im);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public float unpack32(int[] words, int count, boolean floats, float scale, float[] re, float[] im) {
        try {
            return (float) unpack32.invokeExact(words, count, floats, scale, re, im);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void peakAndEnergy(float[] re, float[] im, int count, float[] out, int at) {
        try {
            peakAndEnergy.invokeExact(re, im, count, out, at);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void mix(float[] re, float[] im, int from, int count, Phasors phasors, float[] outRe, float[] outIm) {
        try {
            mix.invokeExact(re, im, from, count, phasors, outRe, outIm);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void split(float[] in, int from, int pairs, float[] even, float[] odd, int to) {
        try {
            split.invokeExact(in, from, pairs, even, odd, to);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void halfBand(float[] even, float[] odd, float[] taps, int count, float[] out) {
        try {
            halfBand.invokeExact(even, odd, taps, count, out);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void radix4(
            float[] re, float[] im, int length, int run, float[] twiddles, float[] outRe, float[] outIm, int to) {
        try {
            radix4.invokeExact(re, im, length, run, twiddles, outRe, outIm, to);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void radix2(float[] values, int length) {
        try {
            radix2.invokeExact(values, length);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void addPower(float[] re, float[] im, int from, int count, float[] weights, float[] sum) {
        try {
            addPower.invokeExact(re, im, from, count, weights, sum);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public float dot(float[] in, int from, float[] taps) {
        try {
            return (float) dot.invokeExact(in, from, taps);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }
}
