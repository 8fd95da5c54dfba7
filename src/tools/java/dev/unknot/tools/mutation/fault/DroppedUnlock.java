package dev.unknot.tools.mutation.fault;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.ir.Unit;
import dev.unknot.tools.mutation.site.LockCall;
import dev.unknot.tools.mutation.site.Reach;
import dev.unknot.tools.mutation.site.Syntax;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;

/**
 * A release that one path leaves out, after which the function returns or takes the lock again.
 *
 * @param acquisitions the calls whose critical section it ends
 * @param conditional whether it stays behind an unknown test, for want of another releasing path
 */
public record DroppedUnlock(Site site, String subject, List<Site> acquisitions, boolean conditional)
    implements Fault {
  public static List<Fault> sites(Syntax syntax) {
    return syntax
        .lockCalls()
        .filter(LockCall::releases)
        .flatMap(call -> at(syntax, call).stream())
        .toList();
  }

  private static Optional<Fault> at(Syntax syntax, LockCall release) {
    Global function = release.site().function();
    List<LockCall> takes =
        syntax.locks().in(function).stream()
            .filter(call -> call.acquires() && call.isOn(release.lock()))
            .toList();
    List<LockCall> before =
        takes.stream().filter(call -> syntax.releases(call).contains(release)).toList();
    BitSet after = syntax.untilRelease(release);
    // The end of main ends the process, so nobody is left to wait for the lock.
    boolean leaks = !Reach.isMain(function) && syntax.reach().code(function).returns(after);
    boolean relocks =
        takes.stream().anyMatch(call -> after.get(call.site().value()) && syntax.excludesAll(call));
    if (before.isEmpty() || !(leaks || relocks)) {
      return Optional.empty();
    }
    boolean alone = before.stream().allMatch(call -> syntax.releases(call).size() == 1);
    return Optional.of(
        new DroppedUnlock(
            release.site(),
            syntax.name(release) + (alone ? " (made conditional)" : ""),
            before.stream().map(LockCall::site).toList(),
            alone));
  }

  @Override
  public Kind kind() {
    return Kind.DROP_UNLOCK;
  }

  @Override
  public Unit plant(Unit unit) {
    UnitEditor editor = new UnitEditor(unit, site.function());
    return editor.rewrite(
        site,
        code -> {
          if (conditional) {
            int flag = code.loadVolatile(code.symbol(editor.externalFlag("planted_flag")));
            code.onlyIf(flag, () -> code.copy(site.value()));
          }
          return code.unknownLike(site.value());
        });
  }

  /** A missing call is no step of a witness, so the acquisition that it belongs to counts too. */
  @Override
  public boolean isAt(Frame frame) {
    return Fault.shows(frame, site)
        || acquisitions.stream().anyMatch(call -> Fault.shows(frame, call));
  }
}
