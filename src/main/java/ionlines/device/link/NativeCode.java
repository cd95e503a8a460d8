package ionlines.device.link;

import ionlines.device.DeviceException;

/** The libraries for USB and serial ports unpack native code, which a hardened system may not let them run. */
final class NativeCode {
    private NativeCode() {}

    static DeviceException missing(String purpose, LinkageError cause) {
        return new DeviceException(
                "the native library for " + purpose + " does not load; give JAVA_OPTS a -Djava.io.tmpdir= that is"
                        + " writable and not mounted noexec",
                cause);
    }
}
