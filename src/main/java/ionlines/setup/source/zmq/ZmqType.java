package ionlines.setup.source.zmq;

import ionlines.config.Configuration;
import ionlines.config.Effect;
import ionlines.config.Key;
import ionlines.config.KeyGroup;
import ionlines.config.ValueType;
import ionlines.dsp.ArrivalClock;
import ionlines.pipeline.Pipeline;
import ionlines.pipeline.Pipelines;
import ionlines.recording.ReadSettings;
import ionlines.recording.streams.ZmqFeed;
import ionlines.setup.keys.SourceKeys;
import ionlines.setup.source.Input;
import ionlines.setup.source.Inputs;
import ionlines.setup.source.SourceType;
import java.io.InputStream;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Raw samples from a ZeroMQ publisher. */
public final class ZmqType implements SourceType {
    private static final KeyGroup GROUP = new KeyGroup("Samples from ZeroMQ", Effect.RESTART);
    private static final Key<String> ADDRESS = GROUP.key(
            "source.address",
            ValueType.matching(
                    "an address such as tcp://127.0.0.1:5555",
                    "tcp://([\\w.-]+|\\[[\\p{XDigit}:]+]):([1-9]\\d{0,3}|[1-5]\\d{4}|6[0-4]\\d{3}|65[0-4]\\d\\d|655[0-2]\\d|6553[0-5])"),
            "",
            "The PUB socket that sends samples in `source.format`.");
    private static final Key<String> MESSAGES = GROUP.key(
            "source.messages",
            ValueType.choice(List.of("auto", "continuous", "separate")),
            "auto",
            "Whether the samples of one message go on in the next. `auto`: unless their times of arrival show pauses.");
    private static final Key<Boolean> CHECK_TAGS = GROUP.key(
            "source.check-tags",
            ValueType.flag(),
            "true",
            "Whether GNU Radio's tags `rx_freq` and `rx_rate` must agree with the settings. `false` if the flowgraph shifts or decimates.");

    @Override
    public String name() {
        return "zmq";
    }

    @Override
    public List<KeyGroup> keys() {
        return List.of(GROUP);
    }

    @Override
    public Pipelines open(Configuration config, InputStream stdin, Function<Input, Pipeline> planner) {
        config.require(ADDRESS, "for source.type = zmq");
        String name = config.find(ADDRESS).orElse("the publisher");
        return Pipelines.of(List.of(
                () -> planner.apply(Inputs.stream(config, name, true, reading -> feed(config, name, reading)))));
    }

    private static ZmqFeed feed(Configuration config, String address, ReadSettings reading) {
        return new ZmqFeed(new ZmqFeed.Settings(
                address,
                reading.headerlessChannels() * reading.format().orElseThrow().bytesPerSample(),
                reading.sampleRateHz().orElseThrow(),
                ArrivalClock.Messages.valueOf(config.get(MESSAGES).toUpperCase(Locale.ROOT)),
                config.get(SourceKeys.TIMEOUT),
                config.get(CHECK_TAGS)));
    }
}
