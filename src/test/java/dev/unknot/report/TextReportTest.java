package dev.unknot.report;

import static dev.unknot.report.Samples.finding;
import static dev.unknot.report.Samples.step;
import static dev.unknot.report.Samples.thread;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Step.Action;
import dev.unknot.rules.finding.Coverage;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Statistics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TextReportTest {
  private final Path root;
  private final Samples samples;

  TextReportTest(@TempDir Path root) throws IOException {
    this.root = root.toRealPath();
    this.samples = new Samples(this.root);
  }

  private String text(Finding finding) throws IOException {
    return Samples.render(Format.TEXT, samples.report(finding));
  }

  private Finding waitingAt(Frame... stack) {
    return finding(Confidence.HIGH, stack[0], thread("t", null, step(Action.WAITS, "m", stack)));
  }

  @Test
  void tellsTheStoryThreadByThread() throws IOException {
    Files.writeString(
        root.resolve("bank.c"),
        "\n".repeat(13) + "\tlock(&audit_lock);" + "\n".repeat(28) + "    take(acct);\n");
    assertThat(text(samples.bank()))
        .isEqualTo(
            """
            bank.c:14:5: error: deadlock between `from->lock` and `audit_lock` [lock-order-cycle]
              thread teller, started at bank.c:61
                holds  from->lock   bank.c:22  in withdraw
                waits  audit_lock   bank.c:14  in record, called at bank.c:24
                  14 |     lock(&audit_lock);
              thread auditor, started at bank.c:62
                holds  audit_lock   bank.c:40  in audit
                waits  acct->lock   bank.c:42  in audit, when `full != 0`
                  42 |     take(acct);
              help: take `audit_lock` first in withdraw

            1 finding.
            Checked 1 module, 5 functions and 3 threads.
              lock sites      4 of 4 resolved (100%)
            """);
  }

  @Test
  void quotesNothingFromAMissingOrShorterFile() throws IOException {
    String missing = text(samples.bank());
    Files.writeString(root.resolve("bank.c"), "int x;\n");
    assertThat(text(samples.bank())).isEqualTo(missing).contains("bank.c:42").doesNotContain("|");
  }

  @Test
  void quotesOtherEncodingsAndCutsLongLines() throws IOException {
    Files.writeString(root.resolve("bank.c"), "\r\ngröße" + "x".repeat(9000) + "\r\n", UTF_16);
    assertThat(text(waitingAt(samples.at("f", 2))))
        .containsPattern("2 \\| größex{155} \\.\\.\\.\n");
  }

  @Test
  void findsASourceBesideItsBitcodeOrThroughALink() throws IOException {
    Path folder = Files.createDirectory(root.resolve("sub"));
    Files.writeString(folder.resolve("a.c"), "");
    Path link = Files.createSymbolicLink(root.resolve("link"), folder);
    assertThat(new Sources(root, List.of(folder.resolve("a.bc"))).name("./a.c"))
        .isEqualTo("sub/a.c");
    assertThat(new Sources(root.resolve("out"), List.of(folder.resolve("a.bc"))).name("sub/a.c"))
        .isEqualTo("../sub/a.c");
    Sources inside = new Sources(folder, List.of());
    assertThat(inside.name(link.resolve("a.c").toString())).isEqualTo("a.c");
    assertThat(inside.name(root.resolve("b.c").toString())).isEqualTo("../b.c");
    assertThat(inside.name("/elsewhere/c.h")).isEqualTo("/elsewhere/c.h");
  }

  @Test
  void namesFunctionsWhereThereAreNoLines() throws IOException {
    assertThat(text(Samples.withoutDebugInfo()))
        .startsWith(
            """
            bank.bc: error: deadlock [lock-order-cycle]
              thread outer, started in outer
                holds  m
                waits  m   in inner, called in outer
            """);
  }

  @Test
  void aDeepStackKeepsItsEnds() throws IOException {
    Frame[] stack = IntStream.range(1, 41).mapToObj(i -> samples.at("f", i)).toArray(Frame[]::new);
    String text = text(waitingAt(stack));
    assertThat(text.lines()).allMatch(line -> line.length() <= 101);
    assertThat(text.replaceAll("\\s+", " "))
        .contains("called at bank.c:2, from bank.c:3, through 36 more calls, from bank.c:40");
  }

  @Test
  void aLongRingKeepsItsEnds() throws IOException {
    String text = text(samples.ring(40));
    assertThat(text).contains("thread diner #1,", "35 more threads", "thread diner #40,");
    assertThat(text.lines()).hasSizeLessThan(25);
  }

  @Test
  void nothingFromTheProgramControlsTheTerminal() throws IOException {
    Files.writeString(root.resolve("bank.c"), "lock(); \033]0;title\007 \u009b\n");
    String text = text(Samples.hostile()) + text(waitingAt(samples.at("f", 1)));
    assertThat(text)
        .matches("[ -~\n]*")
        .contains("a\\x1b[2J\\x0a\\u202e\\x00", "\\x1b]0;title\\x07 \\x9b", "confidence: medium");
  }

  @Test
  void theSummaryAdmitsEveryGap() throws IOException {
    assertThat(Samples.render(Format.TEXT, samples.withGaps()))
        .isEqualTo(
            """
            No findings, but the check is incomplete.
            Checked 3 modules, 1,200 functions and 4 threads, taking exported functions as threads.
              lock sites      997 of 1,000 resolved (99%); --stats lists the rest
              indirect calls  6 of 8 resolved (75%)
            warning: could not read bad.bc
            warning: the time limit passed, so faults may be missing; raise --time-limit
            warning: no debug info in 1 of 3 modules, so names and lines are missing; compile with -g
            note: the budget for cycle search ran out 2 times
            note: 1 finding below medium confidence not shown; use --confidence low
            """);
  }

  @Test
  void warnsWhenNothingWasUnderstood() {
    Coverage nothing = new Coverage(1, 0, 9, 1, 0, List.of(), 0, 0, false, Map.of());
    assertThat(Summary.coverage(samples.report(nothing, false, List.of())))
        .anyMatch(line -> line.startsWith("warning: no lock was seen"))
        .anyMatch(line -> line.startsWith("warning: no thread but main"));
  }

  @Test
  void statisticsListTheUnresolvedSites() {
    Statistics statistics =
        new Statistics(Map.of("load", Duration.ofMillis(1500)), Map.of("graph edges", 7L));
    assertThat(Summary.statistics(samples.withGaps(), statistics))
        .containsSubsequence(
            "  load             1.500 s", "  graph edges          7", "  bank.c:7 in lookup");
  }
}
