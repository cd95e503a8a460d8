package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;

import ionlines.cli.Invocation;
import ionlines.model.Band;
import ionlines.recording.Recorded.Sample;
import ionlines.recording.formats.Recordings;
import ionlines.recording.runs.FileSource;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScopeCsvTest {
    @TempDir
    Path dir;

    private Path write(String rows, String charset) throws IOException {
        return Files.writeString(dir.resolve("a.csv"), rows.replace("/", "\n"), Charset.forName(charset));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '!',
            quoteCharacter = '`',
            value = {
                "0,0.5/2e-6,-0.25/4e-6,1! UTF-8",
                "\uFEFFModel,X 1/Segment,Trig/#1,9 Nov 2022,0/Time,Ampl\r/-2e-6,0.5 \r/0,-0.25\r/\r/2e-6,1\r/! UTF-8",
                "Messung 17.5./;/Zeit [µs];Kanal A [mV]/0;500/2,0;-250,0/4;1000/! windows-1252",
                "Time (us)\tCH1 (V)/0\t0,5/2\t-0,25/4\t1! UTF-16",
                "\"TIME\",\"CH1\"/\"(ms)\",\"(V)\"/\"0\",\"0,5\"/\"0,002\",\"-0,25\"/\"0,004\",\"1\"! UTF-16LE",
                "X,CH1,Start,Increment,/Sequence,Volt,-1e-3,2e-6/0,0.5,/1,-0.25,/2,1,! UTF-8",
                "Record Length,3,,0,0.5,/Sample Interval,2e-6,,2e-6,-0.25,/,,,4e-6,1,! UTF-8",
                "CH1 MV,TIME IN \u039CS/500,0/-250,2/1000,4! UTF-8",
                "t U/0 0.5/2e-6   -0.25/4e-6 1! UTF-8"
            })
    void everyWayOfSavingReadsAlike(String rows, String charset) throws Exception {
        FileSource source = new FileSource(write(rows, charset), Recorded.AS_IS);
        assertThat(source.info().sampleRateHz()).isEqualTo(500e3);
        assertThat(Recorded.all(source)).extracting(Sample::re).containsExactly(0.5f, -0.25f, 1f);
    }

    @Test
    void roundedTimesGiveTheRoundRate() throws IOException {
        String rows = IntStream.range(0, 5000)
                .mapToObj(i -> String.format(Locale.ROOT, "%.5e,0.1/", -1.234567e-6 + i / 3e9))
                .collect(Collectors.joining());
        assertThat(Recordings.facts(write(rows, "UTF-8"), Recorded.AS_IS)).containsEntry("sample_rate_hz", 3e9);
    }

    @Test
    void aSpoiltFirstRowIsNotDroppedInSilence() throws IOException {
        assertThat(Invocation.of("inspect", write("t,u/n.a.,1/0.1,1/0.2,1/", "UTF-8"))
                        .err())
                .contains("before line 3 is taken for a title");
    }

    @Test
    void iqtoolsPutsItsTuningInTheFirstRow() throws Exception {
        FileSource source = new FileSource(write("1000.0|245e6/0.5|-1.0/", "UTF-8"), Recorded.AS_IS);
        assertThat(source.info().span()).isEqualTo(new Band(245e6 - 500, 245e6 + 500));
        assertThat(Recorded.all(source)).containsExactly(new Sample(0, 0.5f, -1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '!',
            value = {
                "t,u/0,1/0.1,1/0.2,1/0.4,1/0.5,1/! a.csv:5: the time steps are not even",
                "t,u/0,1/0.1,1,2/0.2,1/! a.csv:3: has 3 columns",
                "0,5/0,25/0,125/! decimal commas",
                "Frequency,Power/1,2/2,3/! spectrum command",
                "only words 1/and more/! no row of numbers"
            })
    void whatIsAmbiguousIsNamed(String rows, String message) throws IOException {
        Invocation.of("inspect", write(rows, "UTF-8")).assertRefused(message);
    }
}
