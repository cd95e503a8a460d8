package ionlines.cli;

import com.sun.jna.NativeLibrary;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Catches SIGHUP. Java's only way is sun.misc.Signal, which is called by name because javac warns of every use. */
final class HangUp {
    private static final int SIGHUP = 1;

    private static final AtomicReference<@Nullable Runnable> ACTION = new AtomicReference<>();

    private HangUp() {}

    /** From now on, the signal runs {@code wanted} on a thread of its own, and does not end the process. */
    static void handle(Runnable wanted) {
        if (ACTION.getAndSet(wanted) == null) {
            install(() -> Objects.requireNonNull(ACTION.get()).run());
        }
    }

    private static void install(Runnable action) {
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
                // The launcher has it ignored until now, as nohup does, and Java leaves an ignored SIGHUP alone. Any
                // harmless function will do in between, whereas the default would end the process.
                NativeLibrary c = NativeLibrary.getProcess();
                c.getFunction("signal").invokePointer(new Object[] {SIGHUP, c.getFunction("getpid")});
                handle.invoke(null, signal, handler);
            }
        } catch (ReflectiveOperationException | LinkageError e) {
            LoggerFactory.getLogger(HangUp.class)
                    .warn(
                            "This Java does not pass on SIGHUP, so the station cannot be reloaded; take -Xrs out of JAVA_OPTS, or reinstall the package.");
        }
    }
}
