package dev.unknot.property;

import static dev.unknot.property.Access.MUTEX;
import static dev.unknot.property.Access.READ;
import static dev.unknot.property.Access.WRITE;
import static dev.unknot.property.Blocks.when;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.unknot.property.Statement.Allocate;
import dev.unknot.property.Statement.Await;
import dev.unknot.property.Statement.Call;
import dev.unknot.property.Statement.Give;
import dev.unknot.property.Statement.IfFree;
import dev.unknot.property.Statement.Join;
import dev.unknot.property.Statement.Lock;
import dev.unknot.property.Statement.Repeat;
import dev.unknot.property.Statement.Retry;
import dev.unknot.property.Statement.Spawn;
import dev.unknot.property.Statement.Unlock;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The ground truth must itself be right, so it is tried on programs with known answers. */
class InterpreterTest {
  private static final Value M0 = new Value.Global("m0");
  private static final Value M1 = new Value.Global("m1");
  private static final Value M2 = new Value.Global("m2");
  private static final Value M3 = new Value.Global("m3");
  private static final Value RW = new Value.Global("rw0");
  private static final Value N0 = new Value.Global("n0");
  private static final Value N1 = new Value.Global("n1");
  private static final Value IN0 = new Value.Input(0);
  private static final Signal S0 = new Signal.Semaphore(0);
  private static final Signal S1 = new Signal.Semaphore(1);
  private static final Signal.Condition C0 = new Signal.Condition(0);

  private int names;

  @Test
  void oppositeOrdersDeadlockAndEqualOnesDoNot() {
    assertThat(deadlocks(spawn(nest(M0, M1)), nest(M1, M0))).containsExactly("[m0, m1]");
    assertThat(deadlocks(spawn(nest(M0, M1)), nest(M0, M1))).isEmpty();
  }

  @Test
  void ringNeedsAThreadForEachEdge() {
    assertThat(deadlocks(spawn(nest(M0, M1)), spawn(nest(M1, M2)), nest(M2, M0)))
        .containsExactly("[m0, m1, m2]");
    assertThat(deadlocks(spawn(nest(M0, M1), nest(M1, M2)), nest(M2, M0))).isEmpty();
  }

  @Test
  void everyRingIsFound() {
    assertThat(deadlocks(spawn(nest(M0, M1), nest(M2, M3)), nest(M3, M2), nest(M1, M0)))
        .containsExactlyInAnyOrder("[m0, m1]", "[m2, m3]");
  }

  @Test
  void gateProtectsUnlessBothSidesRead() {
    assertThat(deadlocks(spawn(nest(M2, M0, M1)), nest(M2, M1, M0))).isEmpty();
    assertThat(deadlocks(spawn(rw(READ, nest(M0, M1))), rw(WRITE, nest(M1, M0)))).isEmpty();
    assertThat(deadlocks(spawn(rw(READ, nest(M0, M1))), rw(READ, nest(M1, M0))))
        .containsExactly("[m0, m1]");
  }

  @Test
  void spawnAndJoinOrderThreads() {
    assertThat(deadlocks(nest(M1, M0), spawn(nest(M0, M1)))).isEmpty();
    Spawn child = spawn(nest(M0, M1));
    assertThat(deadlocks(child, new Join(child, 1), nest(M1, M0))).isEmpty();
    Spawn parent = spawn(spawn(nest(M0, M1)));
    assertThat(deadlocks(parent, new Join(parent, 1), nest(M1, M0))).hasSize(1);
  }

  @Test
  void loopsStartAndJoinSeveralThreads() {
    Spawn two = new Spawn("pool", 2, routine(nest(M0, M1)), N0);
    assertThat(deadlocks(two, new Join(two, 2), nest(M1, M0))).isEmpty();
    assertThat(deadlocks(two, new Join(two, 1), nest(M1, M0))).hasSize(1);
    Spawn both = spawn(nest(M0, M1), nest(M1, M0));
    assertThat(deadlocks(new Repeat(2, List.of(both)))).hasSize(1);
    assertThat(deadlocks(new Repeat(2, List.of(both, new Join(both, 1))))).isEmpty();
  }

