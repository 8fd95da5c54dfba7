package dev.unknot.scale;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.harness.Command;
import dev.unknot.harness.Route;
import dev.unknot.harness.Sarif;
import dev.unknot.harness.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The report is the same on every run and for any number of jobs. */
class DeterminismTest {
  @TempDir Path work;

  @Test
  void whenThereAreManyCyclesToChooseFrom() {
    assertStable(LargePrograms.everyOrder(8));
  }

  @Test
  void whenThereAreManyCallPathsToChooseFrom() {
    assertStable(LargePrograms.callPaths(10, /* gated= */ false));
  }

  @Test
  void whenLocksAreReachedThroughPointers() throws IOException {
    Path file = Path.of("src/test/resources/cases/field/callback-locks-peer-instance.c");
    assertStable(Source.c(Files.readString(file)));
  }

  private void assertStable(Source source) {
    Command command = Command.check(source, Route.CLANG_19, work);
    Command.Result first = command.run("sarif", List.of("--jobs", "1"));
    assertThat(first.status()).as(first.err()).isEqualTo(1);
    assertThat(Sarif.results(first.out())).isNotEmpty();

    for (String jobs : List.of("4", "1", "4")) {
      assertThat(command.run("sarif", List.of("--jobs", jobs)).out())
          .as("--jobs %s", jobs)
          .isEqualTo(first.out());
    }
  }
}
