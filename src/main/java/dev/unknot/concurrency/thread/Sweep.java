package dev.unknot.concurrency.thread;

import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The array elements that a counting loop goes over: {@code first} to {@code last}, inclusive.
 *
 * @param array the address of element 0
 */
record Sweep(Term array, long stride, Bound first, Bound last) {
  /** A constant, plus a term unless that is null. */
  record Bound(@Nullable Term variable, long constant) {
    static Bound of(Term term) {
      if (term.is(Term.Kind.CONSTANT)) {
        return new Bound(null, term.number());
      }
      if (term.is(Term.Kind.OPERATION) && term.op().isCast()) {
        return of(term.part(0));
      }
      boolean sum = (term.is(Op.ADD) || term.is(Op.SUB)) && term.part(1).is(Term.Kind.CONSTANT);
      return sum
          ? of(term.part(0)).plus(term.is(Op.ADD) ? term.part(1).number() : -term.part(1).number())
          : new Bound(term, 0);
    }

    Bound plus(long delta) {
      return new Bound(variable, constant + delta);
    }

    boolean isKnownBelow(Bound other) {
      return Objects.equals(variable, other.variable) && constant < other.constant;
    }
  }

  /** The sweep of an address such as {@code &threads[i]}, or null if it is not of that shape. */
  static @Nullable Sweep of(Term address, Terms terms) {
    Term element = address.base();
    Bound index = element.is(Term.Kind.INDEX) ? Bound.of(element.part(1)) : null;
    Term counter = index == null ? null : index.variable;
    List<Call> within = new ArrayList<>();
    for (; counter != null && counter.is(Term.Kind.INNER); counter = counter.part(0)) {
      within.add(counter.call());
    }
    long step = counter != null && counter.is(Term.Kind.VALUE) ? Terms.step(counter.site()) : 0;
    if (index == null || counter == null || Math.abs(step) != 1) {
      return null;
    }
    Site phi = counter.site();
    Body body = phi.body();
    int branch = body.terminator(phi.block());
    if (body.op(branch) != Op.BRANCH) {
      return null;
    }
    Term test = terms.of(phi.function(), body.operand(branch, 0));
    boolean stays =
        terms
            .memory()
            .shapes()
            .flow(phi.function())
            .inLoop(phi.block(), body.successors(phi.block())[0]);
    boolean holds = stays != test.is(Op.XOR);
    test = test.is(Op.XOR) ? test.part(0) : test;
    if (!test.is(Term.Kind.OPERATION) || !test.op().isComparison()) {
      return null;
    }
    boolean onLeft = counter.equals(Bound.of(test.part(0)).variable);
    Bound tested = Bound.of(test.part(onLeft ? 0 : 1));
    if (!counter.equals(tested.variable)) {
      return null;
    }
    // The loop goes on while the counter is short of its limit, or, if the test is negated, at it
    // too.
    long slack = holds || test.is(Op.EQ) ? -step : 0;
    Bound end =
        Bound.of(CallingContext.of(within).liftPath(test.part(onLeft ? 1 : 0), terms))
            .plus(slack - tested.constant + index.constant);
    Bound start =
        Bound.of(
                CallingContext.of(within)
                    .liftPath(terms.of(phi.function(), body.operand(phi.value(), 0)), terms))
            .plus(index.constant);
    return new Sweep(
        element.part(0).plus(address.offset()),
        element.number(),
        step > 0 ? start : end,
        step > 0 ? end : start);
  }

  /** The sweep of the one element at {@code address}, or null if that is not in this array. */
  @Nullable Sweep single(Term address) {
    long distance = address.offset() - array.offset();
    Term base = address.base();
    boolean indexed =
        base.is(Term.Kind.INDEX) && base.number() == stride && base.part(0).equals(array.base());
    if (distance % stride != 0 || !(indexed || base.equals(array.base()))) {
      return null;
    }
    Bound index = (indexed ? Bound.of(base.part(1)) : new Bound(null, 0)).plus(distance / stride);
    return new Sweep(array, stride, index, index);
  }

  /**
   * This sweep's elements as bits: one each if they are few and fixed, else first, middle and last.
   */
  long slots() {
    return isFixed() ? (1L << (last.constant - first.constant + 1)) - 1 : 0b111;
  }

  private boolean isFixed() {
    return first.variable == null
        && last.variable == null
        && last.constant >= first.constant
        && last.constant - first.constant < 62;
  }

  /** The slots that another sweep covers. What it is not known to miss counts as covered. */
  long coveredBy(Sweep other) {
    long covered = 0;
    if (!isFixed()) {
      boolean one = other.first.equals(other.last);
      covered |= (one ? other.first.equals(first) : !first.isKnownBelow(other.first)) ? 0b001 : 0;
      covered |= (one ? other.last.equals(last) : !other.last.isKnownBelow(last)) ? 0b100 : 0;
      return covered
          | (one || first.plus(1).isKnownBelow(other.first) || other.last.plus(1).isKnownBelow(last)
              ? 0
              : 0b010);
    }
    for (long index = first.constant; index <= last.constant; index++) {
      Bound slot = new Bound(null, index);
      boolean vague = other.first.equals(other.last) && other.first.variable != null;
      covered |=
          vague || slot.isKnownBelow(other.first) || other.last.isKnownBelow(slot)
              ? 0
              : 1L << (index - first.constant);
    }
    return covered;
  }
}
