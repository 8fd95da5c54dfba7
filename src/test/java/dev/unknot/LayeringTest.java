package dev.unknot;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** Data moves one way through the packages, and each native library stays behind one of them. */
class LayeringTest {
  /** Each package may use only those before it. */
  private static final List<String> LAYERS =
      List.of(
          "budget",
          "ir",
          "model",
          "frontend",
          "pointer",
          "symbolic",
          "concurrency",
          "waitfor",
          "evidence",
          "rules",
          "bounds",
          "report",
          "app",
          "cli",
          "tools");

  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .importPackages("dev.unknot");

  private static String[] packages(List<String> layers) {
    return layers.stream().map(layer -> "dev.unknot." + layer + "..").toArray(String[]::new);
  }

  @Test
  void everyClassIsInALayer() {
    classes().should().resideInAnyPackage(packages(LAYERS)).check(PRODUCT);
  }

  @Test
  void noLayerUsesALaterOne() {
    for (int split = 1; split < LAYERS.size(); split++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(LAYERS.subList(0, split)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(LAYERS.subList(split, LAYERS.size())))
          .check(PRODUCT);
    }
  }

  @Test
  void onlyLlvmTouchesJavaCpp() {
    confine("org.bytedeco..", "frontend.llvm");
  }

  @Test
  void onlySymbolicTouchesZ3() {
    confine("com.microsoft.z3..", "symbolic.smt");
  }

  /** Recall would be flattered if faults were planted only where the analysis can see. */
  @Test
  void faultsArePlantedWithoutAskingTheAnalysis() {
    noClasses()
        .that()
        .resideInAPackage("dev.unknot.tools.mutation..")
        .and()
        .doNotHaveSimpleName("Trial")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            packages(
                List.of(
                    "pointer",
                    "symbolic",
                    "concurrency",
                    "waitfor",
                    "bounds",
                    "report",
                    "app",
                    "cli")))
        .check(PRODUCT);
    noClasses()
        .that()
        .doNotHaveSimpleName("Mutate")
        .and()
        .doNotHaveSimpleName("Trial")
        .should()
        .dependOnClassesThat()
        .haveFullyQualifiedName("dev.unknot.tools.mutation.Trial")
        .check(PRODUCT);
  }

  /** NullAway passes over a package without the mark. */
  @Test
  void everyPackageIsNullMarked() {
    assertThat(PRODUCT.stream().map(type -> type.getPackage()).distinct())
        .allMatch(found -> found.isAnnotatedWith(NullMarked.class), "@NullMarked");
  }

  private static void confine(String library, String layer) {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages(List.of(layer)))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(PRODUCT);
  }
}
