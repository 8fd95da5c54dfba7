package dev.unknot.cases;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.fail;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.unknot.bounds.LoopBounds;
import dev.unknot.harness.Batch;
import dev.unknot.harness.Checked;
import dev.unknot.harness.Command;
import dev.unknot.harness.Route;
import dev.unknot.harness.Sarif;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * One test for each labelled program. {@code -Dunknot.cases=TEXT} keeps those whose path contains
 * the text, and {@code -Dunknot.cases.root=FOLDER} judges another collection.
 */
class CasesTest {
  private static final Path ROOT =
      Path.of(System.getProperty("unknot.cases.root", "src/test/resources/cases"));
  private static final String SELECTED = System.getProperty("unknot.cases", "");

  private static final String BOUNDS = "bounds/";

  @TempDir Path work;

  @TestFactory
  List<DynamicTest> everyCase() throws IOException {
    List<Case> cases = read("");
    assertThat(cases.size() + read(BOUNDS).size())
        .as("cases under %s that match '%s'", ROOT, SELECTED)
        .isPositive();
    return tests(cases, Route.CLANG_19);
  }

  @TestFactory
  List<DynamicTest> coreWithClang14() throws IOException {
    return tests(read("core/"), Route.CLANG_14);
  }

  @TestFactory
  List<DynamicTest> cppWithLibcxx() throws IOException {
    return tests(
        read("").stream().filter(labelled -> labelled.name().endsWith(".cpp")).toList(),
        Route.LIBCXX);
  }

  @TestFactory
  List<DynamicTest> coreOptimised() throws IOException {
    return tests(read("core/"), Route.OPTIMISED);
  }

  @TestFactory
  List<DynamicTest> coreAsSource() throws IOException {
    return tests(read("core/"), Route.SOURCE);
  }

  @TestFactory
  List<DynamicTest> complexities() throws IOException {
    List<Case> cases = read(BOUNDS);
    Batch batch = Batch.load(cases.stream().map(Case::source).toList(), Route.CLANG_19, work);
    return cases.stream()
        .map(
            labelled ->
                dynamicTest(
                    labelled.name(),
                    () -> {
                      Case.Mark mark = labelled.marks().get(0);
                      assertThat(batch.bounds(cases.indexOf(labelled)))
                          .filteredOn(function -> function.line() == mark.line())
                          .extracting(LoopBounds.Entry::complexity)
                          .as(labelled.name())
                          .containsExactly(mark.value());
                    }))
        .toList();
  }

  private List<DynamicTest> tests(List<Case> cases, Route route) {
    List<Case> plain =
        cases.stream().filter(labelled -> !needsCommandLine(labelled, route)).toList();
    Batch batch = Batch.load(plain.stream().map(Case::source).toList(), route, work);
    List<DynamicTest> tests = new ArrayList<>();
    for (Case labelled : cases) {
      tests.add(
          dynamicTest(
              labelled.name(),
              () -> {
                if (needsCommandLine(labelled, route)) {
                  judgeCommand(labelled, route);
                } else {
                  Checked checked = batch.check(plain.indexOf(labelled), labelled.rules());
                  judge(labelled, checked.sarif(), route, checked::text);
                }
              }));
    }
    return tests;
  }

  /** A command starts a worker of its own, so only the cases that need one pay for it. */
  private static boolean needsCommandLine(Case labelled, Route route) {
    return labelled.config() != null
        || !labelled.options().isEmpty()
        || (route == Route.SOURCE && !labelled.source().flags().isEmpty());
  }

  private void judgeCommand(Case labelled, Route route) throws IOException {
    Command command = Command.check(labelled.source(), route, work);
    if (labelled.config() != null) {
      Files.writeString(command.folder().resolve("unknot.toml"), labelled.config());
    }
    Command.Result run = command.run("sarif", labelled.options());
    assertThat(run.status()).as("%s: exit status%n%s", labelled.name(), run.err()).isIn(0, 1);
    judge(labelled, run.out(), route, () -> command.run("text", labelled.options()).out());
    assertThat(run.status()).isEqualTo(Sarif.results(run.out()).isEmpty() ? 0 : 1);
  }

  private static void judge(Case labelled, String sarif, Route route, Supplier<String> text) {
    // An optimiser merges and moves lines.
    Judge.fault(labelled, sarif)
        .filter(fault -> route != Route.OPTIMISED || !fault.startsWith("misplaced"))
        .ifPresent(fault -> fail(labelled.name() + ": " + fault + "\n" + text.get()));
  }

  private static List<Case> read(String prefix) throws IOException {
    List<String> names;
    try (Stream<Path> files = Files.walk(ROOT)) {
      names =
          files
              .map(file -> ROOT.relativize(file).toString())
              .filter(name -> name.endsWith(".c") || name.endsWith(".cpp"))
              .filter(name -> name.startsWith(prefix) && name.contains(SELECTED))
              .filter(name -> name.startsWith(BOUNDS) == prefix.equals(BOUNDS))
              .sorted()
              .toList();
    }
    List<Case> cases = new ArrayList<>();
    for (String name : names) {
      Path config = ROOT.resolve(name.substring(0, name.lastIndexOf('.')) + ".toml");
      String text = Files.readString(ROOT.resolve(name));
      cases.add(Case.parse(name, text, Files.exists(config) ? Files.readString(config) : null));
    }
    return cases;
  }
}
