package ionlines.recording;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.time.LocalDateTime;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Builds recordings from the formats' descriptions. Samples are fractions of full scale, I and Q in turn. */
final class Built {
    static final int RATE_HZ = 1_000_000;

    private Built() {}

    static ByteBuffer buffer(int size) {
        return ByteBuffer.allocate(size).order(ByteOrder.LITTLE_ENDIAN);
    }

    static byte[] bytes(ByteBuffer buffer) {
        return FileBytes.copy(buffer, 0, buffer.capacity());
    }

    static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    static byte[] join(byte[]... parts) {
        ByteArrayOutputStream all = new ByteArrayOutputStream();
        Stream.of(parts).forEach(all::writeBytes);
        return all.toByteArray();
    }

    /** A tone at a tenth of the rate above the centre, in noise, on the steps of a 16-bit converter. */
    static double[] tone(int samples) {
        SplittableRandom random = new SplittableRandom(samples);
        return IntStream.range(0, 2 * samples)
                .mapToDouble(i ->
                        0.2 * Math.cos(0.2 * Math.PI * (i >> 1) - i % 2 * Math.PI / 2) + 0.01 * random.nextGaussian())
                .map(value -> Math.round(value * 32768) / 32768.0)
                .toArray();
    }

    /** Returns the same samples in every format that holds I and Q, by file name. Sidecars come last. */
    static Map<String, byte[]> everyFormat(double[] iq) {
        byte[] counts = Recorded.encode("ci16", iq);
        int n = iq.length / 2;
        double step = 1.0 / 32768;
        Map<String, byte[]> files = new LinkedHashMap<>();
        files.put("ntcap.tdms", Tdms.ntcap(RATE_HZ, step, iq));
        files.put(
                "niRF.tdms",
                new Tdms()
                        .object(
                                "/'niRF'/'niRF_iq'",
                                Tdms.I16,
                                2L * n,
                                "Sample Rate",
                                1e6,
                                "Fc(Hz)",
                                245e6,
                                "IQ Gain",
                                step)
                        .segment(Tdms.NEW, counts)
                        .bytes());
        files.put("puyuan.data", puyuan(iq, n / 8, 0, packet -> 0));
        files.put("a.iq.tar", tar("d.bin", counts, "a.xml", iqXml(n, "complex", "int16", step)));
        files.put("a.wav", wav(2, 16, counts.length, counts));
        files.put("a.npy", npy("<c8", n + ",", Recorded.encode("cf32", iq)));
        files.put(
                "a.npz",
                zip(
                        "lx.npy",
                        npy("<c16", n + ",", Recorded.encode("cf64", iq)),
                        "fs.npy",
                        npy("<f8", "", Recorded.encode("rf64", 1e6))));
        files.put(
                "a.sigmf",
                tar("a/a.sigmf-meta", sigmf("ci16_le", "{'core:frequency':245e6}"), "a/a.sigmf-data", counts));
        files.put("a.tiq", join(tiqHeader(n, step), counts));
        StringBuilder csv =
                new StringBuilder("SamplingFrequency,1000000\nFrequency,245000000\nNumberSamples," + n + "\n");
        IntStream.range(0, n).forEach(i -> csv.append(iq[2 * i] + "," + iq[2 * i + 1] + "\n"));
        files.put("a.csv", ascii(csv.toString()));
        files.put("b.sigmf-data", counts);
        files.put("b.sigmf-meta", sigmf("ci16_le", "{'core:frequency':245e6}"));
        files.put("b.wvd", counts);
        files.put(
                "b.wvh",
                json(
                        "{'center frequency':245e6,'sampling rate':1e6,'number of samples':" + n
                                + ",'format':'int16','endian':'little','resolution':16,'timestamp':'2000-01-01T00:00:00+0000'}"));
        return files;
    }

    static byte[] json(String text) {
        return ascii(text.replace('\'', '"'));
    }

    static byte[] sigmf(String datatype, String captures) {
        return json(
                "{'global':{'core:datatype':'" + datatype + "','core:sample_rate':1e6},'captures':[" + captures + "]}");
    }

    static byte[] tiqHeader(long samples, double scaling) {
        String xml = "<DataFile offset=\"000000400\"><DataSetsCollection><DataDescription><SamplingFrequency>1e6"
                + "</SamplingFrequency><NumberSamples>" + samples
                + "</NumberSamples><NumberFormat>Int16</NumberFormat><Scaling>"
                + scaling + "</Scaling><OptionKey>SECRET</OptionKey></DataDescription></DataSetsCollection></DataFile>";
        return ascii(xml + " ".repeat(400 - xml.length()));
    }

    static byte[] iqXml(long samples, String format, String type, double scale) {
        return ascii("<?xml version=\"1.0\"?><RS_IQ_TAR_FileFormat><Samples>" + samples
                + "</Samples><Clock>1e+006</Clock><Format>"
                + format + "</Format><DataType>" + type + "</DataType><ScalingFactor>" + scale
                + "</ScalingFactor><DataFilename>d.bin</DataFilename><UserData><Key>SECRET</Key><CenterFrequency>245e6"
                + "</CenterFrequency></UserData></RS_IQ_TAR_FileFormat>");
    }

