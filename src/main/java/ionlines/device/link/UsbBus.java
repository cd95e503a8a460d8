package ionlines.device.link;

import ionlines.device.DeviceException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.usb4java.Context;
import org.usb4java.Device;
import org.usb4java.DeviceDescriptor;
import org.usb4java.DeviceHandle;
import org.usb4java.DeviceList;
import org.usb4java.LibUsb;

/** A libusb context and the devices that it sees. Each connection has its own, so that a replug starts clean. */
public final class UsbBus implements AutoCloseable {
    private static final Map<UsbId, String> KNOWN =
            Map.of(UsbId.FT232H, "FT232H", UsbId.FT2232H, "FT2232H", UsbId.HACKRF, "HackRF One");

    /** An open device, and its release number. */
    record Opened(DeviceHandle handle, int release) {}

    final Context context;
    private final DeviceList devices;
    private final boolean present;

    UsbBus() {
        try {
            NativeCode.loadUsb();
            context = new Context();
            devices = new DeviceList();
            // A machine without USB fails here, and then simply has no devices.
            present = LibUsb.init(context) == LibUsb.SUCCESS;
        } catch (LinkageError e) {
            throw NativeCode.missing("USB", e);
        }
        if (present) {
            LibUsb.getDeviceList(context, devices);
        }
    }

    /** Describes the supported devices that are plugged in, one to a line. */
    public static List<String> list() {
        List<String> lines = new ArrayList<>();
        try (UsbBus bus = new UsbBus()) {
            for (Device device : bus.all()) {
                UsbId id = id(device);
                if (KNOWN.containsKey(id)) {
                    DeviceHandle handle = new DeviceHandle();
                    int result = LibUsb.open(device, handle);
                    String serial = result == LibUsb.SUCCESS ? serial(device, handle) : "";
                    lines.add("usb     " + new UsbId(id.vendor(), id.product(), serial) + "  " + KNOWN.get(id)
                            + (result == LibUsb.SUCCESS ? "" : "  " + explain(result)));
                    if (result == LibUsb.SUCCESS) {
                        LibUsb.close(handle);
                    }
                }
            }
        }
        return lines;
    }

    private Iterable<Device> all() {
        return present && devices.getPointer() != 0 ? devices : List.of();
    }

    private static DeviceDescriptor descriptor(Device device) {
        DeviceDescriptor descriptor = new DeviceDescriptor();
        LibUsb.getDeviceDescriptor(device, descriptor);
        return descriptor;
    }

    private static UsbId id(Device device) {
        DeviceDescriptor descriptor = descriptor(device);
        return new UsbId(descriptor.idVendor() & 0xFFFF, descriptor.idProduct() & 0xFFFF, "");
    }

    private static String serial(Device device, DeviceHandle handle) {
        String text = LibUsb.getStringDescriptor(handle, descriptor(device).iSerialNumber());
        return text == null ? "" : text.replaceAll("[^\\w-]", "");
    }

    /** Opens the one device that fits. With two, a guess could drive someone else's board. */
    Opened open(UsbId wanted) {
        List<Opened> matches = new ArrayList<>();
        String problem = "not found; plug it in, or find it with ionlines device list";
        for (Device device : all()) {
            if (id(device).equals(new UsbId(wanted.vendor(), wanted.product(), ""))) {
                DeviceHandle handle = new DeviceHandle();
                int result = LibUsb.open(device, handle);
                if (result != LibUsb.SUCCESS) {
                    problem = explain(result);
                } else if (wanted.serial().isEmpty() || serial(device, handle).endsWith(wanted.serial())) {
                    matches.add(new Opened(handle, descriptor(device).bcdDevice() & 0xFFFF));
                } else {
                    LibUsb.close(handle);
                }
            }
        }
        if (matches.size() == 1) {
            return matches.get(0);
        }
        matches.forEach(match -> LibUsb.close(match.handle()));
        throw new DeviceException("USB " + wanted + ": "
                + (matches.isEmpty() ? problem : "several fit; add the serial number that ionlines device list shows"));
    }

    static String explain(int error) {
        return switch (error) {
            case LibUsb.ERROR_ACCESS ->
                "no permission; install 60-ionlines.rules in /etc/udev/rules.d, join the group plugdev, and replug";
            case LibUsb.ERROR_BUSY -> "in use; stop the other program";
            case LibUsb.ERROR_NO_DEVICE -> "unplugged; check the cable";
            case LibUsb.ERROR_TIMEOUT -> "no answer; replug it";
            case LibUsb.ERROR_PIPE -> "refused a request; check that it is the right device, with current firmware";
            default -> LibUsb.errorName(error) + "; check the cable and the power supply";
        };
    }

    @Override
    public void close() {
        if (present) {
            if (devices.getPointer() != 0) {
                LibUsb.freeDeviceList(devices, true);
            }
            LibUsb.exit(context);
        }
    }
}
