package ionlines.device.link;

import ionlines.device.DeviceException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.Optional;
import org.slf4j.LoggerFactory;
import org.usb4java.Loader;

/** Points the libraries at native code that the build has unpacked, so that none has to run from a temporary folder. */
public final class NativeCode {
    private NativeCode() {}

    /** Must come before the first use of a library. */
    public static void locate() {
        String architecture = System.getProperty("os.arch");
        folder().ifPresent(folder -> {
            offer("jSerialComm.library.path", folder);
            offer("pi4j.library.path", folder.resolve("pi4j/" + (architecture.equals("arm") ? "armhf" : architecture)));
            if (offer("jna.boot.library.path", folder.resolve("com/sun/jna/linux-" + platform()))) {
                System.setProperty("jna.nounpack", "true");
            }
        });
    }

    /** usb4java 1.3.0 has no such property, so its library is loaded for it. Without the folder, it unpacks one itself. */
    static void loadUsb() {
        Optional<Path> library =
                folder().map(folder -> folder.resolve("org/usb4java/linux-" + platform() + "/libusb4java.so"));
        if (library.filter(Files::exists).isPresent()) {
            try {
                java.lang.reflect.Field loaded = Loader.class.getDeclaredField("loaded");
                loaded.setAccessible(true);
                // First, because the library's own start-up calls back into the loader.
                loaded.setBoolean(null, true);
                System.load(library.get().toString());
            } catch (ReflectiveOperationException e) {
                LoggerFactory.getLogger(NativeCode.class).debug("usb4java has changed", e);
            }
        }
    }

    private static String platform() {
        return System.getProperty("os.arch").replace("amd64", "x86-64");
    }

    private static Optional<Path> folder() {
        CodeSource jar = NativeCode.class.getProtectionDomain().getCodeSource();
        try {
            return jar == null || !System.getProperty("os.name").equals("Linux")
                    ? Optional.empty()
                    : Optional.of(Path.of(jar.getLocation().toURI()).resolveSibling("native"));
        } catch (URISyntaxException | IllegalArgumentException notAFile) {
            return Optional.empty();
        }
    }

    private static boolean offer(String property, Path folder) {
        boolean taken = System.getProperty(property) == null && Files.isDirectory(folder);
        if (taken) {
            System.setProperty(property, folder + "/");
        }
        return taken;
    }

    static DeviceException missing(String purpose, LinkageError cause) {
        return new DeviceException(
                "the native library for " + purpose + " does not load; check that libudev1 is installed, and that the"
                        + " program's own folder is not mounted noexec",
                cause);
    }
}
