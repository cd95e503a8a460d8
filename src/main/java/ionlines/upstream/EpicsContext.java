package ionlines.upstream;

import com.cosylab.epics.caj.cas.BeaconEmitter;
import com.cosylab.epics.caj.cas.CAJServerContext;
import com.cosylab.epics.caj.cas.CASResponseHandler;
import com.cosylab.epics.caj.impl.BroadcastTransport;
import com.cosylab.epics.caj.impl.CAConstants;
import com.cosylab.epics.caj.impl.CATransportRegistry;
import com.cosylab.epics.caj.impl.reactor.Reactor;
import com.cosylab.epics.caj.util.Timer;
import gov.aps.jca.CAException;
import gov.aps.jca.cas.Server;
import ionlines.health.Workers;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardProtocolFamily;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A Channel Access server on one address. The library's own start-up listens and broadcasts on every interface. */
final class EpicsContext extends CAJServerContext {
    private static final Logger LOG = LoggerFactory.getLogger(EpicsContext.class);
    private static final int MAX_CLIENTS = 64;

    private final InetSocketAddress address;
    private final ServerSocketChannel listener;

    EpicsContext(InetSocketAddress address) throws IOException {
        this.address = address;
        logger = EpicsLog.LIBRARY;
        listener = ServerSocketChannel.open(StandardProtocolFamily.INET);
    }

    void start(Server variables, Workers workers) throws IOException {
        server = variables;
        timer = new Timer();
        transportRegistry = new CATransportRegistry();
        reactor = new Reactor();
        answerSearches(listen());
        workers.start("epics", () -> {
            boolean open = true;
            while (open) {
                open = reactor.process();
            }
        });
        beaconEmitter = new BeaconEmitter(broadcastTransport, this, beaconPeriod);
        // Each beacon schedules the next.
        beaconEmitter.timeout(0);
    }

    /** Returns the address at which to answer searches. */
    private InetSocketAddress listen() throws IOException {
        InetSocketAddress searches = address;
        try {
            listener.bind(address);
        } catch (BindException taken) {
            listener.bind(new InetSocketAddress(address.getAddress(), 0));
            int own = listener.socket().getLocalPort();
            if (address.getAddress().isAnyLocalAddress()) {
                // Servers on one host share the search port, and each names its own TCP port in its replies.
                LOG.warn(
                        "epics.bind: another server has port {}. Broadcasts find both, but a client that names this machine in EPICS_CA_ADDR_LIST finds only this one; give each its own port.",
                        address.getPort());
            } else {
                // One address hears no broadcasts, so sharing it would take every search from the other server.
                searches = new InetSocketAddress(address.getAddress(), own);
                LOG.warn(
                        "epics.bind: another server has port {}, so this one is at {}:{} for this run; give each its own port.",
                        address.getPort(),
                        address.getHostString(),
                        own);
            }
        }
        setTcpServerPort(listener.socket().getLocalPort());
        listener.configureBlocking(false);
        reactor.register(listener, SelectionKey.OP_ACCEPT, key -> accept());
        return searches;
    }

    private void answerSearches(InetSocketAddress searches) throws IOException {
        DatagramChannel channel = DatagramChannel.open(StandardProtocolFamily.INET);
        broadcastTransport = new BroadcastTransport(
                this, new CASResponseHandler(this), channel, searches, CAConstants.CAS_MINOR_PROTOCOL_REVISION);
        channel.setOption(StandardSocketOptions.SO_REUSEADDR, true)
                .setOption(StandardSocketOptions.SO_BROADCAST, true)
                .bind(searches)
                .configureBlocking(false);
        setUdpServerPort(searches.getPort());
        if (address.getAddress().isLoopbackAddress()) {
            broadcastTransport.setBroadcastAddresses(
                    new InetSocketAddress[] {new InetSocketAddress(address.getAddress(), beaconPort)});
        }
        reactor.register(channel, SelectionKey.OP_READ, broadcastTransport);
    }

    private void accept() {
        try {
            SocketChannel client = listener.accept();
            if (client != null && transportRegistry.numberOfActiveTransports() >= MAX_CLIENTS) {
                client.close();
            } else if (client != null) {
                client.setOption(StandardSocketOptions.TCP_NODELAY, true)
                        .setOption(StandardSocketOptions.SO_KEEPALIVE, true)
                        .configureBlocking(false);
                reactor.register(client, SelectionKey.OP_READ, new EpicsCircuit(this, client));
            }
        } catch (IOException e) {
            getLogger().fine(() -> "A client left while connecting: " + e);
        }
    }

    @Override
    public InetAddress getServerInetAddress() {
        return address.getAddress();
    }

    void stop() {
        try (listener) {
            destroy();
        } catch (CAException | IOException e) {
            getLogger().fine(() -> "Closing failed: " + e);
        }
    }
}
