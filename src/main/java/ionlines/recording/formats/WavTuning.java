package ionlines.recording.formats;

import ionlines.recording.FileBytes;
import ionlines.recording.Recording;
import ionlines.recording.Times;
import ionlines.text.Words;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The centre frequency and the time that SDR programs put into a WAV file's auxi chunk, or into its name. */
final class WavTuning {
    /** Two of Windows' SYSTEMTIMEs, and the centre. */
    static final int LEAST_BYTES = 36;

    /** SDR Console's XML has about 3 KiB. */
    static final int MAX_BYTES = 1 << 16;

    /** As SDR#, HDSDR, SDRuno and Gqrx write it, and as SDR++ does. */
    private static final List<Pattern> TIMES = List.of(
            Pattern.compile(
                    "(?<!\\d)(?<y>\\d{4})-?(?<mo>\\d\\d)-?(?<d>\\d\\d)[-_T](?<h>\\d\\d)[-_]?(?<mi>\\d\\d)[-_]?(?<s>\\d\\d)(?!\\d)"),
            Pattern.compile("(?<h>\\d\\d)-(?<mi>\\d\\d)-(?<s>\\d\\d)_(?<d>\\d\\d)-(?<mo>\\d\\d)-(?<y>\\d{4})"));

    /** SDRangel ends the name with UTC to the millisecond, and writes local time into the chunk. */
    private static final Pattern SDRANGEL = Pattern.compile("\\d{4}-\\d\\d-\\d\\dT\\d\\d_\\d\\d_\\d\\d_\\d{3}(?!\\d)");

    /** All time zones are whole quarters of an hour from UTC. */
    private static final long ZONE_STEP_S = 900;

    private static final Pattern FREQUENCY =
            Pattern.compile("(?i)(?<![\\d.,])(\\d{1,11}(?:[.,]\\d{1,9})?) ?([kmg]?)hz");

    /** Such a file is named after the tuning too, but holds what was demodulated. */
    private static final Pattern AUDIO = Pattern.compile("(?i)^audio_|_AF[._]");

    private WavTuning() {}

    static void take(Recording recording, @Nullable ByteBuffer auxi) {
        recording.start = TIMES.stream()
                .flatMap(form -> Times.inName(recording.name, form).stream())
                .findFirst();
        recording.startResolutionS = 1;
        if (auxi != null) {
            // Without its zeros, UTF-16 reads like the rest.
            String text = FileBytes.latin(auxi, 0, auxi.limit()).replace("\0", "");
            if (text.matches("(?s).{0,3}<(\\?xml|SDR).*")) {
                takeXml(recording, text);
            } else {
                takeBinary(recording, auxi);
            }
        }
        if (recording.centerHz.orElse(0) == 0 && recording.paired) {
            takeName(recording);
        }
    }

    private static void takeXml(Recording recording, String xml) {
        recording.centerHz = attribute(xml, "RadioCenterFreq").stream()
                .mapToDouble(Double::parseDouble)
                .findFirst();
        recording.start = attribute(xml, "UTCSeconds")
                .map(seconds -> Instant.ofEpochSecond((long) Double.parseDouble(seconds)))
                .or(() -> recording.start);
    }

    private static Optional<String> attribute(String xml, String name) {
        return Pattern.compile("\\s" + name + "\\s?=\\s?[\"'](\\d{1,11}(\\.\\d*)?)[\"']")
                .matcher(xml)
                .results()
                .map(found -> found.group(1))
                .findFirst();
    }

    private static void takeBinary(Recording recording, ByteBuffer auxi) {
        int[] time = IntStream.range(0, 8)
                .map(i -> Short.toUnsignedInt(auxi.getShort(2 * i)))
                .toArray();
        recording.centerHz = OptionalDouble.of((double) Integer.toUnsignedLong(auxi.getInt(32)));
        Optional<Instant> stamp = Times.of(time[0], time[1], time[3], time[4], time[5], time[6] + time[7] * 1e-3);
        Optional<Instant> named = recording.start;
        boolean local =
                SDRANGEL.matcher(String.valueOf(recording.name.getFileName())).find();
        recording.start =
                local ? named.map(utc -> stamp.map(own -> inUtc(own, utc)).orElse(utc)) : stamp;
        // The stamp is the host's, which lags the samples by its buffers.
        recording.startResolutionS = 0.5;
    }

    /** The name is made when the file is opened, and the stamp at the first samples, so the stamp is the better. */
    private static Instant inUtc(Instant local, Instant nearbyUtc) {
        return local.minusSeconds(Math.round(Times.seconds(nearbyUtc, local) / ZONE_STEP_S) * ZONE_STEP_S);
    }

    /** In a name that no program made, a frequency up to the sample rate may be that rate or a test tone. */
    private static void takeName(Recording recording) {
        String name = String.valueOf(recording.name.getFileName());
        double rateHz = recording.sampleRateHz.orElse(0);
        boolean byProgram = name.matches("(?i)(baseband|SDRSharp|HDSDR|SDRuno|SDRconnect)_.*");
        double[] found = FREQUENCY
                .matcher(name)
                .results()
                .mapToDouble(WavTuning::hertz)
                .filter(hz -> hz > rateHz || byProgram)
                .toArray();
        if (found.length == 1 && !AUDIO.matcher(name).find()) {
            recording.centerHz = OptionalDouble.of(found[0]);
            LoggerFactory.getLogger(WavTuning.class)
                    .info("{}: its name gives the centre frequency, {} Hz.", recording.name, Words.number(found[0]));
        }
    }

    private static double hertz(MatchResult found) {
        int exponent = found.group(2).isEmpty()
                ? 0
                : 3 + 3 * "kmg".indexOf(found.group(2).toLowerCase(Locale.ROOT));
        return Double.parseDouble(found.group(1).replace(',', '.') + "e" + exponent);
    }
}
