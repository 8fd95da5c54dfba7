package dev.unknot.property;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.property.Statement.Await;
import dev.unknot.property.Statement.Give;
import dev.unknot.property.Statement.Join;
import dev.unknot.property.Statement.Lock;
import dev.unknot.property.Statement.Spawn;
import dev.unknot.property.Statement.Unlock;
import dev.unknot.rules.finding.Rule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** What counts as a miss or a false report, on findings made up for the purpose. */
class ComparisonTest {
  /** By edge: "01" is where a thread that holds m0 waits for m1. Other waits go by a word. */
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
  void findingOnOtherLocksAccountsForNothing() {
    startThreads("01", "10", "23");
    assertThat(missed(cycle("01", "23"))).containsExactly("[m0, m1]");
  }

  @Test
  void cycleDoesNotAccountForADoubleLock() {
    startThreads("00", "01", "10");
    assertThat(missed(cycle("01", "10"))).containsExactly("[m0]");
    assertThat(missed(cycle("01", "10"), finding(Rule.DOUBLE_LOCK, "00"))).isEmpty();
  }

  @Test
  void findingIsFalseUnlessItAccountsForARing() {
    startThreads("01", "10", "23");
    assertThat(falseReports(cycle("01", "10"), cycle("01", "23")))
        .containsExactly(cycle("01", "23"));
  }

  @Test
  void mixedRingNeedsAllItsWaitsAndTheRightRule() {
    Value mutex = new Value.Global("m0");
    Signal signal = new Signal.Semaphore(0);
    waits.put("sleep", new Await(signal));
    waits.put("lock", new Lock(mutex, Access.MUTEX));
    Spawn sleeper = spawn("sleeper", List.of(waits.get("sleep")));
    waits.put("join", new Join(sleeper, 1));
    List<Statement> giver =
        List.of(waits.get("lock"), new Unlock(mutex, Access.MUTEX), new Give(signal));
    List<Statement> main =
        List.of(
            sleeper,
            spawn("giver", giver),
            new Lock(mutex, Access.MUTEX),
            waits.get("join"),
            new Unlock(mutex, Access.MUTEX));
    specimen = new Specimen(new Routine("main", List.of(), main));

    Claim right = finding(Rule.WAIT_DEADLOCK, "join", "sleep", "lock");
    Claim otherRule = finding(Rule.JOIN_DEADLOCK, "join", "sleep", "lock");
    Claim partial = finding(Rule.WAIT_DEADLOCK, "sleep", "lock");
    assertThat(missed(right)).isEmpty();
    assertThat(missed(otherRule, partial)).containsExactly("[m0, s0, sleeper]");
    assertThat(falseReports(right, otherRule, partial)).containsExactly(otherRule, partial);
  }

  @Test
  void strandedThreadMayBeReportedOrNot() {
    waits.put("sleep", new Await(new Signal.Semaphore(0)));
    specimen = new Specimen(new Routine("main", List.of(), List.of(waits.get("sleep"))));
    assertThat(missed()).isEmpty();
    assertThat(falseReports(finding(Rule.WAIT_DEADLOCK, "sleep"))).isEmpty();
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
      main.add(spawn("thread" + edge, body));
    }
    specimen = new Specimen(new Routine("main", List.of(), main));
  }

  private static Spawn spawn(String handle, List<Statement> body) {
    return new Spawn(
        handle, 1, new Routine("run_" + handle, List.of(), body), new Value.Global("n0"));
  }

  private List<Claim> falseReports(Claim... findings) {
    return new Comparison(specimen, List.of(findings)).falseReports();
  }

  private List<String> missed(Claim... findings) {
    return new Comparison(specimen, List.of(findings))
        .missed().stream().map(deadlock -> deadlock.awaited().toString()).toList();
  }

  private Claim cycle(String... edges) {
    return finding(Rule.LOCK_ORDER_CYCLE, edges);
  }

  private Claim finding(Rule rule, String... edges) {
    return new Claim(
        rule,
        Arrays.stream(edges)
            .map(edge -> List.of(specimen.listing().lineOf(waits.get(edge))))
            .toList());
  }
}
