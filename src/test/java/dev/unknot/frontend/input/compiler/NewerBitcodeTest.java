package dev.unknot.frontend.input.compiler;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.frontend.input.InputProblem;
import dev.unknot.frontend.input.Loaded;
import dev.unknot.frontend.input.LoaderTest;
import dev.unknot.ir.WellFormed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The output of a clang that is newer than the bundled LLVM. */
class NewerBitcodeTest {
  private static final String SOURCE =
      """
      #include <cmath>
      #include <mutex>
      std::mutex lock;
      void use(const char *, int *);
      double work(double x) {
        std::lock_guard<std::mutex> guard(lock);
        int local[4] = {};
      again:
        use("a, atomGroup: 1 captures(none)", local);
        if (local[0]) goto again;
        return std::log(x);
      }
      """;

  @TempDir private Path folder;

  private Path compile(String flags) throws IOException {
    Files.writeString(folder.resolve("a.cpp"), SOURCE);
    List<String> command = new ArrayList<>(List.of("clang-22", "-emit-llvm", "a.cpp", "-o", "out"));
    command.addAll(List.of(flags.split(" ", -1)));
    Process clang = new ProcessBuilder(command).directory(folder.toFile()).start();
    assertThat(clang.onExit().join().exitValue()).isZero();
    return folder.resolve("out");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-c -g -O0", "-c -g -O2", "-S -g -O2"})
  void itIsReadWithNothingButThatClang(String flags) throws IOException {
    Files.createSymbolicLink(
        folder.resolve("clang-22"), SearchPath.ofEnvironment().find("clang-22"));

    Loaded loaded = LoaderTest.loadWithToolsOf(folder, List.of(compile(flags)));

    assertThat(loaded.problems()).isEmpty();
    assertThat(WellFormed.check(loaded.units().get(0)).symbols())
        .anyMatch(symbol -> symbol.sourceName().equals("work") && symbol.location().line() == 5);
  }

  @Test
  void withoutItsToolchainTheVersionAndTheRemedyAreNamed() throws IOException {
    InputProblem problem =
        LoaderTest.loadWithToolsOf(folder, List.of(compile("-c -g"))).problems().get(0);

    assertThat(problem.cause()).contains("written by LLVM 22.");
    assertThat(problem.remedy()).contains("llvm-dis-22 or clang-22");
  }

  @Test
  void quotedTextAndNamesAreLeftAlone() {
    String line = "@captures = constant [28 x i8] c\" captures(none), atomRank: 1\"\n";
    assertThat(new Downgrade().apply(line)).isEqualTo(line);
  }
}
