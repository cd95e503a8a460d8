package ionlines.device.link;

import ionlines.device.DeviceException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.IntBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import org.usb4java.DeviceHandle;
import org.usb4java.LibUsb;
import org.usb4java.Transfer;

/**
 * A device through usb4java. There is no event thread: the reader handles events whenever it runs out of transfers, and
 * the kernel fills the queued ones meanwhile. That leaves no race between a callback and closing.
 */
public final class UsbDevice implements UsbPort {
    private static final byte VENDOR_OUT = 0x40;
    private static final byte VENDOR_IN = (byte) 0xC0;
    private static final byte BULK_IN = (byte) 0x81;
    private static final byte BULK_OUT = 0x02;
    private static final int TIMEOUT_MS = 1000;
    private static final long WAIT_NS = 100_000_000;
    private static final long CANCEL_NS = 2_000_000_000L;

    /** Linux allows 16 MiB over all processes, so two stations fit. It lasts 0.2 s at 40 MB/s. */
    private static final int QUEUE_BYTES = 15 << 19;

    /** Less would not outlast a pause of the garbage collector. */
    private static final int LEAST_QUEUE_BYTES = 1 << 20;

    private static final String MORE_MEMORY =
            "raise /sys/module/usbcore/parameters/usbfs_memory_mb by 8 for each station";

    /** A transfer and its buffer, which must outlive it. */
    private record Slot(Transfer transfer, ByteBuffer bytes) {}

    private final String name;
    private final UsbBus bus = new UsbBus();
    private final DeviceHandle handle;
    private final int release;
    private final List<Slot> slots = new ArrayList<>();
    private final Deque<Slot> finished = new ArrayDeque<>();
    private final ByteBuffer scratch = ByteBuffer.allocateDirect(256);
    private final IntBuffer transferred =
            ByteBuffer.allocateDirect(4).order(ByteOrder.nativeOrder()).asIntBuffer();
    private final ByteBuffer nothing = ByteBuffer.allocate(0);
    private @Nullable Slot lent;
    private int inFlight;

    public UsbDevice(UsbId id) {
        name = "USB " + id;
        UsbBus.Opened opened;
        try {
            opened = bus.open(id);
        } catch (DeviceException e) {
            bus.close();
            throw e;
        }
        handle = opened.handle();
        release = opened.release();
        // Fails when no kernel driver holds the device, which is as good. The claim will tell.
        LibUsb.detachKernelDriver(handle, 0);
        int claimed = LibUsb.claimInterface(handle, 0);
        if (claimed != LibUsb.SUCCESS) {
            close();
            throw failure(claimed);
        }
    }

    private DeviceException failure(int error) {
        return new DeviceException(name + ": " + UsbBus.explain(error));
    }

    private int checked(int result) {
        if (result < 0) {
            throw failure(result);
        }
        return result;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public int release() {
        return release;
    }

    /** usb4java takes a buffer's capacity for its length. */
    private ByteBuffer direct(byte[] bytes) {
        return scratch.put(0, bytes).slice(0, bytes.length);
    }

    @Override
    public void command(int request, int value, int index, byte... data) {
        checked(LibUsb.controlTransfer(
                handle, VENDOR_OUT, (byte) request, (short) value, (short) index, direct(data), TIMEOUT_MS));
    }

    @Override
    public ByteBuffer query(int request, int value, int index, int length) {
        ByteBuffer answer = scratch.slice(0, length).order(ByteOrder.LITTLE_ENDIAN);
        return answer.limit(checked(LibUsb.controlTransfer(
                handle, VENDOR_IN, (byte) request, (short) value, (short) index, answer, TIMEOUT_MS)));
    }

    @Override
    public void write(byte[] bytes) {
        checked(LibUsb.bulkTransfer(handle, BULK_OUT, direct(bytes), transferred, TIMEOUT_MS));
    }

    @Override
    public void startReading(int bytesEach) {
        for (int bytes = QUEUE_BYTES; bytes >= LEAST_QUEUE_BYTES; bytes /= 2) {
            if (queue(bytes / bytesEach, bytesEach)) {
                if (bytes < QUEUE_BYTES) {
                    LoggerFactory.getLogger(UsbDevice.class)
                            .warn(
                                    "{}: other programs hold most of Linux's memory for USB, so gaps are likelier; {}.",
                                    name,
                                    MORE_MEMORY);
                }
                return;
            }
            stopReading();
        }
        throw new DeviceException(
                name + ": cannot queue transfers, as happens when other programs hold all of Linux's memory for USB; "
                        + MORE_MEMORY);
    }

    /** Returns false if the kernel has no memory for them, which this libusb reports as an error of input and output. */
    private boolean queue(int transfers, int bytesEach) {
        for (int i = 0; i < transfers; i++) {
            Slot slot = new Slot(LibUsb.allocTransfer(), ByteBuffer.allocateDirect(bytesEach));
            slots.add(slot);
            LibUsb.fillBulkTransfer(
                    slot.transfer(),
                    handle,
                    BULK_IN,
                    slot.bytes(),
                    done -> {
                        inFlight--;
                        finished.add(slot);
                    },
                    null,
                    0);
            int result = submit(slot);
            if (result == LibUsb.ERROR_IO || result == LibUsb.ERROR_NO_MEM) {
                return false;
            }
            checked(result);
        }
        return true;
    }

    private int submit(Slot slot) {
        int result = LibUsb.submitTransfer(slot.transfer());
        inFlight += result == LibUsb.SUCCESS ? 1 : 0;
        return result;
    }

    @Override
    public ByteBuffer next() {
        Slot used = lent;
        lent = null;
        if (used != null) {
            checked(submit(used));
        }
        if (finished.isEmpty()) {
            handleEvents();
        }
        Slot slot = finished.poll();
        if (slot == null) {
            return nothing;
        }
        int status = slot.transfer().status();
        if (status != LibUsb.TRANSFER_COMPLETED) {
            throw failure(status == LibUsb.TRANSFER_NO_DEVICE ? LibUsb.ERROR_NO_DEVICE : LibUsb.ERROR_IO);
        }
        lent = slot;
        return slot.bytes().clear().limit(slot.transfer().actualLength());
    }

    private void handleEvents() {
        LibUsb.handleEventsTimeout(bus.context, WAIT_NS / 1000);
    }

    @Override
    public void stopReading() {
        slots.forEach(slot -> LibUsb.cancelTransfer(slot.transfer()));
        long startNs = System.nanoTime();
        while (inFlight > 0 && System.nanoTime() - startNs < CANCEL_NS) {
            handleEvents();
        }
        // Freeing a transfer that is still in flight would crash the process; leaking it only costs memory.
        if (inFlight == 0) {
            slots.forEach(slot -> LibUsb.freeTransfer(slot.transfer()));
            slots.clear();
        }
        finished.clear();
        lent = null;
    }

    @Override
    public void close() {
        stopReading();
        LibUsb.releaseInterface(handle, 0);
        LibUsb.close(handle);
        bus.close();
    }
}
