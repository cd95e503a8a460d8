package ionlines.kernels;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;

/**
 * Calls the kernels of src/main/vector, which are loaded by name so that the rest runs without their module.
 *
 * <p>The JIT cannot see through a method handle in an instance field, which keeps it from inlining kernels into their
 * callers. When several land in one method, it gives up inlining half way, and the vectors become heap objects: a third
 * of the speed, and gigabytes of garbage.
 */
final class VectorKernels implements Kernels {
    private static final int LEAST_BITS = 128;

    private final int bits = (int) method("Lanes", "bits").invoke(null);
    private final MethodHandle unpack = handle("VectorSamples", "unpack");
    private final MethodHandle countReaching = handle("VectorSamples", "countReaching");
    private final MethodHandle copy = handle("VectorFilters", "copy");
    private final MethodHandle mix = handle("VectorFilters", "mix");
    private final MethodHandle mixReal = handle("VectorFilters", "mixReal");
    private final MethodHandle halfBand = handle("VectorFilters", "halfBand");
    private final MethodHandle dot = handle("VectorFilters", "dot");
    private final MethodHandle addFiltered = handle("VectorFilters", "addFiltered");
    private final MethodHandle peakAndEnergy = handle("VectorSamples", "peakAndEnergy");
    private final MethodHandle radix4 = handle("VectorTransforms", "radix4");
    private final MethodHandle radix2 = handle("VectorTransforms", "radix2");
    private final MethodHandle transpose = handle("VectorTransforms", "transpose");
    private final MethodHandle addPower = handle("VectorTransforms", "addPower");
    private final MethodHandle products = handle("VectorMatrices", "products");

    VectorKernels() throws ReflectiveOperationException {
        if (bits < LEAST_BITS) {
            throw new UnsupportedOperationException("vectors are narrower than " + LEAST_BITS + " bits");
        }
    }

    private static Method method(String type, String name) throws ReflectiveOperationException {
        for (Method method : Class.forName("ionlines.kernels." + type).getDeclaredMethods()) {
            if (method.getName().equals(name)) {
                return method;
            }
        }
        throw new NoSuchMethodException(name);
    }

    private static MethodHandle handle(String type, String name) throws ReflectiveOperationException {
        return MethodHandles.lookup().unreflect(method(type, name));
    }

    private static RuntimeException unchecked(Throwable failure) {
        if (failure instanceof Error error) {
            throw error;
        }
        return failure instanceof RuntimeException runtime ? runtime : new IllegalStateException(failure);
    }

    @Override
    public String description() {
        return "vector (" + bits + "-bit)";
    }

    @Override
    public float unpack(float[] words, int count, Field field, float[] out, int at) {
        try {
            return (float) unpack.invokeExact(words, count, field, out, at);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public int countReaching(float[] re, float[] im, int from, int count, float level) {
        try {
            return (int) countReaching.invokeExact(re, im, from, count, level);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void copy(float[] values, int count, Outlet out) {
        try {
            copy.invokeExact(values, count, out);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void mix(float[] re, float[] im, int from, int count, Phasors phasors, Outlet outRe, Outlet outIm) {
        try {
            mix.invokeExact(re, im, from, count, phasors, outRe, outIm);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void mixReal(float[] values, int from, int count, Phasors phasors, Outlet outRe, Outlet outIm) {
        try {
            mixReal.invokeExact(values, from, count, phasors, outRe, outIm);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void halfBand(float[] even, float[] odd, float[] taps, int count, Outlet scratch, Outlet out) {
        try {
            halfBand.invokeExact(even, odd, taps, count, scratch, out);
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

    @Override
    public void addFiltered(float[] in, int from, float[] taps, float[] sums, int at, int count) {
        try {
            addFiltered.invokeExact(in, from, taps, sums, at, count);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void peakAndEnergy(float[] re, float[] im, int from, int count, float[] out, int at) {
        try {
            peakAndEnergy.invokeExact(re, im, from, count, out, at);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void radix4(Planes in, int length, int run, float[] twiddles, Planes out) {
        try {
            radix4.invokeExact(in, length, run, twiddles, out);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void radix2(Planes in, int length, Phasors table, Planes out) {
        try {
            radix2.invokeExact(in, length, table, out);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }

    @Override
    public void transpose(float[] values, int from, int rows, float[] out, int to) {
        try {
            transpose.invokeExact(values, from, rows, out, to);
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
    public void products(
            double[] upper, double[] lower, double[] b0, double[] b1, double[] b2, double[] b3, double[] out) {
        try {
            products.invokeExact(upper, lower, b0, b1, b2, b3, out);
        } catch (Throwable e) {
            throw unchecked(e);
        }
    }
}
