package dev.unknot.tools.accuracy;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The samples are checked once by a real Unknot. Each test gets a copy of those reports. */
class AccuracyTest {
  private static final String PROGRAMS = "program,version,tuned,options";
  private static final String LEDGER = "program,version,fingerprint,rule,place,label,cause,reason";
  private static final String BUGS = "project,fix,rule,options,functions,expected";
  private static final String BUG = "abba,f1,lock-order-cycle,,increment decrement,yes";

  @TempDir static Path shared;
  private static Run firstRun;

  /** Both the data and the reports. */
  @TempDir Path folder;

  private record Run(int status, String out, String err) {
    /** The lines, without their alignment. */
    List<String> rows() {
      return out.lines().map(line -> line.strip().replaceAll(" +", " ")).toList();
    }
  }

  @BeforeAll
  static void checkTheSamples() throws IOException {
    capture("abba", "abba.bc");
    capture("relock", "relock.bc");
    capture("fixed/abba-f1/before", "abba.bc");
    capture("fixed/abba-f1/after", "gated.bc");
    Files.writeString(
        shared.resolve("unknot"),
        "#!/bin/sh\nexec '%s/bin/java' -XX:TieredStopAtLevel=1 '-Dunknot.cache=%s' -cp '%s' dev.unknot.cli.Main \"$@\"\n"
            .formatted(
                System.getProperty("java.home"),
                System.getProperty("unknot.cache"),
                System.getProperty("java.class.path")));
    assertThat(shared.resolve("unknot").toFile().setExecutable(true)).isTrue();
    write(
        shared.resolve("programs.tsv"),
        PROGRAMS,
        "abba,v1,yes",
        "relock,v1,no,--jobs 1",
        "absent,v1,no");
    write(shared.resolve("ledger.tsv"), LEDGER, label("absent", id(1), "right", "a"));
    write(shared.resolve("fixed-bugs.tsv"), BUGS, BUG);
    firstRun = run(shared);
  }

