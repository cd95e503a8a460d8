package ionlines.recording.formats;

import ionlines.model.InputException;
import ionlines.recording.Channel;
import ionlines.recording.FileBytes;
import ionlines.recording.FileNames;
import ionlines.recording.ForeignFormats;
import ionlines.recording.ReadSettings;
import ionlines.recording.Recording;
import ionlines.recording.SampleFormat;
import ionlines.recording.TarArchive;
import ionlines.recording.formats.csv.ScopeCsv;
import ionlines.recording.formats.numpy.NumpyArray;
import ionlines.recording.formats.numpy.NumpyFile;
import ionlines.recording.formats.numpy.NumpyReader;
import ionlines.recording.formats.sigmf.SigmfReader;
import ionlines.recording.formats.tdms.TdmsReader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Recognises a recording by its content, and reads its headers. */
public final class Recordings {

    /** The endings that SDR tools give to headerless files, beside the SigMF datatypes themselves. */
    private static final Map<String, String> ENDINGS =
            Map.of("cs8", "ci8", "cs16", "ci16", "cfile", "cf32", "fc32", "cf32", "sc16", "ci16");

    static final int SNIFF_BYTES = ForeignFormats.HEAD_BYTES;

    private Recordings() {}

    /** Tells whether the first bytes of a file are no text, whether of one or two bytes to a character. */
    static boolean isBinary(ByteBuffer head) {
        String start = FileBytes.latin(head, 0, head.limit());
        boolean marked = start.matches("(?s)(\u00FF\u00FE|\u00FE\u00FF)[^\u00FE\u00FF].*");
        // Some instruments pad their text with zeros.
        boolean zeros =
                start.contains("\0\0\0") && !start.replace("\0", "").matches("(?s)[^\r\n]{0,200}+[\r\n].*\\d\\d.*");
        return zeros || !(marked || start.matches("[^\\x01-\\x08\\x0E-\\x11\\x15-\\x19]*"));
    }

    /** Returns the recording: in several parts if it was retuned on the way, and none of them empty. */
    public static List<Recording> describe(Path file, ReadSettings settings) {
        List<Recording> parts = recognised(described(file), settings);
        Recording first = parts.get(0);
        if (parts.stream().allMatch(part -> part.samples == 0)) {
            throw new InputException(file + ": holds no samples"
                    + (first.shortfall.isEmpty() ? "" : " (" + first.shortfall + ")")
                    + "; check that the recording or the copy finished");
        }
        if (first.channels.size() > Channel.MAX_COUNT) {
            throw new InputException(file + ": has " + first.channels.size() + " channels, and the limit is "
                    + Channel.MAX_COUNT + "; name some with source.select, or save fewer");
        }
        if (!settings.names().isEmpty() && first.offered.isEmpty()) {
            throw new InputException(file + ": its channels have no names; use source.channel, not source.select");
        }
        parts.forEach(part -> pair(part, settings));
        return parts.stream().filter(part -> part.samples > 0).toList();
    }

    /** Returns the sidecar if the file is the samples of a pair, or the stem of one. */
    private static Path described(Path file) {
        Path sidecar =
                switch (FileNames.ending(file)) {
                    case "sigmf-data" -> FileNames.beside(file, SigmfReader.META);
                    case "wvd" -> FileNames.beside(file, ".wvh");
                    default -> Files.exists(file) ? file : Path.of(file + SigmfReader.META);
                };
        return Files.exists(sidecar) ? sidecar : file;
    }

    private static List<Recording> recognised(Path file, ReadSettings settings) {
        if (Files.isDirectory(file)) {
            throw new InputException(file + ": this is a folder; name a recording in it");
        }
        try (FileBytes bytes = new FileBytes(file)) {
            if (bytes.size() == 0) {
                throw new InputException(file + ": the file is empty; check that the recording or the copy finished");
            }
            ByteBuffer head = bytes.at(0, SNIFF_BYTES);
            ForeignFormats.refuse(file, head);
            // Without its zeros, UTF-16 reads like the rest.
            String text = FileBytes.latin(head, 0, head.limit()).replace("\0", "");
            if (TarArchive.recognises(head)) {
                TarArchive archive = new TarArchive(bytes);
                return archive.ending(SigmfReader.META).isEmpty()
                        ? List.of(IqTarReader.read(archive))
                        : SigmfReader.read(archive, settings);
            }
            boolean json = text.matches("(?s)[^\\w\\p{Punct}]{0,64}\\{\\s*\".*");
            if (FileNames.ending(file).equals("sigmf-meta") || (json && text.contains("\"core:"))) {
                return SigmfReader.read(file, settings);
            }
            if (FileNames.ending(file).equals("wvh") || (json && text.contains("\"sampling rate\""))) {
                return List.of(WvhReader.read(file));
            }
            return List.of(withHeader(bytes, head, settings).orElseGet(() -> headerless(bytes, head, settings)));
        }
    }

