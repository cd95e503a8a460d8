package ionlines.baseline;

import ionlines.baseline.Baseline.Method;
import ionlines.denoise.Denoiser;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;

/** Prints the baseline methods side by side, and the times of BrPLS and of denoising. */
public final class SpectraReport {
    private static final int SEEDS = 5;

    private SpectraReport() {}

    public static void main(String[] args) {
        System.out.println(
                "| Baseline | SNR, dB | AsLS | airPLS | arPLS | BrPLS | BrPLS, automatic |\n|---|---|---|---|---|---|---|");
        for (String row : List.of("linear 20", "linear 40", "sinusoidal 20", "sinusoidal 40", "hump 40")) {
            String[] words = row.split(" ", 2);
            List<WangSpectrum> spectra = IntStream.range(0, SEEDS)
                    .mapToObj(seed -> WangSpectrum.of(words[0], Double.parseDouble(words[1]), 2000, 1, seed))
                    .toList();
            System.out.print("| " + words[0] + " | " + words[1]);
            for (Method method : List.of(Method.ASLS, Method.AIRPLS, Method.ARPLS, Method.BRPLS)) {
                System.out.print(mean(spectra, spectrum -> spectrum.bestScanned(method)));
            }
            System.out.println(mean(spectra, spectrum -> spectrum.automatic(Method.BRPLS)) + " |");
        }
        double[] y = WangSpectrum.of("sinusoidal", 20, 2000, 1, 1).y();
        Random random = new Random(1);
        double[] log = IntStream.range(0, 1639)
                .mapToDouble(i ->
                        Math.log(-Math.log(random.nextDouble()) * (1 + 3 * Math.exp(-Math.pow((i - 800) / 50.0, 2)))))
                .toArray();
        time("BrPLS, 2000 points, given smoothness", () -> BrPls.fit(y, 1e7).baseline());
        time("BrPLS, 2000 points, automatic", () -> Baseline.AUTOMATIC.of(y));
        time(
                "denoising, 1639 points, 430 rows, rank 7",
                () -> new Denoiser(430, 7, true).apply(log).values());
    }

    private static String mean(List<WangSpectrum> spectra, ToDoubleFunction<WangSpectrum> figure) {
        return String.format(
                Locale.ROOT,
                " | %.4f",
                spectra.stream().mapToDouble(figure).average().orElseThrow());
    }

    private static void time(String name, Supplier<double[]> work) {
        double[] millis = new double[200];
        double sum = 0;
        for (int i = 0; i < millis.length; i++) {
            long startNs = System.nanoTime();
            sum += work.get()[0];
            millis[i] = (double) (System.nanoTime() - startNs) / 1e6;
        }
        Arrays.sort(millis);
        System.out.printf(Locale.ROOT, "%s: median %.2f ms (checksum %.1f)%n", name, millis[millis.length / 2], sum);
    }
}
