package ionlines.device.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import ionlines.device.Acquisition;
import ionlines.device.DeviceException;
import ionlines.device.DeviceSource;
import ionlines.model.Band;
import ionlines.model.SampleBlock;
import ionlines.model.Trigger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.api.Test;

class FrontEndTest {
    private static final int LOCK = 25;
    private static final int LATCH = 24;
    private static final int TRIGGER = 17;
    private static final int KICK = 18;
    private static final int RESET = 22;

    private final AtomicLong clockNs = new AtomicLong();
    private final List<String> history = new ArrayList<>();
    private final Map<String, Runnable> listeners = new HashMap<>();
    private final SampleBlock block = new SampleBlock(200);
    private boolean locked = true;
    private boolean broken;

    private final class FakePins implements Pins {
        @Override
        public void send(int chipSelect, byte... bytes) {
            history.add(chipSelect + ":" + HexFormat.of().formatHex(bytes));
        }

        @Override
        public void set(int pin, boolean high) {
            history.add(pin + (high ? " up" : " down"));
        }

        @Override
        public void watch(int pin, Edge edge, Runnable listener) {
            listeners.put(pin + " " + edge, listener);
        }

        @Override
        public void checkWatches() {}

        @Override
        public boolean isHigh(int pin) {
            if (broken) {
                throw new DeviceException("GPIO is gone");
            }
            return locked;
        }

        @Override
        public void close() {}
    }

    /** 200 samples every 0.2 s; the real ones are a tone at 100 Hz. */
    private FrontEndSource source(boolean complex, boolean upper, Optional<Integer> kickPin) {
        Acquisition tone = new Acquisition() {
            private long index;

            @Override
            public boolean read(SampleBlock out) {
                for (int i = 0; i < 200; i++) {
                    out.re()[i] = (float) Math.cos(2 * Math.PI * 0.1 * (double) (index + i));
                }
                out.describe(index, 200, false);
                index += 200;
                clockNs.set(index * 1_000_000);
                return true;
            }

            @Override
            public void close() {}
        };
        Adf4351 synthesiser = Adf4351.tune(25e6, 400e6, 3);
        return new FrontEndSource(
                new DeviceSource(
                        DeviceSource.describe(1000, 0, complex, 1, 500, 0, 1, Set.of()),
                        () -> tone,
                        false,
                        clockNs::get),
                new FrontEndSettings(
                        FakePins::new,
                        400e6,
                        upper,
                        Optional.of(synthesiser),
                        0,
                        Optional.of(LOCK),
                        20,
                        Optional.of(Attenuator.PE4302),
                        1,
                        Optional.of(LATCH),
                        Optional.of(TRIGGER),
                        kickPin,
                        1,
                        Optional.of(RESET),
                        Optional.empty()),
                clockNs::get);
    }

    private boolean nextIsUnlocked(FrontEndSource source) throws InterruptedException {
        source.read(block);
        return block.unlocked();
    }

    @Test
    void theWorkedExamplesComeOut() {
        assertThat(Adf4351.tune(25e6, 400e6, 3).words())
                .containsExactly(0x00580005, 0x00BC843C, 0x000004B3, 0x18006FC2, 0x08008011, 0x00400000);
        assertThat(Adf4351.tune(25e6, 234.3e6, 3).words())
                .containsExactly(0x00580005, 0x00CC843C, 0x000004B3, 0x18006E42, 0x080083E9, 0x004A83B8);
        assertThat(Attenuator.PE4302.word(10.5)).isEqualTo((byte) 0x15);
        assertThat(Attenuator.PE43711.word(10.25)).isEqualTo((byte) 0x94);
    }

