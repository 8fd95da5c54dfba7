package dev.unknot.tools.benchmark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import dev.unknot.tools.benchmark.process.BenchmarkException;
import dev.unknot.tools.benchmark.process.Cost;
import dev.unknot.tools.benchmark.process.Folders;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BenchmarkTest {
  @Test
  void readsFindingsAndStages() throws BenchmarkException {
    String finding = "a.c:14:5: error: deadlock between `a` and `b` [lock-order-cycle]";
    CheckOutput output =
        CheckOutput.parse(
            finding + "\n      14 | f(); // a.c: error: quoted [x]\n\n1 finding.\nwarning: gap\n",
            """
            a.c: warning: changed since its capture
            Time:
              load             1.250 s
              lock graph      12.000 s
            Counts:
              cycles               3
            """);

    assertThat(output.findings()).containsExactly(finding);
    assertThat(output.stages()).containsExactly(entry("load", 1.25), entry("lock graph", 12.0));
  }

  @Test
  void refusesOutputWithoutTimes() {
    assertThatThrownBy(() -> CheckOutput.parse("No findings.\n", ""))
        .hasMessageContaining("no times");
  }

  @Test
  void takesEachFiguresOwnMedian() {
    Cost a = new Cost(1, 8, 20);
    Cost b = new Cost(9, 2, 10);

    assertThat(Cost.median(List.of(a, b, new Cost(2, 1, 90)))).isEqualTo(new Cost(2, 2, 20));
    assertThat(Cost.median(List.of(a, b))).isEqualTo(new Cost(5, 5, 15));
  }

  @Test
  void eachEditGivesACapturesProgramANewUnit(@TempDir Path capture)
      throws IOException, InterruptedException {
    byte[] bitcode = Files.readAllBytes(Path.of("bitcode-samples/abba.bc"));
    String digest = Folders.digest(bitcode);
    Files.createDirectory(capture.resolve("units"));
    Files.write(CaptureIndex.unit(capture, digest), bitcode);
    Files.writeString(
        capture.resolve(CaptureIndex.FILE),
        """
        {"version": 1, "units": [{"id": "a", "bitcode": "DIGEST"}, {"id": "b", "bitcode": "other"}],
         "links": [{"output": "bin/app", "inputs": [{"use": "archive", "units": ["a"]}]}]}
        """
            .replace("DIGEST", digest));

    try (Processes processes = new Processes()) {
      Subject subject = Subject.of(capture, "app", processes);
      EditedCopy copy = new EditedCopy(subject, processes);
      copy.edit();
      Path first = Subject.of(copy.folder(), "app", processes).modules().get(0);
      copy.edit();
      Path second = Subject.of(copy.folder(), "app", processes).modules().get(0);

      assertThat(subject.modules()).singleElement().matches(unit -> unit.endsWith(digest + ".bc"));
      assertThat(subject.modules().get(0)).hasBinaryContent(bitcode);
      assertThat(second).hasFileName(Folders.digest(Files.readAllBytes(second)) + ".bc");
      assertThat(List.of(subject.modules().get(0), first, second))
          .map(Path::getFileName)
          .doesNotHaveDuplicates();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "--rerun, nothing to measure",
    "--startup --runs 0, --runs must be",
    "--generate 5, --generate takes",
    "missing.bc, does not exist",
    "pom.xml, holds no bitcode"
  })
  void badInputGetsOneLine(String commandLine, String message) {
    StringWriter all = new StringWriter();
    PrintWriter writer = new PrintWriter(all, true);

    assertThat(Benchmark.run(writer, writer, commandLine.split(" ", -1))).isEqualTo(2);
    assertThat(all.toString()).contains(message).hasLineCount(1);
  }
}
