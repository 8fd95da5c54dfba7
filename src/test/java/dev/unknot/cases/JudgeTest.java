package dev.unknot.cases;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Optional;
import org.junit.jupiter.api.Test;

/** A judge that let everything pass would make the cases worthless. */
class JudgeTest {
  private static final Case FAULTY =
      Case.parse(
          "core/twice.c",
          """
          // Takes the lock twice.
          // allow: lock-leak
          // options: --confidence high
          // flags: -O1  -DTWICE
          lock();
          lock(); // expect: double-lock
          """,
          null);

  @Test
  void analyserSeesNoLabels() {
    assertThat(FAULTY.source().text()).isEqualTo("\n\n\n\nlock();\nlock(); \n");
    assertThat(FAULTY.options()).containsExactly("--confidence", "high");
    assertThat(FAULTY.source().flags()).containsExactly("-O1", "-DTWICE");
  }

  @Test
  void expectedAndAllowedFindingsPass() {
    assertThat(judge(FAULTY, result("double-lock", "program.c", 6))).isEmpty();
    assertThat(
            judge(
                FAULTY,
                result("double-lock", "file:///a/program.c", 6),
                result("lock-leak", "program.c", 5)))
        .isEmpty();
  }

  @Test
  void eachKindOfFailureIsNamed() {
    String right = result("double-lock", "program.c", 6);
    assertThat(judge(FAULTY)).contains("missed: [double-lock]");
    assertThat(judge(FAULTY, right, result("unlock-unheld", "program.c", 5)))
        .contains("false alarm: [unlock-unheld]");
    assertThat(judge(FAULTY, right, right)).contains("repeated: 2 findings of double-lock");
    String misplaced = "misplaced: double-lock does not point at lines [6]";
    assertThat(judge(FAULTY, result("double-lock", "program.c", 5))).contains(misplaced);
    assertThat(judge(FAULTY, result("double-lock", "pthread.h", 6))).contains(misplaced);
  }

  @Test
  void unmarkedCaseAllowsNothing() {
    Case safe = Case.parse("core/once-safe.c", "// Takes it once.\nlock();\n", null);
    assertThat(judge(safe)).isEmpty();
    assertThat(judge(safe, result("lock-leak", "program.c", 2)))
        .contains("false alarm: [lock-leak]");
  }

  private static Optional<String> judge(Case labelled, String... results) {
    return Judge.fault(
        labelled, "{\"runs\": [{\"results\": [" + String.join(",", results) + "]}]}");
  }

  private static String result(String rule, String uri, int line) {
    return """
        {"ruleId": "%s", "stacks": [{"frames": [{"location": {"physicalLocation":
          {"artifactLocation": {"uri": "%s"}, "region": {"startLine": %d}}}}]}]}
        """
        .formatted(rule, uri, line);
  }
}
