package dev.unknot.concurrency.summary;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.lock.Locks;
import dev.unknot.ir.Op;
import dev.unknot.model.Mode;
import dev.unknot.model.Primitive;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.flow.Ending;
import dev.unknot.symbolic.flow.Exit;
import dev.unknot.symbolic.flow.Outcome;
import dev.unknot.symbolic.flow.Paths;
import dev.unknot.symbolic.flow.State;
import dev.unknot.symbolic.flow.Transfer;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What calls do to the {@link HeldSet} of one function. */
final class LockTransfer implements Transfer<HeldSet> {
  private final Summaries summaries;
  private final Paths paths;
  private final Terms terms;
  private final HeldSets heldSets;

  LockTransfer(Summaries summaries, Paths paths, HeldSets heldSets) {
    this.summaries = summaries;
    this.paths = paths;
    this.heldSets = heldSets;
    terms = paths.terms();
  }

  @Override
  public @Nullable List<Outcome<HeldSet>> call(Call call, State<HeldSet> state) {
    List<Outcome<HeldSet>> outcomes = outcomes(call, state);
    return outcomes == null ? null : outcomes.stream().flatMap(LockTransfer::split).toList();
  }

  /**
   * Keeps apart the two paths of {@code lock(flag ? &one : &other)}, for which compilers make no
   * branch.
   */
  private static Stream<Outcome<HeldSet>> split(Outcome<HeldSet> outcome) {
    HeldSet set = outcome.state().property();
    HeldLock last = set.held().isEmpty() ? null : set.held().get(set.held().size() - 1);
    Term choice = last == null ? null : last.address().base();
    if (last == null
        || choice == null
        || !choice.is(Op.SELECT)
        || !choice.part(1).base().is(Term.Kind.GLOBAL)
        || !choice.part(2).base().is(Term.Kind.GLOBAL)) {
      return Stream.of(outcome);
    }
    return Stream.of(1, 2)
        .flatMap(
            arm -> {
              State<HeldSet> state =
                  outcome.state().assume(choice.part(0), arm == 1 ? Range.ONE : Range.ZERO);
              List<HeldLock> held = new ArrayList<>(set.held());
              held.set(
                  held.size() - 1,
                  last.at(
                      choice
                          .part(arm)
                          .plus(last.address().offset())
                          .seenAs(last.address().view())));
              return state == null
                  ? Stream.empty()
                  : Stream.of(
                      new Outcome<>(
                          outcome.ending(),
                          state.become(new HeldSet(List.copyOf(held), set.released()))));
            });
  }

  private @Nullable List<Outcome<HeldSet>> outcomes(Call call, State<HeldSet> state) {
    Primitive primitive = call.primitive();
    if (primitive == null) {
      List<Exit<HeldSet>> exits = call.entersBody() ? summaries.exits(call, state) : null;
      return exits == null
          ? null
          : exits.stream()
              .map(exit -> apply(exit, call, state, isUncertain(exit, exits, call)))
              .filter(Objects::nonNull)
              .toList();
    }
    Term object = terms.argument(call, primitive.object());
    if (object == null || call.kind() != Call.Kind.PLAIN) {
      return null;
    }
    Term address = state.resolve(object);
    return switch (primitive.role()) {
      case LOCK, SEMAPHORE_WAIT -> lock(call, state, address, primitive.mode());
      case LOCK_ALL -> lockAll(call, state, primitive);
      case UNLOCK -> returning(state.become(release(call, state.property(), address.erased())));
      case SEMAPHORE_POST ->
          heldSets.mayBeLock(address.erased())
              ? returning(state.become(release(call, state.property(), address.erased())))
              : null;
      default -> null;
    };
  }

  private static List<Outcome<HeldSet>> returning(@Nullable State<HeldSet> state) {
    return state == null ? List.of() : List.of(new Outcome<>(Ending.RETURN, state));
  }

