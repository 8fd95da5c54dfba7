package dev.unknot.symbolic.memory;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Reads small callees for what they store, so that a value is still known after a call that sets
 * it.
 */
record Setters(Loads loads, Terms terms, Memory memory) {

  /** What the cell holds after a call, or null if the call leaves it alone. */
  @Nullable Term writtenByCall(Cell cell, Site site) {
    Call call = memory.calls().only(site);
    if (call != null && call.is(Role.LOCK_ALL)) {
      boolean owns =
          IntStream.range(0, call.arguments())
              .mapToObj(i -> requireNonNull(terms.argument(call, i)))
              .anyMatch(
                  argument ->
                      loads.isGuard(argument) && argument.plus(Long.BYTES).equals(cell.address));
      return owns ? Term.constant(1, cell.bits) : null;
    }
    Term unknown = Loads.version(cell, site.value());
    Site exit =
        call == null
                || !call.entersBody()
                || memory.calls().isRecursive(call)
                || !memory.budgets().allows(Budget.SETTER_SIZE, call.callee().body().size())
            ? null
            : Terms.onlyReturn(call.callee());
    Term inside = call == null || exit == null ? null : addressInCallee(cell.address, call, exit);
    if (call == null || exit == null) {
      return unknown;
    }
    if (inside == null) {
      return writesOtherObjects(cell, call) ? null : unknown;
    }
    Term value = loads.before(exit, inside.seenAs(cell.address.view()), cell.bits);
    if (value.equals(Term.load(inside, cell.bits, null, Term.ENTRY))) {
      return inside.isExportable() ? null : unknown;
    }
    return value.isExportable() ? terms.lift(value, call) : unknown;
  }

  /**
   * Whether the callee is a plain setter whose stores all go to other objects, as an initialiser's
   * do.
   */
  private boolean writesOtherObjects(Cell cell, Call call) {
    Body body = call.callee().body();
    for (int instruction : loads.effects(call.callee())) {
      Site site = new Site(call.callee(), instruction);
      boolean direct =
          Arrays.stream(memory.writes().at(site))
              .anyMatch(written -> cell.any(region -> region == written));
      if (body.op(instruction) == Op.CALL) {
        if (direct
            || memory.calls().at(site).stream()
                .anyMatch(
                    inner ->
                        CallGraph.descends(inner)
                            && cell.any(
                                region -> memory.writes().changes(inner.callee(), region)))) {
          return false;
        }
      } else if (direct) {
        Term target = terms.lift(terms.of(call.callee(), body.operand(instruction, 0)), call);
        if (!loads.areDistinctObjects(target.root(), cell.address.root())) {
          return false;
        }
      }
    }
    return true;
  }

  private @Nullable Term addressInCallee(Term address, Call call, Site exit) {
    Global callee = call.callee();
    if (address.base().equals(Term.opaque(call.caller(), call.site().value()))) {
      return exit.body().operandCount(exit.value()) == 0
          ? null
          : terms.of(callee, exit.body().operand(exit.value(), 0)).plus(address.offset());
    }
    Term nearest = null;
    for (int i = 0; i < Math.min(call.arguments(), callee.body().parameters()); i++) {
      Term argument = requireNonNull(terms.argument(call, i));
      long delta = address.offset() - argument.offset();
      if (argument.base().equals(address.base())
          && delta >= 0
          && (nearest == null || delta < nearest.offset())) {
        nearest = terms.of(callee, i).plus(delta);
      }
    }
    return nearest == null
            && address.base().is(Term.Kind.GLOBAL)
            && address.view() != null
            && memory.layouts().field(address.view()) == null
        ? address
        : nearest;
  }
}
