package dev.unknot.tools.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.harness.Command;
import dev.unknot.harness.Route;
import dev.unknot.harness.Source;
import dev.unknot.tools.benchmark.generator.Code;
import dev.unknot.tools.benchmark.generator.Generator;
import dev.unknot.tools.benchmark.generator.PlantedDeadlock;
import dev.unknot.tools.benchmark.process.BenchmarkException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GeneratorTest {
  @Test
  void theSeedDecidesTheProgram() {
    assertThat(Generator.program(5_000, 1))
        .isEqualTo(Generator.program(5_000, 1))
        .isNotEqualTo(Generator.program(5_000, 2));
  }

  @ParameterizedTest
  @ValueSource(ints = {Generator.MIN_LINES, 3_001, 20_000})
  void hasAboutTheSizeAskedFor(int lines) {
    List<Integer> sizes =
        Generator.program(lines, 1).values().stream().map(Code::nonBlankLines).toList();

    assertThat(sizes.stream().mapToInt(Integer::intValue).sum())
        .isBetween(lines - 100, lines + 100);
    assertThat(sizes).allMatch(size -> size < 4_000);
  }

  @Test
  void thePlantedDeadlockIsTheOnlyFinding(@TempDir Path work) throws BenchmarkException {
    // The header comes first, so the files joined are one unit.
    Map<String, String> files = Generator.program(4_000, 1);
    String text = String.join("\n", files.values()).replace("#include \"core.h\"", "");

    Command.Result result =
        Command.check(Source.c(text), Route.CLANG_19, work).run("text", List.of("--stats"));
    CheckOutput output = CheckOutput.parse(result.out(), result.err());

    assertThat(output.findings()).matches(found -> PlantedDeadlock.isAllOf(List.copyOf(found)));
    assertThat(output.stages()).containsKeys("load", "total");
  }

  @Test
  void otherFindingsAreNotThePlantedOne() {
    String planted =
        "a.c:1:1: error: deadlock between `journal_lock` and `settings_lock` [lock-order-cycle]";
    String other = planted.replace("journal", "log");

    assertThat(PlantedDeadlock.isAllOf(List.of(planted))).isTrue();
    assertThat(PlantedDeadlock.isAllOf(List.of())).isFalse();
    assertThat(PlantedDeadlock.isAllOf(List.of(other))).isFalse();
    assertThat(PlantedDeadlock.isAllOf(List.of(planted, other))).isFalse();
  }
}