  @Test
  void inputsTakeEveryValueButOneInEachRun() {
    assertThat(deadlocks(spawn(when(IN0, nest(M0, M1))), when(new Value.Not(IN0), nest(M1, M0))))
        .isEmpty();
    Value notIn1 = new Value.Not(new Value.Input(1));
    assertThat(deadlocks(spawn(when(IN0, nest(M0, M1))), when(notIn1, nest(M1, M0)))).hasSize(1);
  }

  @Test
  void argumentsDecideWhichFieldIsLocked() {
    Value.Parameter to = new Value.Parameter("struct node *", "to");
    Statement both = nest(new Value.Field(Blocks.P, "a"), new Value.Field(to, "a"));
    Routine move = new Routine("move", List.of(Blocks.P, to), List.of(both));
    assertThat(deadlocks(spawn(call(move, N0, N1)), call(move, N1, N0)))
        .containsExactly("[n0.a, n1.a]");
    assertThat(deadlocks(spawn(call(move, N0, N1)), call(move, N0, N1))).isEmpty();
    assertThat(deadlocks(call(move, N1, N1))).containsExactly("[n1.a]");
  }

  @Test
  void threadThatBlocksOnItselfGoesNoFurther() {
    assertThat(deadlocks(spawn(nest(M2, M2), nest(M0, M1)), nest(M1, M0))).containsExactly("[m2]");
  }

  @Test
  void trylockHoldsButNeverWaits() {
    Statement tryInner = new IfFree(M0, MUTEX, List.of(unlock(M0)));
    assertThat(deadlocks(spawn(nest(M0, M1)), lock(M1), tryInner, unlock(M1))).isEmpty();
    Statement tryOuter = new IfFree(M1, MUTEX, List.of(nest(M0), unlock(M1)));
    assertThat(deadlocks(spawn(nest(M0, M1)), tryOuter)).hasSize(1);
  }

  @Test
  void backOffRunsOnlyWhenTheLockIsBusy() {
    Statement retry = new Retry(M0, MUTEX, List.of(unlock(M1), lock(M1)));
    assertThat(deadlocks(spawn(nest(M0, M1)), lock(M1), retry, unlock(M0), unlock(M1))).isEmpty();
    Statement relocking = new Retry(M0, MUTEX, List.of(nest(M2, M2)));
    assertThat(deadlocks(relocking, unlock(M0))).isEmpty();
    assertThat(deadlocks(spawn(nest(M0)), relocking, unlock(M0))).containsExactly("[m2]");
  }

  @Test
  void readerWaitsOnlyForAWriterThatHoldsTheLock() {
    assertThat(
            deadlocks(spawn(rw(READ, nest(M0))), spawn(rw(WRITE)), lock(M0), rw(READ), unlock(M0)))
        .isEmpty();
    assertThat(deadlocks(spawn(rw(WRITE, nest(M0))), lock(M0), rw(READ), unlock(M0)))
        .containsExactly("[m0, rw0]");
    assertThat(deadlocks(spawn(rw(WRITE)), rw(READ, rw(READ)))).isEmpty();
    assertThat(deadlocks(rw(READ, rw(WRITE)))).containsExactly("[rw0]");
  }

  @Test
  void joinUnderALockBlocksAThreadThatNeedsIt() {
    Spawn child = spawn(nest(M0));
    assertThat(hangs(child, under(M0, new Join(child, 1))))
        .containsExactly("JOIN_ONE_LOCK [m0, thread0]");
    assertThat(hangs(child, under(M1, new Join(child, 1)))).isEmpty();
    Spawn parent = spawn(child, new Join(child, 1));
    assertThat(hangs(parent, under(M0, new Join(parent, 1))))
        .containsExactly("JOIN_ONE_LOCK [m0, thread0, thread2]");
  }

  @Test
  void joinedThreadMayBeStuckBehindAThird() {
    Spawn child = spawn(nest(M1));
    assertThat(hangs(child, spawn(nest(M1, M0)), under(M0, new Join(child, 1))))
        .containsExactly("JOIN_LOCKS [m0, m1, thread0]");
    assertThat(hangs(child, spawn(nest(M0, M1)), under(M0, new Join(child, 1)))).isEmpty();
  }

