package dev.unknot.bounds.transition;

import dev.unknot.bounds.linear.Linear;
import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The values that can matter to a scope's bounds. Paths are told apart by these alone. */
final class Slice {
  private final Scope scope;
  private final Set<Term> leaves = new HashSet<>();
  private final Map<Integer, List<Term>> phis = new HashMap<>();

  /** {@code wanted} are further values to be bounded, such as arguments. */
  Slice(Scope scope, List<Term> wanted) {
    this.scope = scope;
    Body body = scope.body;
    wanted.forEach(this::add);
    List<Term> others = new ArrayList<>();
    for (int block = 0; block < body.blocks(); block++) {
      int last = body.terminator(block);
      if (scope.contains(block) && (body.op(last) == Op.BRANCH || body.op(last) == Op.SWITCH)) {
        Term tested = scope.terms.of(scope.function, body.operand(last, 0));
        if (scope.flow.exitsLoop(block)
            || (scope.flow.loopOf(block) >= 0
                && Linear.of(operand(tested)).atoms().keySet().stream()
                    .anyMatch(this::isCounter))) {
          add(tested);
        } else {
          others.add(tested);
        }
      }
    }
    // What a value is compared with can limit it.
    others.stream().filter(tested -> tested.mentions(leaves::contains)).toList().forEach(this::add);
  }

  /** The difference that a comparison is about, or else the value itself. */
  private static Term operand(Term tested) {
    Term test = tested.is(Op.XOR) ? tested.part(0) : tested;
    return test.is(Term.Kind.OPERATION) && test.op().isComparison()
        ? test.part(test.part(0).isExportable() ? 1 : 0)
        : test;
  }

  private boolean isCounter(Term atom) {
    return scope.isPhi(atom) && scope.flow.loopOf(Terms.definingBlock(atom)) >= 0 && !isLink(atom);
  }

  /** Whether a phi is a pointer that does not step, as that of a walk over a list. */
  private boolean isLink(Term phi) {
    if (!phi.is(Term.Kind.VALUE) || !scope.body.isPointer((int) phi.number())) {
      return phi.view() != null;
    }
    return !steps((int) phi.number(), new BitSet());
  }

  private boolean steps(int pointer, BitSet seen) {
    Body body = scope.body;
    if (body.op(pointer) != Op.PHI || seen.get(pointer)) {
      return body.op(pointer) == Op.OFFSET || body.op(pointer) == Op.INDEX;
    }
    seen.set(pointer);
    return IntStream.range(0, body.operandCount(pointer))
        .anyMatch(i -> steps(body.operand(pointer, i), seen));
  }

  private void add(Term term) {
    switch (term.kind()) {
      case CONSTANT -> {}
      case OFFSET -> add(term.base());
      case INDEX -> Stream.of(term.part(0), term.part(1)).forEach(this::add);
      case OPERATION ->
          IntStream.range(0, term.op().isCast() ? 1 : term.is(Op.SELECT) ? 3 : 2)
              .mapToObj(term::part)
              .forEach(this::add);
      default -> addLeaf(term);
    }
  }

  private void addLeaf(Term leaf) {
    int block = Terms.definingBlock(leaf);
    if (!leaves.add(leaf) || block < 0 || !scope.contains(block)) {
      return;
    }
    if (scope.isPhi(leaf) && !isLink(leaf)) {
      phis.computeIfAbsent(block, unused -> new ArrayList<>()).add(leaf);
      Arrays.stream(scope.body.predecessors(block))
          .forEach(from -> add(scope.incoming(leaf, from)));
    } else if (leaf.is(Term.Kind.VALUE) && scope.body.op((int) leaf.number()) == Op.CALL) {
      // A callee's result can be bounded by its arguments.
      int call = (int) leaf.number();
      IntStream.range(1, scope.body.operandCount(call))
          .map(i -> scope.body.operand(call, i))
          .filter(argument -> !scope.body.isPointer(argument))
          .forEach(argument -> add(scope.terms.of(scope.function, argument)));
    }
  }

  boolean concerns(Term tested) {
    return tested.mentions(leaves::contains);
  }

  List<Term> phisOf(int block) {
    return phis.getOrDefault(block, List.of());
  }

  boolean follows(Term phi) {
    return phisOf(Terms.definingBlock(phi)).contains(phi);
  }
}
