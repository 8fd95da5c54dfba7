package dev.unknot.frontend.input;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.app.Pipeline;
import dev.unknot.app.Request;
import dev.unknot.frontend.input.compiler.Producer;
import dev.unknot.frontend.input.compiler.SearchPath;
import dev.unknot.ir.Program;
import dev.unknot.ir.Unit;
import dev.unknot.ir.WellFormed;
import dev.unknot.model.Models;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

public class LoaderTest {
  private static final Path SAMPLE = Path.of("bitcode-samples/abba.bc");

  @TempDir private Path folder;

  private Path file(String name, String text) throws IOException {
    return Files.writeString(folder.resolve(name), text);
  }

  private static List<String> firstSymbols(Loaded loaded) {
    return loaded.units().stream().map(unit -> unit.symbols().get(0).name()).toList();
  }

  private static InputProblem problemWith(Path input) {
    Loaded loaded = Loader.load(List.of(input), List.of(), 1);
    assertThat(loaded.units()).isEmpty();
    assertThat(loaded.problems()).hasSize(1);
    assertThat(loaded.problems().get(0).file()).isEqualTo(input);
    return loaded.problems().get(0);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void contentDecidesAndOrderIsKept(int jobs) throws IOException {
    List<Path> inputs =
        List.of(
            file("slow.cpp", "#include <vector>\nvoid NAME() {}"),
            Files.copy(SAMPLE, folder.resolve("bitcode.c")),
            file("text.bc", "; a comment\n@text = global i32 0"),
            file("with space.ll", "int new = 1;"),
            file("nameless", "namespace n { int v; }"));

    Loaded loaded = Loader.load(inputs, List.of("-DNAME=flag", "-std=c++17"), jobs);

    assertThat(loaded.problems()).isEmpty();
    assertThat(loaded.units().stream().map(unit -> Path.of(unit.name()))).isEqualTo(inputs);
    assertThat(firstSymbols(loaded))
        .containsExactly("_Z4flagv", "counter", "text", "new", "_ZN1n1vE");
    assertThat(loaded.units().get(0).hasDebugInfo()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          a.bc  | ''                        | it is empty
          a.ll  | '; only a comment'        | it is empty
          a.ll  | 'define void @f() { x }'  | not valid IR for LLVM 20: line 1: expected instruction
          a.c   | 'int f() { return x; }'   | a.c:1:18: error: use of undeclared identifier
          a.txt | 'Dear reader'             | not bitcode or LLVM IR, and does not compile
          a.o   | '!<arch>\\n'              | machine code
          a.bc  | 'junk\\0'                 | not bitcode, LLVM IR or source code
          """)
  void aBadFileIsExplained(String name, String content, String cause) throws IOException {
    InputProblem problem = problemWith(file(name, content.translateEscapes()));

    assertThat(problem.cause()).contains(cause).doesNotContain("\n");
    assertThat(problem.remedy()).isNotBlank();
  }

  @Test
  void whatIsNoFileIsExplained() {
    assertThat(problemWith(folder.resolve("absent.bc")).cause()).contains("no such file");
    assertThat(problemWith(folder).cause()).contains("folder");
  }

  @Test
  void aProducerThatIsTooNewIsNamed() throws IOException {
    Path text =
        file(
            "new.ll",
            "declare void @f(ptr captures(none) unheard_of)\n"
                + "!0 = !{!\"Debian clang version 22.1.8 (1)\"}");

    assertThat(problemWith(text).cause()).contains("clang 22.1.8", "too new");
    assertThat(Producer.of(Format.BITCODE, Files.readAllBytes(SAMPLE)).orElseThrow().name())
        .matches("LLVM 19\\.\\d+\\.\\d+");
  }

  @Test
  void aCompileThatASignalEndsDoesNotBlameTheSource() throws IOException {
    Path clang = Files.writeString(folder.resolve("clang-19"), "#!/bin/sh\nkill -TERM $$\n");
    assertThat(clang.toFile().setExecutable(true)).isTrue();
    Path source = Files.writeString(folder.resolve("sound.c"), "int sound;");

    assertThat(loadWithToolsOf(folder, List.of(source)).problems())
        .singleElement()
        .satisfies(problem -> assertThat(problem.cause()).startsWith("clang was stopped"));
  }

  @Test
  void theBundledClangServesWhenTheSystemsIsTooNew() throws IOException {
    Path clang = file("clang", "#!/bin/sh\necho 22.1.0\n");
    assertThat(clang.toFile().setExecutable(true)).isTrue();
    List<Path> inputs =
        List.of(
            file("a.c", "#include <pthread.h>\n#include <stdatomic.h>\npthread_mutex_t c;"),
            file("b.cpp", "#include <mutex>\nstd::mutex cxx;"));

    Loaded loaded = loadWithToolsOf(folder, inputs);

    assertThat(loaded.problems()).isEmpty();
    assertThat(firstSymbols(loaded)).containsExactly("c", "cxx");
  }

  public static Loaded loadWithToolsOf(Path tools, List<Path> inputs) {
    SearchPath path = new SearchPath(tools.toString());
    return Loader.load(
        new Loader.Request(inputs, List.of(), tools, "", "", path, 2), Progress.UNSEEN);
  }

  @Test
  void twoHundredDamagedFilesCostOnlyThemselvesAndLeaveNothingBehind() throws IOException {
    Random random = new Random(1);
    List<Path> inputs = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      byte[] sound = Files.readAllBytes(SAMPLE.resolveSibling(i % 2 == 0 ? "abba.bc" : "bank.bc"));
      byte[] damaged =
          Arrays.copyOf(sound, i % 10 == 0 ? random.nextInt(sound.length) : sound.length);
      if (damaged.length == sound.length) {
        damaged[random.nextInt(damaged.length)] ^= (byte) (1 << random.nextInt(Byte.SIZE));
      }
      inputs.add(Files.write(folder.resolve(i + ".bc"), damaged));
    }
    inputs.add(SAMPLE);
    List<ProcessHandle> before = ProcessHandle.current().children().toList();

    Loaded loaded = Loader.load(inputs, List.of(), 2);

    assertThat(loaded.units().size() + loaded.problems().size()).isEqualTo(inputs.size());
    assertThat(loaded.problems()).extracting(InputProblem::file).contains(inputs.get(0));
    assertThat(loaded.problems()).extracting(InputProblem::file).doesNotContain(SAMPLE);
    assertThat(loaded.problems())
        .allSatisfy(
            problem -> {
              assertThat(problem.cause()).doesNotContain("\n", "Exception", "java.");
              assertThat(problem.remedy()).isNotBlank();
            });
    loaded.units().forEach(WellFormed::check);
    // What LLVM accepted must not trip the analysis either.
    for (Unit unit : loaded.units()) {
      Request request = new Request(EnumSet.allOf(Rule.class), false, List.of(), 1, () -> false);
      assertThat(Pipeline.run(Program.link(List.of(unit)), Models.builtIn(), request).isComplete())
          .isTrue();
    }
    assertThat(ProcessHandle.current().children()).isSubsetOf(before);
    assertThat(Path.of(".")).isDirectoryNotContaining("regex:.*/(hs_err.*|core(\\.\\d+)?)");
  }
}