  @Test
  void waitIsInARingOnlyIfEveryGiverIsStuck() {
    for (Signal signal : List.of(S0, C0)) {
      Statement sleeper = under(M0, await(signal));
      assertThat(hangs(spawn(nest(M0), give(signal)), sleeper))
          .containsExactly("WAIT_ONE_LOCK [" + (signal.equals(C0) ? "c0, m0]" : "m0, s0]"));
      assertThat(hangs(spawn(give(signal), nest(M0)), sleeper)).isEmpty();
      assertThat(hangs(spawn(nest(M0), give(signal)), spawn(give(signal)), sleeper)).isEmpty();
    }
  }

  @Test
  void giverMayBeStuckBehindAThirdOrNotYetStarted() {
    assertThat(hangs(spawn(nest(M1), give(S0)), spawn(nest(M1, M0)), under(M0, await(S0))))
        .containsExactly("WAIT_LOCKS [m0, m1, s0]");
    assertThat(hangs(spawn(nest(M0), spawn(give(S0))), under(M0, await(S0))))
        .containsExactly("WAIT_ONE_LOCK [m0, s0]");
  }

  @Test
  void signalsAloneCanMakeARing() {
    assertThat(hangs(spawn(await(S0), give(S1)), await(S1), give(S0)))
        .containsExactly("WAITS_ALONE [s0, s1]");
    assertThat(hangs(spawn(await(S0), give(S1)), give(S0), await(S1))).isEmpty();
  }

  @Test
  void joinedThreadMayWaitForASignal() {
    Spawn child = spawn(await(S0));
    assertThat(hangs(child, new Join(child, 1), give(S0)))
        .containsExactly("WAIT_JOIN [s0, thread0]");
    assertThat(hangs(child, give(S0), new Join(child, 1))).isEmpty();
    assertThat(hangs(child, spawn(nest(M0), give(S0)), under(M0, new Join(child, 1))))
        .containsExactly("WAIT_JOIN_LOCK [m0, s0, thread0]");
  }

  @Test
  void permitIsUsedUpButAFlagStaysSet() {
    assertThat(hangs(spawn(give(S0)), await(S0), await(S0))).containsExactly("STRANDED [s0]");
    assertThat(hangs(give(S0), give(S0), await(S0), await(S0))).isEmpty();
    assertThat(hangs(spawn(give(C0)), await(C0), await(C0))).isEmpty();
  }

  @Test
  void threadsBehindAStrandedOneAreInNoRing() {
    assertThat(hangs(spawn(nest(M0)), under(M0, await(S0)), give(S0)))
        .containsExactly("STRANDED [s0]");
  }

  @Test
  void sleeperRetakesItsMutexUnderTheLocksThatItKept() {
    Statement sleeper = under(C0.mutex(), under(M0, new Await(C0)));
    assertThat(hangs(spawn(under(C0.mutex(), new Give(C0), nest(M0))), sleeper))
        .containsExactly("LOCK_CYCLE [cm0, m0]");
  }

  @Test
  void signalsAndSharedFlagsOrderThreads() {
    assertThat(hangs(spawn(nest(M0, M1), give(S0)), await(S0), nest(M1, M0))).isEmpty();
    assertThat(hangs(spawn(give(S0), nest(M0, M1)), await(S0), nest(M1, M0))).hasSize(1);
    assertThat(hangs(spawn(nest(M0, M1), give(C0)), ifFlag(true, nest(M1, M0)))).isEmpty();
    assertThat(hangs(spawn(nest(M0, M1), give(C0)), ifFlag(false, nest(M1, M0)))).hasSize(1);
    assertThat(hangs(spawn(give(C0), nest(M0, M1)), ifFlag(true, nest(M1, M0)))).hasSize(1);
  }