  @BeforeEach
  void copyDataAndReports() throws IOException {
    try (Stream<Path> files = Files.list(shared)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Files.copy(file, folder.resolve(file.getFileName()));
      }
    }
  }

  @Test
  void checksEachCaptureAndSkipsAMissingOne() {
    assertThat(firstRun.status).as(firstRun.err).isZero();
    assertThat(firstRun.rows())
        .contains(
            "abba 1 0 0 0 0 1", "all 2 0 0 0 0 2", "abba-f1 lock-order-cycle yes found absent ok");
    assertThat(firstRun.err).contains("absent: warning: it is missing");
    assertThat(shared.resolve("abba.txt")).content().contains("deadlock between `a` and `b`");
    assertThat(reuse().out).isEqualTo(firstRun.out);
  }

  @Test
  void aSampleBecomesLabelsAndTheTablesCountThem() throws IOException {
    List<String> rows = reuse("--sample=1").out.lines().toList();
    assertThat(rows.get(0)).matches("abba\tv1\t[0-9a-f]{64}\tlock-order-cycle\tabba.c:11\t\t\t");
    write(
        folder.resolve("ledger.tsv"),
        LEDGER,
        rows.get(0).strip() + ",right,order,Why.",
        rows.get(1).strip() + ",wrong-witness,path,Why.");

    assertThat(reuse("--sample=1").out).isEmpty();
    assertThat(reuse().rows())
        .contains(
            "all tuned 1 1 1 0 0 0",
            "all untuned 1 0 0 1 1 0",
            "double-lock 1 0 0 1 1 0",
            "high 2 1 1 1 1 0");
  }

  @Test
  void causesCountOnceAndLowFindingsOnlyByConfidenceAndAssumption() throws IOException {
    report(
        Stream.of(
            result(1, 1, "medium", "\"x\""),
            result(2, 2, "medium", "\"x\", \"y\\u001b[2J\""),
            result(3, 3, "low", "\"x\"")));
    write(
        folder.resolve("ledger.tsv"),
        LEDGER,
        label("relock", id(1), "false", "same"),
        label("relock", id(2), "undecided", "same"),
        label("relock", id(3), "right", "other"));

    Run run = reuse("--program=relock");
    assertThat(run.rows())
        .contains(
            "all 2 0 0 2 1 0",
            "double-lock 2 0 0 2 1 0",
            "low 1 1 1 0 0 0",
            "x 3 1 1 2 1 0",
            "y\\x1b[2J 1 0 0 1 1 0",
            "relock low double-lock a.c:1 " + id(3));
    assertThat(run.out).doesNotContain("abba");
    assertThat(run.status).isZero();
  }

  @Test
  void aRightFindingThatHasGoneFails() throws IOException {
    write(
        folder.resolve("ledger.tsv"),
        LEDGER,
        label("abba", id(1), "right", "a"),
        label("abba", id(2), "false", "b"));

    Run run = reuse();
    assertThat(run.rows()).contains("abba GONE double-lock a.c:1 " + id(1));
    assertThat(run.out).doesNotContain(id(2));
    assertThat(run.status).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource({
    "increment crement, yes, after, missed absent LOST, 1",
    "increment crement, no, after, missed absent -, 0",
    "increment, yes, before, found found REPORTED AFTER ITS FIX, 1",
    "increment, no, after, found absent new: mark it as expected, 0"
  })
  void judgesAFixedBug(
      String functions, String expected, String atTheFix, String verdict, int status)
      throws IOException {
    write(
        folder.resolve("fixed-bugs.tsv"),
        BUGS,
        "abba,f1,lock-order-cycle,," + functions + "," + expected);
    Files.write(
        folder.resolve("fixed-abba-f1-after.sarif"),
        Files.readAllBytes(folder.resolve("fixed-abba-f1-" + atTheFix + ".sarif")));

    Run run = reuse("--program=abba-f1");
    assertThat(run.rows()).contains("abba-f1 lock-order-cycle " + expected + " " + verdict);
    assertThat(run.status).isEqualTo(status);
  }

  @Test
  void aSampleIsCappedSpreadAndStable() throws IOException {
    // Findings 1 to 10 have lines of their own, and the other 30 share one.
    List<String> results =
        IntStream.rangeClosed(1, 40).mapToObj(i -> result(i, Math.min(i, 11), "high", "")).toList();
    report(Stream.concat(results.stream(), Stream.of(result(41, 41, "low", ""))));
    write(folder.resolve("ledger.tsv"), LEDGER, label("relock", id(40), "false", "a"));

    List<String> rows = sample(7);
    assertThat(rows).hasSize(14).isNotEqualTo(sample(8));
    assertThat(rows.subList(0, 10)).noneMatch(row -> row.contains("a.c:11"));
    assertThat(rows.subList(10, 14)).allMatch(row -> row.contains("a.c:11"));

    report(results.stream().skip(1));
    assertThat(sample(7))
        .startsWith(rows.stream().filter(row -> !row.contains(id(1))).toArray(String[]::new));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ledger.tsv | abba,v1,ID,r,p,true,c,Why. | the label cell is `true`; write right,",
        "ledger.tsv | abba,v1,12ab,r,p,right,c,Why. | all 64 digits",
        "ledger.tsv | abba,v2,ID,r,p,right,c,Why. | has version v1",
        "ledger.tsv | abba,v1,ID,r,p,right,c | no reason",
        "ledger.tsv | absent,v1,ID,r,p,right,c,Why. | labelled twice",
        "ledger.tsv | other,v1,ID,r,p,right,c,Why. | program is unknown",
        "programs.tsv | ../up,v1,no | the program cell",
        "programs.tsv | new,v1,no,,more | too many cells",
        "fixed-bugs.tsv | abba,f2,double-lock,,,yes | no function"
      })
  void aMalformedRowGetsOneLine(String file, String row, String message) throws IOException {
    List<String> lines = new ArrayList<>(Files.readAllLines(folder.resolve(file)));
    lines.add(row.replace("ID", id(1)));
    write(folder.resolve(file), lines.toArray(String[]::new));

    Run run = reuse();
    assertThat(run.err).contains(file + ":" + lines.size() + ": error: ", message).hasLineCount(1);
    assertThat(run.status).isEqualTo(2);
  }

  @Test
  void aFailedCheckLeavesNoOldReportAndLosesNothing() throws IOException {
    write(folder.resolve("programs.tsv"), PROGRAMS, "relock,v1,no,--no-such-option");
    write(folder.resolve("ledger.tsv"), LEDGER, label("relock", id(1), "right", "a"));

    Run run = run(folder, "--program=relock");
    assertThat(run.err).contains("relock: error: ", "--no-such-option").hasLineCount(2);
    assertThat(run.out).isEmpty();
    assertThat(run.status).isEqualTo(2);
    assertThat(reuse("--program=relock").err).contains("nothing to measure");
  }

  @Test
  void anIncompleteReportFailsButTheOthersAreCounted() throws IOException {
    Files.writeString(
        folder.resolve("relock.sarif"),
        """
        {"runs": [{"results": [], "invocations": [{"toolExecutionNotifications":
          [{"descriptor": {"id": "time-limit"}, "message": {"text": "time ran out"}}]}]}]}
        """);

    Run run = reuse();
    assertThat(run.err).contains("relock.sarif: error: the check is incomplete: time ran out");
    assertThat(run.rows()).contains("all 1 0 0 0 0 1");
    assertThat(run.status).isEqualTo(2);
  }

  private List<String> sample(int seed) {
    return reuse("--program=relock", "--sample=" + seed).out.lines().toList();
  }

  private Run reuse(String... options) {
    return run(
        folder, Stream.concat(Stream.of("--reuse"), Stream.of(options)).toArray(String[]::new));
  }

  private static Run run(Path folder, String... options) {
    List<String> arguments = new ArrayList<>(List.of(options));
    arguments.addAll(
        List.of("--data=" + folder, "--reports=" + folder, "--unknot=" + shared.resolve("unknot")));
    arguments.add(shared.resolve("captures").toString());
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream err = new ByteArrayOutputStream();
    int status =
        Accuracy.run(
            new PrintStream(out, true, UTF_8),
            new PrintStream(err, true, UTF_8),
            arguments.toArray(String[]::new));
    return new Run(status, out.toString(UTF_8), err.toString(UTF_8));
  }

  private static void capture(String name, String sample) throws IOException {
    Path capture = Files.createDirectories(shared.resolve("captures").resolve(name));
    Files.copy(Path.of("bitcode-samples", sample), capture.resolve(sample));
  }

  /** Commas stand for tabs. */
  private static void write(Path file, String... rows) throws IOException {
    Files.write(file, Stream.of(rows).map(row -> row.replace(',', '\t')).toList());
  }

  private static String id(int number) {
    return "%064x".formatted(number);
  }

  private static String label(String program, String fingerprint, String label, String cause) {
    return String.join(
        ",", program, "v1", fingerprint, "double-lock", "a.c:1", label, cause, "Why.");
  }

  /** Replaces the report of relock. */
  private void report(Stream<String> results) throws IOException {
    Files.writeString(
        folder.resolve("relock.sarif"),
        "{\"runs\": [{\"invocations\": [{}], \"results\": " + results.toList() + "}]}");
  }

  private static String result(int id, int line, String confidence, String assumptions) {
    return """
        {"ruleId": "double-lock", "partialFingerprints": {"unknotIdentity/v1": "%s"},
         "locations": [{"physicalLocation":
           {"artifactLocation": {"uri": "src/a.c"}, "region": {"startLine": %d}}}],
         "properties": {"confidence": "%s", "assumptions": [%s]}}
        """
        .formatted(id(id), line, confidence, assumptions);
  }
}
