package ionlines.recording;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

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
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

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
                "# time (us) ch1 (mV)/0 500/2 -250/4 1000/! UTF-8",
                ",Time (microseconds),U,note/0,0,0.5,ok/1,2,-0.25,too high/2,4,1,ok/Mean,,0.4/! UTF-8",
                "Record Length,3,,  0.000000,  0.5,/Source,CH1,,  0.000002, -0.25,/,,,0.000004,  1,/! UTF-8",
                "\"Record Length\",3,\"Points\",0,0.5/\"\",,,2e-6,-0.25/\"Trigger Time\",0,s,4e-6,1/! UTF-8",
                "Vertical Units,V/Record Length,3/Label,/TIME,CH1/0,0.5/2e-6,-0.25/4e-6,1/! UTF-8",
                "CH1,CH2,Start,Increment,/Volt,Volt,-1e-3,2e-6/0.5,3,/-0.25,2,/1,4,/! UTF-8",
                "x-axis,1,2/second,Volt,Volt/-2e-6,,/+0,+0.5,3/+2e-6,-0.25,2/+4e-6,+1,4/+6e-6,,/! UTF-8",
                "0,0, 0,5/2,0e-6, -0,25/4,0e-6, 1,0! UTF-8",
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

    @ParameterizedTest
    @CsvSource({"%.3e, 2.5e9, -1e-6", "%.6f, 2.5e6, 0", "%.6f, 0.8e6, 0", "%.2e, 125e6, 0", "%.4e, 1083333.3, 0"})
    void coarseTimesGiveTheRateFromTheWholeColumn(String format, double rateHz, double firstS) throws IOException {
        String rows = IntStream.range(0, 5000)
                .mapToObj(i -> String.format(Locale.ROOT, format + ",0.1/", firstS + i / rateHz))
                .collect(Collectors.joining());
        assertThat((double)
                        Recordings.facts(write(rows, "UTF-8"), Recorded.AS_IS).get("sample_rate_hz"))
                .isCloseTo(rateHz, withinPercentage(2e-3));
    }

    @Test
    void aLateNumberMayFillThePaddingAfterItsComma() throws Exception {
        String rows = IntStream.range(0, 4000)
                .mapToObj(i -> String.format(Locale.ROOT, "%.3f,%6.1f/", i * 1e-3, i == 3500 ? -100.5 : 0.5))
                .collect(Collectors.joining());
        assertThat(Recorded.all(new FileSource(write(rows, "UTF-8"), Recorded.AS_IS)))
                .hasSize(4000)
                .contains(new Sample(3500, -100.5f, 0));
    }

    @Test
    void missingRowsAreNotTakenForRounding() throws IOException {
        SplittableRandom random = new SplittableRandom(1);
        for (double share : new double[] {0.002, 0.02, 0.2}) {
            String rows = IntStream.range(0, 2000)
                    .filter(i -> random.nextDouble() > share)
                    .mapToObj(i -> String.format(Locale.ROOT, "%.6f,0.1/", i * 1e-6))
                    .collect(Collectors.joining());
            Invocation.of("inspect", write(rows, "UTF-8")).assertRefused("not even");
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "Record Length,4/IQ_centerFrequency,3e8/IQ_span,4e5//TIME,REF1/0,0.5/1e-6,-1/2e-6,0.25/3e-6,2/",
                "Format;complex/Ch1_Samples;2/Ch1_Clock[Hz];5,0E+005/Ch1_CenterFrequency[Hz];3,0E+008/DataImportExport_EndHeaderSection;/IQW_I;IQW_Q/0,5;-1/0,25;2/",
                "# SamplingFrequency,5e5/# Frequency,3e8/# t,I,Q/0,0.5,-1/2e-6,0.25,2/"
            })
    void iqExportsKeepTheirTuning(String rows) throws Exception {
        FileSource source = new FileSource(write(rows, "UTF-8"), Recorded.AS_IS);
        assertThat(source.info().sampleRateHz()).isEqualTo(500e3);
        assertThat(source.info().centerHz()).isEqualTo(3e8);
        assertThat(source.info().flags()).isEmpty();
        assertThat(Recorded.all(source)).containsExactly(new Sample(0, 0.5f, -1), new Sample(1, 0.25f, 2));
    }

    @Test
    void theLogSaysWhatWasTakenAndWhatWasNot() throws IOException {
        assertThat(Invocation.of("inspect", write("Record Length,9/t (ms),A,B (mV)/0,,1/2,,3/4,,2/", "UTF-8"))
                        .err())
                .contains(
                        "time from column 1 't (ms)' in units of 0.001 s",
                        "column 3 'B (mV)' in units of 0.001 V",
                        "column 2 'A' is empty");
        assertThat(Recordings.facts(dir.resolve("a.csv"), Recorded.AS_IS)).containsEntry("truncated", true);
        assertThat(Invocation.of("inspect", write("one two three/0,1.5/2,3/4,2/", "UTF-8"))
                        .err())
                .contains("WARN", "names no columns that fit");
    }

    @Test
    void aSpoiltFirstRowIsNotDroppedInSilence() throws IOException {
        assertThat(Invocation.of("inspect", write("t,u/n.a.,1/0.1,1/0.2,1/", "UTF-8"))
                        .err())
                .contains("before line 3 is taken for a title");
    }

    @Test
    void aTimeOfNanDoesNotTurnTheTimesIntoSamples() throws Exception {
        Path file = write("0.0,1.5/0.1,1.0/nan,2.5/0.3,1.0/", "UTF-8");
        assertThat(Recorded.all(new FileSource(file, Recorded.raw("", 0, 0))))
                .extracting(Sample::re)
                .containsExactly(1.5f, 1f, 2.5f, 1f);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "//", "# saved at noon/", "frequency,power", "f,P/Hz,dBm/"})
    void anEmptySpectrumIsCalledEmpty(String rows) throws IOException {
        Invocation.of("spectrum", write(rows, "UTF-8")).assertRefused("a.csv: the spectrum is empty");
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
                "t,u/0,1/0.1,1/NaN,1/0.3,1/0.4,1/! a.csv:4: the time in column 1 't' is NaN",
                "nan,1.5/0.1,1.0/0.2,2.5/0.3,1.0/! a.csv:1: the time in column 1 is NaN",
                "t,u/0,1/0.1,1/0.2,1/inf,1/! a.csv:5: the time in column 1 't' is NaN or infinite",
                "time,ch1/! the table is empty",
                "t,u/0,1/0.1,1,2/0.2,1/! a.csv:3: has 3 columns",
                "0,5/0,25/0,125/! decimal commas",
                "Frequency,Power/1,2/2,3/! spectrum command",
                "time (s),ch1/0,/0.1,/0.2,/! the column of samples is empty",
                "time (ticks),ch1/0,1/2,3/4,2/! the unit of time",
                "# all times are given in ms/0,1.5/2,3/4,2/! the unit of time",
                "t,u/0,1/0.1,1/0.2,1/Page 2/t,u/0.3,1/! a.csv:5: column 1 holds 'Page 2'",
                "t,I,Q/0,1,2/0.1,1,2/0.2,(1),(2)/0.3,(1),(2)/0.4,1,2/0.5,1,2/! a.csv:4: column 2 holds '(1)'",
                "only words 1/and more/! no row of numbers"
            })
    void whatIsAmbiguousIsNamed(String rows, String message) throws IOException {
        Invocation.of("inspect", write(rows, "UTF-8")).assertRefused(message);
    }
}
