package ionlines.device.soapy;

import com.sun.jna.Callback;
import com.sun.jna.Library;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.DoubleByReference;
import com.sun.jna.ptr.NativeLongByReference;
import com.sun.jna.ptr.PointerByReference;
import org.jspecify.annotations.Nullable;

/**
 * What the program calls of SoapySDR's C API, release 0.8. The prefix SoapySDRDevice_ is left out.
 * A size_t is as wide as a long.
 */
interface SoapyApi extends Library {
    /** The direction of a receiver's channels. */
    int RX = 1;

    /** Takes the messages of the library and its drivers, on any thread. */
    interface LogHandler extends Callback {
        void invoke(int level, String message);
    }

    String SoapySDR_getABIVersion();

    String SoapySDR_getLibVersion();

    void SoapySDR_registerLogHandler(LogHandler handler);

    @Nullable
    Pointer SoapySDR_listModules(NativeLongByReference length);

    Pointer SoapySDR_loadModule(String path);

    void SoapySDR_free(Pointer memory);

    void SoapySDRStrings_clear(PointerByReference strings, NativeLong length);

    Pointer SoapySDRKwargs_toString(Pointer arguments);

    void SoapySDRKwargsList_clear(Pointer list, NativeLong length);

    @Nullable
    Pointer enumerateStrArgs(String arguments, NativeLongByReference length);

    int lastStatus();

    String lastError();

    @Nullable
    Pointer makeStrArgs(String arguments);

    int unmake(Pointer device);

    @Nullable
    Pointer getDriverKey(Pointer device);

    @Nullable
    Pointer getHardwareKey(Pointer device);

    NativeLong getNumChannels(Pointer device, int direction);

    @Nullable
    Pointer listClockSources(Pointer device, NativeLongByReference length);

    int setClockSource(Pointer device, String source);

    @Nullable
    Pointer listAntennas(Pointer device, int direction, NativeLong channel, NativeLongByReference length);

    int setAntenna(Pointer device, int direction, NativeLong channel, String name);

    byte hasGainMode(Pointer device, int direction, NativeLong channel);

    int setGainMode(Pointer device, int direction, NativeLong channel, boolean automatic);

    @Nullable
    Pointer listGains(Pointer device, int direction, NativeLong channel, NativeLongByReference length);

    int setGain(Pointer device, int direction, NativeLong channel, double decibels);

    int setGainElement(Pointer device, int direction, NativeLong channel, String name, double decibels);

    double getGain(Pointer device, int direction, NativeLong channel);

    int setSampleRate(Pointer device, int direction, NativeLong channel, double hertz);

    double getSampleRate(Pointer device, int direction, NativeLong channel);

    int setFrequency(Pointer device, int direction, NativeLong channel, double hertz, @Nullable Pointer arguments);

    double getFrequency(Pointer device, int direction, NativeLong channel);

    int setBandwidth(Pointer device, int direction, NativeLong channel, double hertz);

    double getBandwidth(Pointer device, int direction, NativeLong channel);

    @Nullable
    Pointer getStreamFormats(Pointer device, int direction, NativeLong channel, NativeLongByReference length);

    @Nullable
    Pointer getNativeStreamFormat(Pointer device, int direction, NativeLong channel, DoubleByReference fullScale);

    @Nullable
    Pointer setupStream(
            Pointer device,
            int direction,
            String format,
            NativeLongByReference channels,
            NativeLong count,
            @Nullable Pointer arguments);

    int activateStream(Pointer device, @Nullable Pointer stream, int flags, long timeNs, NativeLong samples);

    int deactivateStream(Pointer device, @Nullable Pointer stream, int flags, long timeNs);

    int closeStream(Pointer device, @Nullable Pointer stream);
}
