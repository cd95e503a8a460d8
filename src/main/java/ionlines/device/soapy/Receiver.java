package ionlines.device.soapy;

import static ionlines.device.soapy.SoapyApi.RX;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Pointer;
import com.sun.jna.ptr.DoubleByReference;
import com.sun.jna.ptr.NativeLongByReference;
import ionlines.device.DeviceException;
import ionlines.device.soapy.SoapySettings.Span;
import ionlines.text.Words;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One channel of an open SoapySDR device. Each method throws DeviceException with the driver's own reason. */
final class Receiver implements AutoCloseable {
    private static final Map<String, Integer> BITS = Map.of("CF32", 32, "CS16", 16, "CS8", 8);
    private static final int HAS_TIME = 4;

    /** The samples of a stream: floats if they have 32 bits, and else integers that reach {@code fullScale}. */
    record Format(String name, int bits, double fullScale) {}

    private final SoapyApi api = SoapyLibrary.api();
    private final SoapySettings settings;
    private final NativeLong channel;
    private final Pointer device;
    private final Memory buffers = new Memory(Native.POINTER_SIZE);
    private final Memory flags = new Memory(Integer.BYTES);
    private final Memory timeNs = new Memory(Long.BYTES);
    private final NativeLong wanted = new NativeLong();
    private final NativeLong timeoutUs = new NativeLong(100_000);

    /** A driver with one stream may call it null. */
    private @Nullable Pointer stream;

    private boolean prepared;
    private boolean active;

    Receiver(SoapySettings settings) {
        this.settings = settings;
        channel = new NativeLong(settings.channel());
        Pointer made = api.makeStrArgs(settings.device());
        if (made == null) {
            throw problem("cannot be opened (" + api.lastError() + "); see whether ionlines device list shows it, and"
                    + " that its driver is installed, such as soapysdr0.8-module-rtlsdr");
        }
        device = made;
    }

    DeviceException problem(String what) {
        return new DeviceException("soapy.device " + Words.quoted(settings.device()) + " " + what);
    }

    private void check(int status, String key) {
        if (status != 0) {
            throw problem("refuses " + key + " (" + api.lastError() + "); change that key");
        }
    }

    /** Drivers pass over a name that they do not know. */
    private String offered(String name, List<String> names, String key) {
        if (!names.contains(name)) {
            throw problem("does not know " + Words.quoted(name) + " in " + key + "; "
                    + (names.isEmpty() ? "remove that key" : "write one of " + String.join(", ", names)));
        }
        return name;
    }

    String driver() {
        return SoapyLibrary.text(api.getDriverKey(device));
    }

    String identity() {
        return SoapyLibrary.text(api.getHardwareKey(device));
    }

    /** Sets it up, and returns what it has made of that. The clock comes first, since all tuning is derived from it. */
    Span tune() {
        long channels = api.getNumChannels(device, RX).longValue();
        // A driver need not say.
        if (settings.channel() >= Math.max(1, channels)) {
            throw problem("has " + channels + " channel(s), counted from 0; lower source.channel");
        }
        settings.clockSource().ifPresent(name -> {
            String key = "soapy.clock-source";
            check(
                    api.setClockSource(
                            device, offered(name, SoapyLibrary.texts(n -> api.listClockSources(device, n)), key)),
                    key);
        });
        check(api.setSampleRate(device, RX, channel, settings.rateHz()), "source.sample-rate");
        check(api.setFrequency(device, RX, channel, settings.centerHz(), null), "source.center-frequency");
        settings.bandwidthHz()
                .ifPresent(hertz -> check(api.setBandwidth(device, RX, channel, hertz), "source.bandwidth"));
        settings.antenna().ifPresent(name -> {
            List<String> names = SoapyLibrary.texts(n -> api.listAntennas(device, RX, channel, n));
            check(api.setAntenna(device, RX, channel, offered(name, names, "soapy.antenna")), "soapy.antenna");
        });
        setGains();
        Span span = settings.span(
                api.getFrequency(device, RX, channel),
                api.getSampleRate(device, RX, channel),
                api.getBandwidth(device, RX, channel));
        if (!(Math.abs(span.centerHz() - settings.centerHz()) < span.rateHz() / 2)) {
            throw problem("has gone to " + span.centerHz() + " Hz at " + span.rateHz()
                    + " S/s; choose a source.center-frequency and a source.sample-rate in its range");
        }
        return span;
    }

    /** Automatic gain would spoil powers and lifetimes. */
    private void setGains() {
        if (api.hasGainMode(device, RX, channel) != 0 && api.setGainMode(device, RX, channel, false) != 0) {
            throw problem("does not let automatic gain be switched off (" + api.lastError() + "); update its driver");
        }
        List<String> stages = SoapyLibrary.texts(n -> api.listGains(device, RX, channel, n));
        settings.gainsDb()
                .forEach((stage, decibels) -> check(
                        stage.equals(SoapySettings.OVERALL)
                                ? api.setGain(device, RX, channel, decibels)
                                : api.setGainElement(
                                        device, RX, channel, offered(stage, stages, "soapy.gain"), decibels),
                        "soapy.gain"));
    }

    double gainDb() {
        return api.getGain(device, RX, channel);
    }

    /** Prepares a stream in the device's own format or, if that is a rare one, in floats. */
    Format prepare() {
        DoubleByReference fullScale = new DoubleByReference(0);
        String own = SoapyLibrary.text(api.getNativeStreamFormat(device, RX, channel, fullScale));
        List<String> formats = SoapyLibrary.texts(n -> api.getStreamFormats(device, RX, channel, n));
        // A driver that names no format of its own is given CS16 by the library, whether it has that or not.
        String name = BITS.containsKey(own) && (formats.isEmpty() || formats.contains(own)) && fullScale.getValue() > 1
                ? own
                : "CF32";
        stream = api.setupStream(device, RX, name, new NativeLongByReference(channel), new NativeLong(1), null);
        if (stream == null && api.lastStatus() != 0) {
            throw problem("gives no stream of " + name + " (" + api.lastError() + "); stop other programs that use it");
        }
        prepared = true;
        int bits = Objects.requireNonNull(BITS.get(name));
        return new Format(name, bits, bits == Float.SIZE ? 1 : fullScale.getValue());
    }

    void start() {
        if (api.activateStream(device, stream, 0, 0, new NativeLong(0)) != 0) {
            throw problem("does not start its stream; replug it, or try another source.sample-rate");
        }
        active = true;
    }

    /** Reads up to so many samples to an address, and returns their number or one of the library's negative codes. */
    int read(long address, int samples) {
        if (Native.POINTER_SIZE == Long.BYTES) {
            buffers.setLong(0, address);
        } else {
            buffers.setInt(0, (int) address);
        }
        if (wanted.intValue() != samples) {
            wanted.setValue(samples);
        }
        flags.setInt(0, 0);
        return SoapyLibrary.Direct.readStream(device, stream, buffers, wanted, flags, timeNs, timeoutUs);
    }

    /** Tells whether the samples of the last read came with the time of their first. */
    boolean stamped() {
        return (flags.getInt(0) & HAS_TIME) != 0;
    }

    long stampNs() {
        return timeNs.getLong(0);
    }

    @Override
    public void close() {
        if (active) {
            api.deactivateStream(device, stream, 0, 0);
        }
        if (prepared) {
            api.closeStream(device, stream);
        }
        api.unmake(device);
    }
}
