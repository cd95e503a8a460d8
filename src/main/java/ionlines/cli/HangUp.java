package ionlines.cli;

import com.sun.jna.NativeLibrary;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import org.slf4j.LoggerFactory;

/** Catches SIGHUP. Java's only way is sun.misc.Signal, which is called by name because javac warns of every use. */
final class HangUp {
    private static final int SIGHUP = 1;

    private HangUp() {}

    /** From now on, the signal runs {@code action} on a thread of its own, and does not end the process. */
    static void handle(Runnable action) {
        try {
            Class<?> signals = Class.forName("sun.misc.Signal");
            Class<?> handlers = Class.forName("sun.misc.SignalHandler");
            MethodHandle run = MethodHandles.publicLookup()
                    .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                    .bindTo(action);
            Object handler =
                    MethodHandleProxies.asInterfaceInstance(handlers, MethodHandles.dropArguments(run, 0, signals));
            Object signal = signals.getConstructor(String.class).newInstance("HUP");
            Method handle = signals.getMethod("handle", signals, handlers);
            if (handlers.getField("SIG_IGN").get(null).equals(handle.invoke(null, signal, handler))) {
                // Under nohup. Java leaves an ignored SIGHUP alone, so the C library must restore the default first.
                NativeLibrary.getProcess().getFunction("signal").invokePointer(new Object[] {SIGHUP, null});
                handle.invoke(null, signal, handler);
            }
        } catch (ReflectiveOperationException | LinkageError e) {
            LoggerFactory.getLogger(HangUp.class)
                    .warn(
                            "This Java does not pass on SIGHUP, so the station cannot be reloaded; is -Xrs in JAVA_OPTS?");
        }
    }
}