  @Test
  void heapNodesAreDistinctAndEachOthersPeers() {
    Value.Parameter h0 = new Value.Parameter("struct node *", "h0");
    Value.Parameter h1 = new Value.Parameter("struct node *", "h1");
    Statement nodes = new Allocate(h0, h1, true);
    Routine move =
        routine(
            nest(new Value.Field(Blocks.P, "a"), new Value.Field(new Value.Peer(Blocks.P), "a")));
    Spawn first = new Spawn("first", 1, move, h0);
    assertThat(hangs(nodes, first, new Spawn("second", 1, move, h1)))
        .containsExactly("LOCK_CYCLE [h0.a, h1.a]");
    assertThat(hangs(nodes, first, new Spawn("second", 1, move, h0))).isEmpty();
  }

  @Test
  void scheduleNamesTheLinesOfTheListing() {
    Specimen specimen = specimen(lock(M0), lock(M0), unlock(M0), unlock(M0));
    int first =
        specimen
                .listing()
                .text()
                .lines()
                .map(String::strip)
                .toList()
                .indexOf("pthread_mutex_lock(&m0);")
            + 1;
    assertThat(specimen.deadlocks().get(0).schedule())
        .containsExactly(
            "in0 = 0, in1 = 0",
            "thread 0 at [" + first + "]: LOCK m0",
            "thread 0 at [" + (first + 1) + "]: LOCK m0 blocks");
  }

  @Test
  void misuseIsRefused() {
    assertThatThrownBy(() -> specimen(unlock(M0))).hasMessageContaining("does not hold");
    assertThatThrownBy(() -> specimen(when(IN0, lock(M0)))).hasMessageContaining("ends holding");
    assertThatThrownBy(() -> specimen(rw(WRITE, rw(READ)))).hasMessageContaining("relocks");
    assertThatThrownBy(() -> specimen(new Await(C0))).hasMessageContaining("without its mutex");
    assertThatThrownBy(() -> specimen(ifFlag(true, give(S0)))).hasMessageContaining("schedules");
  }

  private static List<String> hangs(Statement... main) {
    return specimen(main).deadlocks().stream().map(d -> d.kind() + " " + d.awaited()).toList();
  }

  private static List<String> deadlocks(Statement... main) {
    return specimen(main).deadlocks().stream().map(found -> found.awaited().toString()).toList();
  }

  private static Specimen specimen(Statement... main) {
    return new Specimen(new Routine("main", List.of(), List.of(main)));
  }

  private Routine routine(Statement... body) {
    return new Routine("worker" + names++, List.of(Blocks.P), List.of(body));
  }

  private Spawn spawn(Statement... body) {
    return new Spawn("thread" + names++, 1, routine(body), N0);
  }

  private static Statement call(Routine callee, Value... arguments) {
    return new Call(callee, List.of(arguments));
  }

  /** Takes the mutexes in order, and releases them in reverse. */
  private static Statement nest(Value... mutexes) {
    List<Statement> code = new ArrayList<>();
    for (int i = 0; i < mutexes.length; i++) {
      code.addAll(i, List.of(lock(mutexes[i]), unlock(mutexes[i])));
    }
    return new Repeat(1, code);
  }

  private static Statement under(Value mutex, Statement... body) {
    List<Statement> code = new ArrayList<>(List.of(lock(mutex), unlock(mutex)));
    code.addAll(1, List.of(body));
    return new Repeat(1, code);
  }

  private static Statement await(Signal signal) {
    return new Repeat(1, Signals.await(signal));
  }

  private static Statement give(Signal signal) {
    return new Repeat(1, Signals.give(signal));
  }

  private static Statement ifFlag(boolean set, Statement body) {
    return new Repeat(1, Signals.ifFlag(C0, set, List.of(body)));
  }

  private static Statement rw(Access access, Statement... body) {
    List<Statement> code = new ArrayList<>(List.of(new Lock(RW, access), new Unlock(RW, access)));
    code.addAll(1, List.of(body));
    return new Repeat(1, code);
  }

  private static Statement lock(Value mutex) {
    return new Lock(mutex, MUTEX);
  }

  private static Statement unlock(Value mutex) {
    return new Unlock(mutex, MUTEX);
  }
}
