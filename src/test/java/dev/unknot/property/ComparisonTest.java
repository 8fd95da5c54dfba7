package dev.unknot.property;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import dev.unknot.property.Statement.Lock;
import dev.unknot.property.Statement.Spawn;
import dev.unknot.property.Statement.Unlock;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What counts as a miss and as a false report, on findings made up for the purpose. */
class ComparisonTest {
  /** By edge: "01" is where a thread that holds m0 waits for m1. */
  private final Map<String, Statement> waits = new HashMap<>();

  private Specimen specimen;

  @Test
  void separateRingsEachNeedAFinding() {
    startThreads("01", "10", "23", "32");
    assertThat(missed()).containsExactlyInAnyOrder("[m0, m1]", "[m2, m3]");
    assertThat(missed(cycle("01", "10"))).containsExactly("[m2, m3]");
    assertThat(missed(cycle("01", "10"), cycle("23", "32"))).isEmpty();
  }

  @Test
  void loneRingNeedsAllItsLocksAndTheRightRule() {
    startThreads("01", "12", "20");
    assertThat(missed(cycle("01", "12"))).hasSize(1);
    assertThat(missed(finding(Rule.DOUBLE_LOCK, "01", "12", "20"))).hasSize(1);
    assertThat(missed(cycle("01", "12", "20"))).isEmpty();
  }

  @Test
  void ringAroundASmallerOneNeedsNoFindingOfItsOwn() {
    startThreads("01", "10", "12", "20");
    assertThat(missed()).containsExactly("[m0, m1]");
  }

  @Test
  void findingOnOtherLocksIsFalse() {
    startThreads("01", "10", "23");
    Finding wrong = cycle("01", "23");
    assertThat(new Comparison(specimen, List.of(cycle("01", "10"), wrong)).falseReports())
        .containsExactly(wrong);
  }

  @Test
  void cycleDoesNotAccountForADoubleLock() {
    startThreads("00", "01", "10");
    assertThat(missed(cycle("01", "10"))).containsExactly("[m0]");
    assertThat(missed(cycle("01", "10"), finding(Rule.DOUBLE_LOCK, "00"))).isEmpty();
  }

  private void startThreads(String... edges) {
    List<Statement> main = new ArrayList<>();
    for (String edge : edges) {
      Value held = new Value.Global("m" + edge.charAt(0));
      Value wanted = new Value.Global("m" + edge.charAt(1));
      waits.put(edge, new Lock(wanted, Access.MUTEX));
      List<Statement> body =
          List.of(
              new Lock(held, Access.MUTEX),
              waits.get(edge),
              new Unlock(wanted, Access.MUTEX),
              new Unlock(held, Access.MUTEX));
      Routine entry = new Routine("worker" + edge, List.of(), body);
      main.add(new Spawn("thread" + edge, 1, entry, new Value.Global("n0")));
    }
    specimen = new Specimen(new Routine("main", List.of(), main));
  }

  private List<String> missed(Finding... findings) {
    return new Comparison(specimen, List.of(findings))
        .missed().stream().map(deadlock -> deadlock.locks().toString()).toList();
  }

  private Finding cycle(String... edges) {
    return finding(Rule.LOCK_ORDER_CYCLE, edges);
  }

  private Finding finding(Rule rule, String... edges) {
    List<Story> witness = Arrays.stream(edges).map(this::story).toList();
    Frame location = witness.get(0).steps().get(0).frame();
    return new Finding(rule, Confidence.HIGH, "", location, witness, List.of(), List.of(), "");
  }

  private Story story(String edge) {
    Frame frame = new Frame("", "", specimen.listing().lineOf(waits.get(edge)), 0);
    Step step = new Step(Step.Action.WAITS, "", false, List.of(frame), 0, List.of());
    return new Story("", Story.Origin.SPAWNED, null, List.of(step));
  }
}
