package ionlines.device.soapy;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.NativeLongByReference;
import com.sun.jna.ptr.PointerByReference;
import ionlines.device.DeviceException;
import ionlines.text.Throttle;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Loads SoapySDR when it is first needed, and carries its texts over. */
public final class SoapyLibrary {
    private static final Logger LOG = LoggerFactory.getLogger(SoapyLibrary.class);

    /** The plain name is there only with the development files, but also finds later releases. */
    private static final List<String> NAMES = List.of("libSoapySDR.so.0.8", "SoapySDR");

    /** The files of the drivers that search by sending packets. */
    private static final String NETWORK_MODULES = "(?i).*/lib(remote|uhd|pluto|rfspace|netsdr|iris|afedri)[^/]*";

    private static final int WARNING_LEVEL = 4;

    /** A struct of a size and two pointers. */
    private static final int KWARGS_WORDS = 3;

    private static final Throttle WARNINGS = new Throttle();

    /** Held here, since the library's pointer to it would not keep it alive. */
    private static final SoapyApi.LogHandler LOG_HANDLER = SoapyLibrary::log;

    private static @Nullable SoapyApi loaded;

    private SoapyLibrary() {}

    /** The one call that is made for each block. It is mapped directly, and so allocates nothing. */
    static final class Direct {
        private Direct() {}

        static native int readStream(
                Pointer device,
                @Nullable Pointer stream,
                Pointer buffers,
                NativeLong samples,
                Pointer flags,
                Pointer timeNs,
                NativeLong timeoutUs);
    }

    static synchronized SoapyApi api() {
        Map<String, FunctionMapper> options =
                Map.of(Library.OPTION_FUNCTION_MAPPER, (library, method) -> symbol(method.getName()));
        for (int i = 0; i < NAMES.size() && loaded == null; i++) {
            try {
                SoapyApi api = Native.load(NAMES.get(i), SoapyApi.class, options);
                // Before 0.8, setupStream took other arguments.
                if (!api.SoapySDR_getABIVersion().matches("0\\.[0-7](\\D.*)?")) {
                    Native.register(Direct.class, NativeLibrary.getInstance(NAMES.get(i), options));
                    api.SoapySDR_registerLogHandler(LOG_HANDLER);
                    loaded = api;
                }
            } catch (LinkageError e) {
                LOG.debug("{} does not load", NAMES.get(i), e);
            }
        }
        if (loaded == null) {
            throw new DeviceException("SoapySDR 0.8 or later is not installed; install the package libsoapysdr0.8, and"
                    + " your receiver's driver, such as soapysdr0.8-module-rtlsdr");
        }
        return loaded;
    }

    private static String symbol(String method) {
        return method.startsWith("SoapySDR") ? method : "SoapySDRDevice_" + method;
    }

    /** Left alone, the library would print in colours, and a letter for each overflow. */
    private static void log(int level, String message) {
        synchronized (WARNINGS) {
            if (level <= WARNING_LEVEL && WARNINGS.allows()) {
                LOG.warn("SoapySDR says: {}", message);
            } else {
                LOG.debug("SoapySDR says: {}", message);
            }
        }
    }

    /** Takes over a text that the library has allocated. */
    static String text(@Nullable Pointer text) {
        if (text == null) {
            return "";
        }
        String copy = text.getString(0);
        api().SoapySDR_free(text);
        return copy;
    }

    /** Takes over a list of texts. */
    static List<String> texts(Function<NativeLongByReference, @Nullable Pointer> call) {
        NativeLongByReference length = new NativeLongByReference(new NativeLong(0));
        Pointer texts = call.apply(length);
        if (texts == null) {
            return List.of();
        }
        List<String> copy = List.of(texts.getStringArray(0, length.getValue().intValue()));
        api().SoapySDRStrings_clear(new PointerByReference(texts), length.getValue());
        return copy;
    }

    /**
     * Returns a line for each receiver, which ends in what soapy.device would be. Without the library there are none.
     *
     * @param network whether to use the drivers that look for devices on the network
     */
    public static List<String> list(boolean network) {
        SoapyApi api;
        try {
            api = api();
        } catch (DeviceException absent) {
            return List.of();
        }
        boolean any = false;
        // Once a module has been loaded by name, the library loads no others by itself.
        for (String module : texts(api::SoapySDR_listModules)) {
            if (network || !module.matches(NETWORK_MODULES)) {
                text(api.SoapySDR_loadModule(module));
                any = true;
            } else {
                LOG.info("{} would search the network; add --network to use it.", module);
            }
        }
        NativeLongByReference length = new NativeLongByReference(new NativeLong(0));
        Pointer found = any ? api.enumerateStrArgs("", length) : null;
        List<String> lines = new ArrayList<>();
        if (found != null) {
            for (long i = 0; i < length.getValue().longValue(); i++) {
                lines.add("soapy   "
                        + text(api.SoapySDRKwargs_toString(found.share(i * KWARGS_WORDS * Native.POINTER_SIZE))));
            }
            api.SoapySDRKwargsList_clear(found, length.getValue());
        }
        return lines;
    }
}