  private List<Outcome<HeldSet>> lock(Call call, State<HeldSet> state, Term address, Mode mode) {
    HeldSet after = heldSets.acquire(state.property(), new HeldLock(call, null, address, mode, 0));
    // Locking through a pointer shows that it is not null.
    State<HeldSet> success =
        after == null ? null : state.become(after).assume(address.root(), Range.NONZERO);
    Range recoveries = heldSets.recoveries(call, address.erased());
    if (!terms.blocks(call)) {
      return paths.attempt(call, state, success, recoveries);
    }
    return returning(
        success == null || requireNonNull(call.primitive()).success() != Primitive.Success.ZERO
            ? success
            : success.assume(
                terms.of(call.caller(), call.site().value()), recoveries.union(Range.ZERO)));
  }

  private List<Outcome<HeldSet>> lockAll(Call call, State<HeldSet> state, Primitive primitive) {
    HeldSet after = state.property();
    for (int i = primitive.object(); after != null && i < call.arguments(); i++) {
      Term address = state.resolve(terms.lockable(call, i));
      after =
          heldSets.acquire(
              after,
              new HeldLock(
                  call,
                  null,
                  address,
                  Locks.modeOfLockable(requireNonNull(terms.argument(call, i))),
                  0));
    }
    return returning(after == null ? null : state.become(after));
  }

  private HeldSet release(Call call, HeldSet before, Term path) {
    int index = heldSets.match(before, path);
    if (index >= 0) {
      summaries.noteReleased(before.held().get(index), call);
    } else if (summaries.isSweep(call)) {
      return before;
    }
    return heldSets.release(before, path);
  }

  /**
   * Whether the caller has no way to know that the call ends in this exit rather than leave its
   * locks alone.
   */
  private boolean isUncertain(Exit<HeldSet> exit, List<Exit<HeldSet>> exits, Call call) {
    return terms.memory().calls().isWide(call)
        || (!exit.property().released().isEmpty()
            && exits.stream()
                .anyMatch(
                    other ->
                        other.ending() == Ending.RETURN
                            && other.property().released().isEmpty()
                            && other.facts().and(exit.facts()) != null));
  }

  private @Nullable Outcome<HeldSet> apply(
      Exit<HeldSet> exit, Call call, State<HeldSet> state, boolean uncertain) {
    State<HeldSet> after = paths.leave(exit, call, state);
    if (after == null) {
      return null;
    }
    HeldSet set = state.property();
    for (Term released : exit.property().released()) {
      Term path = terms.liftPath(released, call, state);
      // A release that may not happen is followed only as far as a caller that holds the lock.
      set =
          summaries.isSignal(path) || (uncertain && heldSets.match(set, path) < 0)
              ? set
              : release(call, set, path);
    }
    for (int i = 0; set != null && i < exit.property().held().size(); i++) {
      HeldLock inner = exit.property().held().get(i);
      Term path = terms.liftPath(inner.path(), call, after);
      Term exact = after.resolve(terms.lift(inner.path(), call));
      Term address = exact.erased().equals(path) ? exact.seenAs(path.view()) : path;
      set =
          heldSets.acquire(
              set,
              new HeldLock(
                  call,
                  inner,
                  address,
                  inner.mode(),
                  terms.memory().calls().isWide(call)
                      ? Math.max(1, inner.doubt())
                      : inner.doubt()));
    }
    return set == null ? null : new Outcome<>(exit.ending(), after.become(set));
  }

  @Override
  public HeldSet nextRound(HeldSet set, UnaryOperator<Term> rename) {
    if (set.isEmpty()) {
      return set;
    }
    List<HeldLock> held = new ArrayList<>();
    for (HeldLock lock : set.held()) {
      HeldLock renamed = lock.at(rename.apply(lock.address()));
      if (renamed.path().isDefinite()
          || held.stream().noneMatch(other -> other.path().equals(renamed.path()))) {
        held.add(renamed);
      }
    }
    return new HeldSet(List.copyOf(held), set.released().stream().map(rename).distinct().toList());
  }
}
