package ionlines.device.link;

import com.fazecast.jSerialComm.SerialPort;
import com.fazecast.jSerialComm.SerialPortInvalidPortException;
import ionlines.device.DeviceException;
import ionlines.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;

/** A serial port: 8 data bits, no parity, no flow control. */
public final class SerialLink implements Link {
    private static final int READ_TIMEOUT_MS = 100;
    private static final int WRITE_TIMEOUT_MS = 1000;
    private static final int EACCES = 13;

    private final Path path;
    private final SerialPort port;
    /** jSerialComm ignores its write time-out on Linux, so writes happen where they can be abandoned. */
    private final ExecutorService writer = Executors.newSingleThreadExecutor(task -> {
        Thread thread = new Thread(task, "serial writer");
        thread.setDaemon(true);
        return thread;
    });

    public SerialLink(Path path, int baud) {
        this.path = path;
        try {
            // jSerialComm would take a missing path for the device of the same name in /dev.
            port = SerialPort.getCommPort(path.toRealPath().toString());
        } catch (IOException | SerialPortInvalidPortException e) {
            throw new DeviceException(
                    path + ": no such serial port; plug it in, or find it with ionlines device list", e);
        } catch (LinkageError e) {
            throw NativeCode.missing("serial ports", e);
        }
        port.setComPortParameters(baud, 8, SerialPort.ONE_STOP_BIT, SerialPort.NO_PARITY);
        port.setComPortTimeouts(
                SerialPort.TIMEOUT_READ_SEMI_BLOCKING | SerialPort.TIMEOUT_WRITE_BLOCKING, READ_TIMEOUT_MS, 0);
        if (!port.openPort()) {
            throw new DeviceException(path
                    + (port.getLastErrorCode() == EACCES
                            ? ": no permission; add this user to the group dialout"
                            : ": cannot be opened (error " + port.getLastErrorCode()
                                    + "); stop any other program that uses it, and check fpga.baud"));
        }
    }

    /** Describes the ports that are plugged in, one to a line. */
    public static List<String> list() {
        try {
            return Arrays.stream(SerialPort.getCommPorts())
                    .map(port -> "serial  " + port.getSystemPortPath() + "  " + Words.quoted(port.getPortDescription()))
                    .toList();
        } catch (LinkageError e) {
            throw NativeCode.missing("serial ports", e);
        }
    }

    @Override
    public String name() {
        return path.toString();
    }

    @Override
    public int read(byte[] into, int at) {
        int count = port.readBytes(into, MAX_READ_BYTES, at);
        if (count < 0) {
            throw gone();
        }
        return count;
    }

    @Override
    public void write(byte[] bytes) {
        // The wait ignores interrupts: a station that is stopping still has to tell the device.
        int written = CompletableFuture.supplyAsync(() -> port.writeBytes(bytes, bytes.length), writer)
                .completeOnTimeout(Integer.MIN_VALUE, WRITE_TIMEOUT_MS, TimeUnit.MILLISECONDS)
                .join();
        if (written == Integer.MIN_VALUE) {
            throw new DeviceException(path + ": a write is stuck; replug the adapter, and switch its flow control off");
        }
        if (written != bytes.length) {
            throw gone();
        }
    }

    private DeviceException gone() {
        return new DeviceException(path + ": the port has gone; check the cable");
    }

    @Override
    public void close() {
        writer.shutdownNow();
        port.closePort();
    }
}