    @Property(seed = "6", tries = 2000)
    void theWordsKeepTheChipsLimits(
            @ForAll @LongRange(min = 34_375_000, max = 4_400_000_000L) long outputHz,
            @ForAll @LongRange(min = 10_000_000, max = 250_000_000) long referenceHz) {
        Adf4351 chip = Adf4351.tune((double) referenceHz, (double) outputHz, 0);
        int[] words = chip.words();
        assertThat(Arrays.stream(words).map(word -> word & 7)).containsExactly(5, 4, 3, 2, 1, 0);
        int integer = words[5] >>> 15;
        int fraction = words[5] >> 3 & 0xFFF;
        int modulus = words[4] >> 3 & 0xFFF;
        int divider = words[1] >> 20 & 7;
        double detectorHz = (double) referenceHz / (words[3] >> 14 & 0x3FF);
        double vcoHz = detectorHz * (integer + (double) fraction / modulus);
        assertThat(integer).isBetween(75, 65_535);
        assertThat(modulus).isGreaterThan(Math.max(1, fraction));
        assertThat(divider).isLessThanOrEqualTo(6);
        assertThat(detectorHz).isLessThanOrEqualTo(32e6);
        assertThat(detectorHz / (words[1] >> 12 & 0xFF)).isLessThanOrEqualTo(125e3);
        assertThat(vcoHz)
                .isBetween(2200e6 - 1e-3, 4400e6 + 1e-3)
                .isCloseTo((double) (outputHz << divider), within(detectorHz / 4095));
        assertThat(chip.outputHz()).isCloseTo(vcoHz / (1 << divider), within(1e-4));
    }

    @Test
    void evenAShortLossOfLockIsMarkedAndALongOneReprograms() throws InterruptedException {
        FrontEndSource source = source(true, true, Optional.empty());
        assertThat(nextIsUnlocked(source)).isFalse();
        assertThat(history)
                .hasSize(10)
                .startsWith("24 down", "1:28", "24 up", "24 down", "0:00580005")
                .endsWith("0:00400000");
        listeners.get(LOCK + " FALLING").run();
        assertThat(nextIsUnlocked(source)).isTrue();
        assertThat(nextIsUnlocked(source)).isFalse();
        locked = false;
        for (int i = 0; i < 4; i++) {
            assertThat(nextIsUnlocked(source)).isTrue();
        }
        assertThat(history).hasSize(20);
    }

    @Test
    void samplesGoOnWhileThePinsFail() throws InterruptedException {
        FrontEndSource source = source(true, true, Optional.empty());
        source.read(block);
        broken = true;
        assertThat(nextIsUnlocked(source)).isTrue();
        broken = false;
        assertThat(nextIsUnlocked(source)).isFalse();
    }

    @Test
    void edgesBecomeTriggersAtTheirSample() throws InterruptedException {
        FrontEndSource source = source(true, true, Optional.empty());
        source.read(block);
        clockNs.set(250_000_000);
        listeners.get(TRIGGER + " RISING").run();
        source.read(block);
        source.read(block);
        assertThat(block.trigger()).isEqualTo(new Trigger(250, true));
        listeners.get(RESET + " RISING").run();
        source.read(block);
        assertThat(block.trigger()).isEqualTo(new Trigger(600, false));
    }

    @Test
    void theStationsOwnPulsesAreTriggersToo() throws InterruptedException {
        FrontEndSource source = source(true, true, Optional.of(KICK));
        for (int i = 0; i < 12; i++) {
            source.read(block);
        }
        assertThat(history).filteredOn("18 up"::equals).hasSize(3);
        assertThat(block.trigger()).isEqualTo(new Trigger(2000, true));
    }

    @Test
    void aRealLowerSidebandIsTurnedRound() throws InterruptedException {
        FrontEndSource source = source(false, false, Optional.empty());
        source.read(block);
        double offsetHz = 400e6 - 100 - source.info().centerHz();
        assertThat(source.info().span()).isEqualTo(new Band(400e6 - 500, 400e6));
        for (int i = 0; i < 200; i++) {
            assertThat((double) block.re()[i])
                    .isCloseTo(10 * Math.cos(2 * Math.PI * offsetHz * i / 1000), within(1e-5));
        }
    }

    @Test
    void noMockProviderIsOnTheClassPath() {
        assertThat(System.getProperty("java.class.path"))
                .contains("pi4j-plugin-gpiod")
                .doesNotContain("pi4j-plugin-mock");
    }
}
