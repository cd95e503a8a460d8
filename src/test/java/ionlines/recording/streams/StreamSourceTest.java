package ionlines.recording.streams;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.cli.Invocation;
import ionlines.dsp.ArrivalClock.Messages;
import ionlines.model.SampleBlock;
import ionlines.model.SampleSource;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recorded;
import ionlines.recording.SampleFormat;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.OptionalDouble;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.zeromq.SocketType;
import org.zeromq.ZContext;
import org.zeromq.ZMQ;

@Timeout(60)
class StreamSourceTest {
    private static final ReadSettings REAL_FLOATS =
            ReadSettings.headerless(SampleFormat.parse("rf32_le"), OptionalDouble.of(1000), 0, 0);

    private record Sample(long index, float value) {}

    private final BlockingQueue<Sample> samples = new LinkedBlockingQueue<>();
    private SampleSource source;
    private Thread reader;
    private RuntimeException failure;

    @TempDir
    Path dir;

    private void read(Feed feed) {
        source = new StreamSource("test", feed, REAL_FLOATS, true);
        reader = new Thread(() -> {
            SampleBlock block = new SampleBlock(64);
            try {
                while (source.read(block)) {
                    for (int i = 0; i < block.length(); i++) {
                        samples.add(new Sample(block.firstIndex() + i, block.re()[i]));
                    }
                }
            } catch (InterruptedException stopped) {
                samples.clear();
            } catch (RuntimeException e) {
                failure = e;
            }
        });
        reader.start();
    }

    @AfterEach
    void stop() throws InterruptedException {
        if (reader != null) {
            reader.interrupt();
            reader.join(20_000);
            assertThat(reader.isAlive()).isFalse();
            source.close();
            assertThat(failure).isNull();
        }
    }

    /** Takes samples of these values, which must follow each other, and returns the index of the first. */
    private long take(float... values) throws InterruptedException {
        Sample first = samples.take();
        for (int i = 0; i < values.length; i++) {
            assertThat(i == 0 ? first : samples.take()).isEqualTo(new Sample(first.index() + i, values[i]));
        }
        return first.index();
    }

    private void awaitAbsence() throws InterruptedException {
        while (!source.state().away()) {
            Thread.sleep(5);
        }
    }

    private static byte[] floats(double... values) {
        return Recorded.encode("rf32", values);
    }

    /** Returns once the source has subscribed, since a publisher drops what it sends before that. */
    private ZMQ.Socket publisher(ZContext context, Messages messages) {
        ZMQ.Socket socket = context.createSocket(SocketType.XPUB);
        socket.bind("tcp://127.0.0.1:*");
        read(new ZmqFeed(new ZmqFeed.Settings(socket.getLastEndpoint(), 4, 1000, messages, 3600, true)));
        socket.recv();
        return socket;
    }

    @Test
    void aBadMessageAndARestartedPublisherAreGaps() throws Exception {
        String address;
        long lastIndex;
        try (ZContext context = new ZContext()) {
            ZMQ.Socket socket = publisher(context, Messages.CONTINUOUS);
            address = socket.getLastEndpoint();
            socket.send(floats(1, 2));
            socket.sendMore("topic");
            socket.send(floats(3));
            assertThat(take(1, 2, 3)).isZero();
            socket.send(new byte[7]);
            socket.send(floats(4));
            lastIndex = take(4);
            assertThat(lastIndex).isGreaterThan(3);
        }
        awaitAbsence();
        try (ZContext context = new ZContext()) {
            ZMQ.Socket socket = context.createSocket(SocketType.XPUB);
            socket.bind(address);
            socket.recv();
            socket.send(floats(5, 6));
            assertThat(take(5, 6)).isGreaterThan(lastIndex + 1);
            assertThat(source.state().away()).isFalse();
        }
    }

    @Test
    void separateMessagesDoNotAdjoin() throws Exception {
        try (ZContext context = new ZContext()) {
            ZMQ.Socket socket = publisher(context, Messages.SEPARATE);
            socket.send(floats(1, 2));
            socket.send(floats(3, 4));
            assertThat(take(1, 2)).isZero();
            assertThat(take(3, 4)).isGreaterThan(2);
        }
    }

    private static byte[] counted(long count, String tag, double... values) {
        byte[] tagBytes = HexFormat.of().parseHex(tag);
        return ByteBuffer.allocate(19 + tagBytes.length + 4 * values.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .put(HexFormat.of().parseHex("f05f01"))
                .putLong(count)
                .putLong(tag.isEmpty() ? 0 : 1)
                .put(tagBytes)
                .put(floats(values))
                .array();
    }

    @Test
    void gnuRadiosCountGivesTheExactLoss() throws Exception {
        // At sample 0, the key "t" with a tuple of a whole number and a fraction, from no block.
        String time =
                "0000000000000000" + "02000174" + "0c00000002" + "0b0000000000000007" + "043fe0000000000000" + "01";
        try (ZContext context = new ZContext()) {
            ZMQ.Socket socket = publisher(context, Messages.AUTO);
            socket.send(counted(500, time, 1, 2));
            socket.send(counted(502, "", 3));
            socket.send(counted(600, "", 4));
            assertThat(take(1, 2, 3)).isZero();
            assertThat(take(4)).isEqualTo(100);
        }
    }

    private Path makePipe() throws Exception {
        assertThat(new ProcessBuilder("mkfifo", dir.resolve("pipe").toString())
                        .start()
                        .waitFor())
                .isZero();
        return dir.resolve("pipe");
    }

    @Test
    void aPipeGoesOnWithItsNextWriterEvenIfItIsMadeAnew() throws Exception {
        Path pipe = makePipe();
        read(new NamedPipeFeed(pipe, true, 0));
        Files.write(pipe, Arrays.copyOf(floats(1, 2, 9), 11));
        assertThat(take(1, 2)).isZero();
        awaitAbsence();
        Files.write(pipe, floats(3, 4));
        assertThat(take(3, 4)).isEqualTo(3);
        awaitAbsence();
        Files.delete(pipe);
        Files.write(makePipe(), floats(5));
        assertThat(take(5)).isEqualTo(6);
    }

    @Test
    void keysThatCannotWorkAreNamed() throws Exception {
        Path zmq = Files.writeString(dir.resolve("zmq.properties"), "source.type = zmq\n");
        Invocation.of("check", zmq).assertRefused("source.address", "source.format", "source.sample-rate");
        Invocation.of("check", zmq, "-ssource.address=tcp://*:5555").assertRefused("tcp://127.0.0.1:5555");
        Invocation.of("analyze", "-", "-ssource.reopen=true").assertRefused("source.reopen", "named pipe");
    }
}
