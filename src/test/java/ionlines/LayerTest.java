package ionlines;

import static com.tngtech.archunit.base.DescribedPredicate.alwaysTrue;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import ionlines.baseline.Floor;
import ionlines.retrieval.BinRange;
import ionlines.retrieval.FoundLine;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayerTest {
    private static final List<String> SOURCES = List.of("recording", "simulation", "device");
    private static final List<String> ANALYSIS = List.of("analysis", "injections", "stack", "ions", "masses", "tracks");
    private static final List<String> SINKS = List.of("output", "report", "journal", "upstream", "web");
    private static final List<String> NUMERICS = List.of(
            "counting",
            "motion",
            "retrieval",
            "decay",
            "comb",
            "peaks",
            "fit",
            "baseline",
            "denoise",
            "dsp",
            "linalg",
            "kernels");
    private static final List<List<String>> TOP_DOWN = List.of(
            List.of("cli"),
            List.of("setup"),
            List.of("station"),
            List.of("pipeline"),
            List.of("config"),
            SOURCES,
            ANALYSIS,
            SINKS,
            List.of("health"),
            NUMERICS,
            List.of("text"),
            List.of("model"));

    static final JavaClasses PRODUCT = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .importPackages("ionlines");

    private static String[] packages(List<List<String>> layers) {
        return layers.stream()
                .flatMap(List::stream)
                .map(name -> "ionlines." + name + "..")
                .toArray(String[]::new);
    }

    private static void forbid(List<String> users, String... used) {
        noClasses()
                .that()
                .resideInAnyPackage(packages(List.of(users)))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(used)
                .check(PRODUCT);
    }

    @Test
    void everyPackageHasALayer() {
        classes().should().resideInAnyPackage(packages(TOP_DOWN)).check(PRODUCT);
    }

    @Test
    void everyPackageSaysItsJob() throws IOException {
        try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
            assertThat(files.filter(Files::isRegularFile)
                            .map(file -> file.resolveSibling("package-info.java"))
                            .distinct())
                    .allMatch(Files::exists);
        }
    }

    @Test
    void packagesUseOnlyThoseBelow() {
        for (int i = 1; i < TOP_DOWN.size(); i++) {
            forbid(TOP_DOWN.get(i), packages(TOP_DOWN.subList(0, i)));
        }
        // Two plain values and an interface are offered to users, and so cannot move below the fits that take and give
        // them.
        slices().matching("ionlines.(**)")
                .should()
                .beFreeOfCycles()
                .ignoreDependency(alwaysTrue(), belongToAnyOf(BinRange.class, FoundLine.class, Floor.class))
                .check(PRODUCT);
    }

    @Test
    void sourcesAnalysisAndSinksDoNotKnowEachOther() {
        forbid(SOURCES, packages(List.of(ANALYSIS, SINKS)));
        forbid(ANALYSIS, packages(List.of(SINKS)));
    }

    @Test
    void onlyTheSetupReadsKeys() {
        noClasses()
                .that()
                .resideOutsideOfPackages("ionlines.setup..", "ionlines.config..")
                .should()
                .accessClassesThat()
                .resideInAPackage("ionlines.config..")
                .check(PRODUCT);
    }

    @Test
    void numericsHaveNoFilesThreadsOrLogging() {
        forbid(NUMERICS, "java.io..", "java.nio..", "java.util.concurrent..", "org.slf4j..", "ionlines.text");
    }
}
