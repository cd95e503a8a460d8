package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.cli.Invocation;
import ionlines.recording.Recorded.Sample;
import ionlines.recording.formats.Recordings;
import ionlines.recording.runs.FileSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TdmsScaleTest {
    /** 1 + 2x, and then 3 + y². The scale between the two is not used. */
    static final Object[] CHAIN = {
        "NI_Number_Of_Scales",
        3.0,
        "NI_Scale[0]_Scale_Type",
        "Linear",
        "NI_Scale[0]_Linear_Slope",
        2.0,
        "NI_Scale[0]_Linear_Y_Intercept",
        1.0,
        "NI_Scale[0]_Linear_Input_Source",
        4294967295.0,
        "NI_Scale[1]_Scale_Type",
        "Linear",
        "NI_Scale[1]_Linear_Slope",
        100.0,
        "NI_Scale[2]_Scale_Type",
        "Polynomial",
        "NI_Scale[2]_Polynomial_Coefficients_Size",
        3.0,
        "NI_Scale[2]_Polynomial_Input_Source",
        0.0,
        "NI_Scale[2]_Polynomial_Coefficients[0]",
        3.0,
        "NI_Scale[2]_Polynomial_Coefficients[1]",
        0.0,
        "NI_Scale[2]_Polynomial_Coefficients[2]",
        1.0
    };

    private static final Object[] HALF = {"NI_Scale[0]_Scale_Type", "Linear", "NI_Scale[0]_Linear_Slope", 0.5};
    private static final Object[] NONE = {};
    private static final int U8 = 5;

    @TempDir
    Path dir;

    static byte[] scaled(Object[] root, Object[] group, Object[] channel) {
        return new Tdms()
                .object("/", -1, 0, root)
                .object("/'g'", -1, 0, group)
                .object("/'g'/'c'", U8, 3, channel)
                .segment(Tdms.NEW, new byte[] {0, 2, (byte) 200})
                .bytes();
    }

    private Path write(byte[] bytes) throws IOException {
        return Files.write(dir.resolve("a.tdms"), bytes);
    }

    private List<Float> values(byte[] file) throws Exception {
        return Recorded.all(new FileSource(write(file), Recorded.raw("", 0, 0))).stream()
                .map(Sample::re)
                .toList();
    }

    @Test
    void theLastScaleNamesThoseBeforeIt() throws Exception {
        assertThat(values(scaled(NONE, HALF, CHAIN))).containsExactly(4f, 28f, 160_804f);
        Object[] lines = {
            "NI_Scale[0]_Linear_Slope",
            2.0,
            "NI_Scale[0]_Linear_Y_Intercept",
            1.0,
            "NI_Scale[1]_Linear_Slope",
            10.0,
            "NI_Scale[1]_Linear_Input_Source",
            0.0
        };
        assertThat(values(scaled(NONE, NONE, lines))).containsExactly(10f, 50f, 4010f);
    }

    @Test
    void theGroupAndTheFileStandInForTheChannel() throws Exception {
        assertThat(values(scaled(CHAIN, HALF, NONE))).containsExactly(0f, 1f, 100f);
        assertThat(values(scaled(HALF, NONE, NONE))).containsExactly(0f, 1f, 100f);
        assertThat(values(scaled(
                        NONE, NONE, new Object[] {"NI_Scaling_Status", "scaled", "NI_Scale[0]_Linear_Slope", 9.0})))
                .containsExactly(0f, 2f, 200f);
    }

    @Test
    void anUnknownScaleIsNamedAndALoopRefused() throws IOException {
        assertThat(Invocation.of(
                                "inspect",
                                write(scaled(NONE, NONE, new Object[] {"NI_Scale[0]_Scale_Type", "Thermistor"})))
                        .err())
                .contains("WARN", "'Thermistor' is not known");
        Object[] loop = {"NI_Scale[0]_Linear_Slope", 2.0, "NI_Scale[0]_Linear_Input_Source", 0.0};
        Invocation.of("inspect", write(scaled(NONE, NONE, loop))).assertRefused("depend on itself");
    }

    @Test
    void extendedFloatsTakeTenBytes() throws Exception {
        byte[] quarter = {0, 0, 0, 0, 0, 0, 0, (byte) 0x80, (byte) 0xFD, 0x3F};
        byte[] minusThree = {0, 0, 0, 0, 0, 0, 0, (byte) 0xC0, 0, (byte) 0xC0};
        byte[] file = new Tdms()
                .object("/'g'/'c'", Tdms.EXTENDED, 2, "other", minusThree, "wf_increment", quarter)
                .segment(Tdms.NEW, Built.join(quarter, minusThree))
                .bytes();
        assertThat(values(file)).containsExactly(0.25f, -3f);
        assertThat(Recordings.facts(write(file), Recorded.AS_IS)).containsEntry("sample_rate_hz", 4.0);
    }

    @Test
    void ntcapsOwnDateComesBeforeItsStamp() throws IOException {
        long since1904 = 1_741_075_200L + 2_082_844_800L;
        byte[] file = new Tdms()
                .object("/'RecordHeader'/'datetime'", 0x44, 1)
                .object("/'RecordHeader'/'absolute timestamp'", Tdms.F64, 1)
                .object("/'RecordData'/'I'", Tdms.I16, 1)
                .object("/'RecordData'/'Q'", Tdms.I16, 1)
                .segment(
                        Tdms.NEW,
                        Built.bytes(Built.buffer(28)
                                .putLong(1L << 62)
                                .putLong(since1904)
                                .putDouble(7)
                                .putInt(0)))
                .bytes();
        assertThat(Recordings.facts(write(file), Recorded.AS_IS)).containsEntry("start", "2025-03-04T08:00:00.250Z");
    }
}
