package ionlines.device;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.cli.Invocation;
import ionlines.model.SampleBlock;
import ionlines.model.Trigger;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DeviceSourceTest {
    private final AtomicLong clockNs = new AtomicLong();

    @Test
    void anOutageIsAGapOfItsRealLength() throws InterruptedException {
        Supplier<Acquisition> oneBlockEach = () -> new Acquisition() {
            private boolean used;

            @Override
            public boolean read(SampleBlock block) {
                clockNs.addAndGet(used ? 5_000_000_000L : 100_000_000);
                if (used) {
                    throw new DeviceException("unplugged");
                }
                used = true;
                block.describe(0, 100, false);
                block.markTrigger(new Trigger(10, true));
                return true;
            }

            @Override
            public void close() {}
        };
        DeviceSource source = new DeviceSource(
                DeviceSource.describe(1000, 0, true, 1, 100, 0, 1, Set.of()), oneBlockEach, false, clockNs::get);
        SampleBlock block = new SampleBlock(100);
        source.read(block);
        assertThat(block.firstIndex()).isZero();
        source.read(block);
        assertThat(block.firstIndex()).isCloseTo(5100, within(1L));
        assertThat(block.trigger()).isEqualTo(new Trigger(block.firstIndex() + 10, true));
    }

    @Test
    void aDayWithoutTheDeviceIsAFewLinesOfLog() {
        ByteArrayOutputStream log = new ByteArrayOutputStream();
        PrintStream original = System.err;
        System.setErr(new PrintStream(log, true, StandardCharsets.UTF_8));
        List<Long> pausesMs = new ArrayList<>();
        try {
            Backoff backoff = new Backoff(clockNs::get);
            while (clockNs.get() < TimeUnit.DAYS.toNanos(1)) {
                pausesMs.add(backoff.failed("not found"));
                clockNs.addAndGet(TimeUnit.MILLISECONDS.toNanos(pausesMs.get(pausesMs.size() - 1)));
            }
        } finally {
            System.setErr(original);
        }
        assertThat(pausesMs).isSorted().startsWith(200L, 400L).endsWith(10_000L);
        assertThat(log.toString(StandardCharsets.UTF_8).lines()).hasSizeBetween(100, 145);
    }

    @ParameterizedTest
    @ValueSource(strings = {"hackrf", "fpga-usb", "fpga-olimex", "fpga-serial"})
    void theShippedFilesAreValidWithoutHardware(String name) {
        Invocation check = Invocation.of("check", "device-config/" + name + ".properties");
        assertThat(check.status()).as(check.err()).isZero();
    }

    @Test
    void impossibleSettingsAreRefusedTogether() {
        Invocation.of(
                        "check",
                        "device-config/fpga-usb.properties",
                        "-sfpga.decimation=4",
                        "-sfrontend.attenuation=3.1",
                        "-sfrontend.sideband=lower",
                        "-sfpga.startup=write clock 5; write nothing 1",
                        "-sfrontend.reset.output-pin=24")
                .assertRefused(
                        "the link carries 42",
                        "steps of 0.25 dB",
                        "other side of the oscillator",
                        "clock is read-only",
                        "no field 'nothing'",
                        "pin 24 has another job");
    }
}