    static byte[] tarHeader(String name, long size) {
        ByteBuffer header = buffer(512).put(ascii(name));
        header.put(124, ascii(String.format(Locale.ROOT, "%011o", size))).put(148, ascii("        0"));
        int sum = IntStream.range(0, 512).map(i -> header.get(i) & 0xFF).sum();
        return bytes(header.put(148, ascii(String.format(Locale.ROOT, "%06o\0", sum))));
    }

    /** Takes names and contents in turn. */
    static byte[] tar(Object... members) {
        ByteArrayOutputStream tar = new ByteArrayOutputStream();
        for (int i = 0; i < members.length; i += 2) {
            byte[] content = (byte[]) members[i + 1];
            tar.writeBytes(
                    join(tarHeader((String) members[i], content.length), content, new byte[-content.length & 511]));
        }
        return tar.toByteArray();
    }

    static byte[] zip(Object... members) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream zip = new ZipOutputStream(bytes)) {
            for (int i = 0; i < members.length; i += 2) {
                ZipEntry entry = new ZipEntry((String) members[i]);
                entry.setTimeLocal(LocalDateTime.of(2020, 1, 1, 0, 0));
                zip.putNextEntry(entry);
                zip.write((byte[]) members[i + 1]);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    static byte[] npy(String type, String shape, byte[] data) {
        String header = "{'descr': '" + type + "', 'fortran_order': False, 'shape': (" + shape + "), }\n";
        return join(ascii("\u0093NUMPY\1\0"), bytes(buffer(2).putShort((short) header.length())), ascii(header), data);
    }

    /** Has an odd chunk before the tuning, which is 245 MHz at noon on 17 May 2024. */
    static byte[] wav(int channels, int bits, long declaredBytes, byte[] data) {
        ByteBuffer head = buffer(100).put(ascii("RIFF\0\0\0\0WAVEfmt ")).putInt(16);
        head.putShort((short) (bits == 32 ? 3 : 1))
                .putShort((short) channels)
                .putInt(RATE_HZ)
                .putInt(0);
        head.putShort((short) (channels * bits / 8)).putShort((short) bits);
        head.put(ascii("LIST")).putInt(3).put(ascii("odd\0auxi")).putInt(36);
        IntStream.of(2024, 5, 5, 17, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0).forEach(part -> head.putShort((short) part));
        return join(bytes(head.putInt(245_000_000).put(ascii("data")).putInt((int) declaredBytes)), data);
    }

    static byte[] puyuan(double[] iq, int pairs, int firstCount, java.util.function.IntUnaryOperator triggers) {
        int length = 256 + 4 * pairs;
        int packets = iq.length / 2 / pairs;
        ByteBuffer file = buffer(packets * length);
        for (int p = 0; p < packets; p++) {
            int at = p * length;
            file.putInt(at, 0x01DCEF18)
                    .putInt(at + 4, firstCount + p)
                    .putInt(at + 8, length)
                    .put(at + 24, (byte) 6);
            file.putInt(at + 32, 245).putInt(at + 36, 800).putInt(at + 40, RATE_HZ / 1000);
            file.put(at + 64, new byte[] {0x30, 0x59, 0x12, 0x17, 0x05, 0x24, 0x20});
            file.putLong(at + 79, 2L * triggers.applyAsInt(p));
            for (int i = 0; i < 2 * pairs; i++) {
                file.putShort(at + 256 + 2 * (i ^ 1), (short) Math.round(iq[2 * p * pairs + i] * 32768));
            }
        }
        return bytes(file);
    }

    /** Segments come a millisecond apart. Volts are the fractions of full scale, less {@code offset}. */
    static byte[] trc(ByteOrder order, float intervalS, int segments, float offset, double... values) {
        int table = segments > 1 ? 16 * segments : 0;
        ByteBuffer head = ByteBuffer.allocate(346 + table).order(order).put(ascii("WAVEDESC"));
        head.put(16, ascii("LECROY_2_3")).putShort(32, (short) 1);
        head.putShort(34, (short) (order.equals(ByteOrder.BIG_ENDIAN) ? 0 : 1));
        head.putInt(36, 346).putInt(48, table).putInt(60, 2 * values.length).putInt(116, values.length);
        head.putInt(144, segments)
                .putFloat(156, 1f / 32768)
                .putFloat(160, offset)
                .putFloat(176, intervalS);
        head.putDouble(180, -250e-9)
                .putDouble(296, 1.5)
                .put(304, new byte[] {0, 12, 17, 5})
                .putShort(308, (short) 2024);
        for (int s = 1; s < segments; s++) {
            head.putDouble(346 + 16 * s, s * 1e-3);
        }
        String type = order.equals(ByteOrder.BIG_ENDIAN) ? "ri16_be" : "ri16_le";
        return join(ascii("#9000000000"), head.array(), Recorded.encode(type, values));
    }
}
