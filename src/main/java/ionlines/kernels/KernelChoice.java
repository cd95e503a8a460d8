package ionlines.kernels;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;

/** Picks the vector kernels where they will be fast, and the scalar ones elsewhere. */
public final class KernelChoice {
    public static final Kernels BEST = choose();

    private KernelChoice() {}

    private static Kernels choose() {
        if (System.getProperty("ionlines.vector", "true").equals("false")) {
            return new ScalarKernels("ionlines.vector is false");
        }
        if (ModuleLayer.boot().findModule("jdk.incubator.vector").isEmpty()) {
            return new ScalarKernels("the JVM was started without --add-modules jdk.incubator.vector");
        }
        // Only the optimising compiler turns the Vector API into vector instructions.
        if (!vmFlag("TieredStopAtLevel").equals("4") || !vmFlag("UseCompiler").equals("true")) {
            return new ScalarKernels("the optimising compiler is off");
        }
        try {
            return new VectorKernels();
        } catch (ReflectiveOperationException | LinkageError | UnsupportedOperationException e) {
            return new ScalarKernels("no vector support: " + (e.getCause() == null ? e : e.getCause()));
        }
    }

    /** Returns the value of a HotSpot flag, or an empty string where there is no such flag. */
    static String vmFlag(String name) {
        try {
            HotSpotDiagnosticMXBean vm = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
            return vm == null ? "" : vm.getVMOption(name).getValue();
        } catch (IllegalArgumentException | LinkageError e) {
            return "";
        }
    }
}