    private static Optional<Recording> withHeader(FileBytes bytes, ByteBuffer head, ReadSettings settings) {
        String start = FileBytes.latin(head, 0, 512);
        if (start.startsWith("TDSm")) {
            return Optional.of(TdmsReader.read(bytes.file(), settings));
        } else if (WavReader.recognises(start)) {
            return Optional.of(WavReader.read(bytes));
        } else if (NumpyFile.recognises(start)) {
            return Optional.of(NumpyReader.read(bytes.file(), settings));
        } else if (start.contains("<DataFile")) {
            return Optional.of(TiqReader.read(bytes, settings.format()));
        } else if (TrcReader.recognises(start)) {
            return Optional.of(TrcReader.read(bytes));
        } else if (PuyuanReader.recognises(bytes, settings.format().isEmpty())) {
            return Optional.of(PuyuanReader.read(bytes, settings.sampleRateHz()));
        }
        return Optional.empty();
    }

    private static Recording headerless(FileBytes bytes, ByteBuffer head, ReadSettings settings) {
        Path file = bytes.file();
        String ending = FileNames.ending(file);
        Optional<SampleFormat> format =
                settings.format().or(() -> SampleFormat.parse(ENDINGS.getOrDefault(ending, ending)));
        if (!isBinary(head)
                && (format.isEmpty() || ending.equals("csv"))
                && !NumpyArray.isPickle(FileBytes.latin(head, 0, 4))) {
            return ScopeCsv.read(file, settings);
        }
        if (format.isEmpty()) {
            ForeignFormats.refuseByEnding(file);
        }
        SampleFormat raw = format.orElseThrow(() -> unknown(file, FileBytes.latin(head, 0, 4)));
        Recording recording = Recording.packed(
                "raw",
                file,
                new Recording.Packing(file, 0, bytes.size(), raw, settings.headerlessChannels(), raw.unitScale()),
                -1);
        recording.numberByName();
        return recording;
    }

    private static InputException unknown(Path file, String start) {
        if (start.startsWith("TDSh")) {
            return new InputException(file + ": this is the index of a TDMS file; name the .tdms file itself");
        } else if (NumpyArray.isPickle(start)) {
            return NumpyArray.pickle(file.toString());
        }
        return new InputException(file + ": its format is not known; if it holds bare samples, set source.format"
                + " (such as ci16_le) and source.sample-rate");
    }

    private static void pair(Recording recording, ReadSettings settings) {
        List<Channel> channels = recording.channels;
        ReadSettings.Pairing pairing = settings.pairing();
        if (pairing == ReadSettings.Pairing.AUTO && recording.paired && settings.channel() != ReadSettings.PICKUPS) {
            pairing = ReadSettings.Pairing.IQ;
        }
        if (channels.stream().anyMatch(channel -> channel.complex() != recording.complex())) {
            throw new InputException(recording.name + ": mixes real and complex channels; choose with source.select");
        }
        if (pairing == ReadSettings.Pairing.AUTO || pairing == ReadSettings.Pairing.NONE) {
            return;
        }
        if (channels.get(0).polar() || (!recording.complex() && channels.size() != 2)) {
            throw new InputException(recording.name + ": has no pair of I and Q for source.pairing; unset it,"
                    + " or name two channels with source.select");
        }
        List<Channel> complex =
                recording.complex() ? channels : List.of(Channel.pair(channels.get(0), channels.get(1)));
        recording.channels = pairing == ReadSettings.Pairing.QI
                ? complex.stream().map(Channel::swapped).toList()
                : complex;
    }

    /** Returns what a recording's headers say, with the user's overrides; a value that is unknown is left out. */
    public static Map<String, Object> facts(Path file, ReadSettings settings) {
        List<Recording> parts = describe(file, settings);
        Recording first = parts.get(0);
        long samples = parts.stream().mapToLong(part -> part.samples).sum();
        Map<String, Object> facts = new LinkedHashMap<>();
        facts.put("format", first.format);
        facts.put("datatype", first.datatype.replaceFirst("^[cr](?=[fiu])", first.complex() ? "c" : "r"));
        settings.rateHz(first).ifPresent(hz -> facts.put("sample_rate_hz", hz));
        settings.centerHz(first).ifPresent(hz -> facts.put("center_frequency_hz", hz));
        settings.bandwidthHz(first).ifPresent(hz -> facts.put("bandwidth_hz", hz));
        facts.put("samples", samples);
        facts.put("channels", first.channels.size());
        settings.rateHz(first).ifPresent(hz -> facts.put("duration_s", (double) samples / hz));
        first.start.ifPresent(start -> facts.put("start", start.toString()));
        first.firstSampleS.ifPresent(seconds -> facts.put("first_sample_s", seconds));
        if (first.shotSamples > 0) {
            facts.put("shots", (samples + first.shotSamples - 1) / first.shotSamples);
            facts.put("shot_samples", first.shotSamples);
        }
        if (parts.size() > 1) {
            facts.put("tunings", parts.size());
        }
        if (!first.offered.isEmpty()) {
            facts.put("names", first.offered);
        }
        facts.put("truncated", parts.stream().anyMatch(part -> !part.shortfall.isEmpty()));
        return facts;
    }
}
