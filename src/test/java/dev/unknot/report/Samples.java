package dev.unknot.report;

import dev.unknot.budget.Budget;
import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Step.Action;
import dev.unknot.evidence.witness.Story;
import dev.unknot.frontend.input.InputProblem;
import dev.unknot.rules.finding.Analysis;
import dev.unknot.rules.finding.Coverage;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import dev.unknot.rules.finding.Statistics;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Findings made without the analysis, for a program whose source would be in {@code root}. */
record Samples(Path root) {
  static final String HOSTILE = "a\033[2J\n\u202e\0\ud800\"<b>{0}[x](1)\\";
  static final Coverage FULL = new Coverage(1, 0, 5, 3, 4, List.of(), 0, 0, false, Map.of());

  Frame at(String function, int line) {
    return new Frame(function, root.resolve("bank.c").toString(), line, 5);
  }

  static Step step(Action action, String subject, Frame... stack) {
    return new Step(action, subject, false, List.of(stack), 0, List.of());
  }

  static Story thread(String name, Frame start, Step... steps) {
    return new Story(name, Story.Origin.SPAWNED, start, List.of(steps));
  }

  static Finding finding(Confidence confidence, Frame location, Story... witness) {
    return new Finding(
        Rule.LOCK_ORDER_CYCLE,
        confidence,
        "deadlock",
        location,
        List.of(witness),
        List.of(),
        List.of(),
        "id");
  }

  /** The auditor's last lock is taken inside a wrapper, on line 3. */
  Finding bank() {
    List<Frame> wrapped = List.of(at("take", 3), at("audit", 42));
    return new Finding(
        Rule.LOCK_ORDER_CYCLE,
        Confidence.HIGH,
        "deadlock between `from->lock` and `audit_lock`",
        at("record", 14),
        List.of(
            thread(
                "teller",
                at("main", 61),
                step(Action.HOLDS, "from->lock", at("withdraw", 22)),
                step(Action.WAITS, "audit_lock", at("record", 14), at("withdraw", 24))),
            thread(
                "auditor",
                at("main", 62),
                step(Action.HOLDS, "audit_lock", at("audit", 40)),
                new Step(Action.WAITS, "acct->lock", false, wrapped, 1, List.of("full != 0")))),
        List.of(),
        List.of("take `audit_lock` first in withdraw"),
        "audit_lock,account.lock");
  }

  Finding ring(int threads) {
    Story[] witness =
        IntStream.range(0, threads)
            .mapToObj(
                i ->
                    thread(
                        "diner",
                        at("main", 1),
                        step(Action.HOLDS, "forks[" + i + "]", at("diner", 2)),
                        step(Action.WAITS, "forks[" + (i + 1) % threads + "]", at("diner", 3))))
            .toArray(Story[]::new);
    return finding(Confidence.HIGH, at("diner", 3), witness);
  }

  static Finding hostile() {
    Frame frame = new Frame(HOSTILE, HOSTILE, 1, 1);
    Step step = new Step(Action.WAITS, HOSTILE, true, List.of(frame, frame), 0, List.of(HOSTILE));
    Story story = thread(HOSTILE, frame, step, step);
    List<String> texts = List.of(HOSTILE);
    return new Finding(
        Rule.DOUBLE_LOCK,
        Confidence.MEDIUM,
        HOSTILE,
        frame,
        List.of(story, story),
        texts,
        texts,
        HOSTILE);
  }

  static Finding withoutDebugInfo() {
    Frame inner = new Frame("inner", "", 0, 0);
    Frame outer = new Frame("outer", "", 0, 0);
    Step nowhere = step(Action.HOLDS, "m", new Frame("", "", 0, 0));
    return finding(
        Confidence.HIGH,
        inner,
        thread("outer", outer, nowhere, step(Action.WAITS, "m", inner, outer)));
  }

  Report report(Finding... findings) {
    return report(FULL, false, List.of(), findings);
  }

  Report report(
      Coverage coverage, boolean timedOut, List<InputProblem> problems, Finding... findings) {
    Analysis analysis =
        new Analysis(
            List.of(findings),
            coverage,
            new Statistics(Map.of(), Map.of()),
            timedOut ? Analysis.End.TIME_LIMIT : Analysis.End.FINISHED);
    return new Report(
        analysis, Confidence.MEDIUM, problems, root, List.of(root.resolve("bank.bc")), "1.2.3");
  }

  /** A run that fell short in every way that it can. */
  Report withGaps() {
    List<Frame> sites = List.of(at("lookup", 7), new Frame("", "", 0, 0), new Frame("", "", 0, 1));
    return report(
        new Coverage(3, 1, 1200, 4, 1000, sites, 8, 2, true, Map.of(Budget.CYCLE_STEPS, 2)),
        true,
        List.of(new InputProblem(root.resolve("bad.bc"), "it is empty", "build it again")),
        finding(Confidence.LOW, at("main", 1)));
  }

  static String render(Format format, Report report) throws IOException {
    StringWriter out = new StringWriter();
    format.write(report, out);
    return out.toString();
  }
}
