package ionlines.device.frontend;

import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * What lies between the resonator and the digitizer, and the pins that control it. Pins are BCM numbers.
 *
 * @param oscillatorHz the mixer's local oscillator as it really is; zero without a mixer
 * @param upperSideband whether the signal lies above the oscillator
 * @param attenuator the part that sets the attenuation; empty for a fixed pad
 * @param triggerPeriodS how often {@code triggerOutput} is pulsed
 */
public record FrontEndSettings(
        Supplier<Pins> pins,
        double oscillatorHz,
        boolean upperSideband,
        Optional<Adf4351> synthesiser,
        int synthesiserChipSelect,
        Optional<Integer> lockInput,
        double attenuationDb,
        Optional<Attenuator> attenuator,
        int attenuatorChipSelect,
        Optional<Integer> attenuatorLatch,
        Optional<Integer> triggerInput,
        Optional<Integer> triggerOutput,
        double triggerPeriodS,
        Optional<Integer> resetInput,
        Optional<Integer> resetOutput) {

    /** Returns the frequency at which the digitizer sees a signal; negative if it is in the other sideband. */
    public double intermediateHz(double signalHz) {
        return upperSideband ? signalHz - oscillatorHz : oscillatorHz - signalHz;
    }

    /** A fixed oscillator and a fixed pad are only arithmetic, which any computer can do. */
    public boolean needsPins() {
        return Stream.of(synthesiser, lockInput, attenuator, triggerInput, triggerOutput, resetInput, resetOutput)
                .anyMatch(Optional::isPresent);
    }
}
