package ionlines.recording;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A signal in a recording.
 *
 * @param columns one for a real signal, and I then Q for a complex one
 * @param polar whether the two are magnitude and phase instead
 */
public record Channel(String name, List<Column> columns, boolean polar) {
    public static final int MAX_COUNT = 64;

    /** Where one of a signal's numbers is kept. */
    public record Column(Store store, Component component) {}

    public static Channel of(String name, Store store, Component... components) {
        return new Channel(
                name, Stream.of(components).map(part -> new Column(store, part)).toList(), false);
    }

    /** Returns channels that take turns, sample by sample. */
    public static List<Channel> interleaved(Store store, SampleFormat format, int count, double gain) {
        return interleaved(store, format, count, gain, format.rail());
    }

    public static List<Channel> interleaved(Store store, SampleFormat format, int count, double gain, double rail) {
        return IntStream.range(0, count)
                .mapToObj(c -> of("", store, Component.of(format, c, gain, rail).toArray(Component[]::new)))
                .toList();
    }

    public static Channel pair(Channel inPhase, Channel quadrature) {
        return new Channel(inPhase.name, List.of(inPhase.columns.get(0), quadrature.columns.get(0)), false);
    }

    public Channel swapped() {
        return new Channel(name, List.of(columns.get(1), columns.get(0)), polar);
    }

    public boolean complex() {
        return columns.size() == 2;
    }
}
