package dev.unknot.bounds.transition;

import dev.unknot.bounds.linear.Conditions;
import dev.unknot.bounds.linear.Elimination;
import dev.unknot.bounds.linear.Linear;
import dev.unknot.bounds.linear.Signs;
import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Location;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lists the {@link Transition}s that leave one location. */
final class Transitions {

  /**
   * Paths from the source that agree so far.
   *
   * @param signs for each counter that has been found unequal to something, whether above or below
   */
  private record Path(
      Map<Term, Term> phis,
      List<Linear> signs,
      boolean failsTest,
      List<Linear> guards,
      BitSet blocks) {
    Object key() {
      return List.of(phis, signs, failsTest);
    }

    Path join(Path other) {
      Map<Term, Term> common = new HashMap<>(phis);
      common.entrySet().retainAll(other.phis.entrySet());
      BitSet both = (BitSet) blocks.clone();
      both.or(other.blocks);
      return new Path(
          common,
          signs.equals(other.signs) ? signs : List.of(),
          failsTest && other.failsTest,
          guards.stream().filter(other.guards::contains).toList(),
          both);
    }
  }

  private record End(int target, Map<Term, Term> handed, Object path) {}

  private final Scope scope;
  private final Body body;
  private final Slice slice;
  private final BitSet unsigned;
  private final int source;
  private final NavigableMap<Integer, Map<Object, Path>> arriving = new TreeMap<>();
  private final Map<End, Path> ends = new LinkedHashMap<>();

  private Transitions(Scope scope, Slice slice, BitSet unsigned, int source) {
    this.scope = scope;
    this.slice = slice;
    this.unsigned = unsigned;
    this.source = source;
    body = scope.body;
  }

  static List<Transition> of(Scope scope, Slice slice) {
    BitSet unsigned = Signs.unsignedValues(scope.function);
    return IntStream.concat(IntStream.of(Scope.START), scope.headers())
        .mapToObj(source -> new Transitions(scope, slice, unsigned, source).list())
        .flatMap(List::stream)
        .toList();
  }

  private List<Transition> list() {
    Path empty = new Path(Map.of(), List.of(), false, List.of(), new BitSet());
    if (source == Scope.START && scope.loop != Scope.START) {
      Arrays.stream(body.predecessors(scope.loop))
          .filter(from -> from < scope.loop)
          .forEach(from -> cross(from, scope.loop, empty));
    } else {
      leave(Math.max(source, 0), empty);
    }
    for (Map.Entry<Integer, Map<Object, Path>> next = arriving.pollFirstEntry();
        next != null;
        next = arriving.pollFirstEntry()) {
      Collection<Path> paths = next.getValue().values();
      int block = next.getKey();
      (paths.size() > Budget.TRANSITION_PATHS.size()
              ? paths.stream().reduce(Path::join).stream()
              : paths.stream())
          .toList()
          .forEach(path -> leave(block, path));
    }
    return ends.entrySet().stream()
        .map(
            end ->
                new Transition(
                    source,
                    end.getKey().target,
                    end.getValue().guards,
                    end.getValue().blocks,
                    end.getValue().failsTest,
                    end.getValue().phis,
                    end.getKey().handed))
        .toList();
  }

  private void leave(int block, Path before) {
    BitSet blocks = (BitSet) before.blocks.clone();
    blocks.set(block);
    Path path = new Path(before.phis, before.signs, before.failsTest, before.guards, blocks);
    int last = body.terminator(block);
    int[] successors = body.successors(block);
    if (successors.length == 0) {
      ends.merge(new End(Scope.END, Map.of(), path.key()), path, Path::join);
    }
    Term tested =
        body.op(last) == Op.BRANCH || body.op(last) == Op.SWITCH
            ? scope.terms.of(scope.function, body.operand(last, 0))
            : null;
    for (int way = 0; way < successors.length; way++) {
      int to = successors[way];
      List<List<Linear>> cases =
          tested == null || !(slice.concerns(tested) || tested.is(Term.Kind.CONSTANT))
              ? List.of(List.of())
              : cases(Transition.resolve(tested, path.phis), last, way);
      boolean signs =
          cases.size() == 2
              && cases.get(0).size() == 1
              && cases.get(0).get(0).atoms().keySet().stream()
                  .anyMatch(
                      atom ->
                          atom.is(Term.Kind.OPERATION)
                              ? isQuotientOfHeader(atom)
                              : isOfHeader(atom));
      for (List<Linear> guards : cases.size() > 1 && !signs ? List.of(List.<Linear>of()) : cases) {
        if (guards.stream().noneMatch(Elimination::isContradiction)
            && !(signs && wouldOverflow(guards.get(0), block, to))) {
          List<Linear> all =
              Stream.concat(path.guards.stream(), guards.stream())
                  .filter(guard -> !guard.isConstant())
                  .distinct()
                  .toList();
          List<Linear> chosen =
              signs ? Stream.concat(path.signs.stream(), guards.stream()).toList() : path.signs;
          cross(
              block,
              to,
              new Path(path.phis, chosen, path.failsTest || failsTest(block, to), all, blocks));
        }
      }
    }
  }

  private boolean isQuotientOfHeader(Term atom) {
    return Stream.of(Op.SDIV, Op.UDIV, Op.LSHR, Op.ASHR).anyMatch(atom::is)
        && isOfHeader(atom.part(0));
  }

  private boolean isOfHeader(Term atom) {
    return scope.isPhi(atom)
        && scope.flow.isHeader(Terms.definingBlock(atom))
        && slice.follows(atom);
  }

  private List<List<Linear>> cases(Term tested, int branch, int way) {
    if (body.op(branch) == Op.BRANCH) {
      return Conditions.cases(tested, way == 0);
    }
    long label =
        body.op(body.operand(branch, way)) == Op.CONSTANT
            ? body.immediate(body.operand(branch, way))
            : -1;
    Linear difference = Linear.of(tested).plus(-label);
    return List.of(way == 0 || label < 0 ? List.of() : List.of(difference, difference.times(-1)));
  }

  /**
   * Whether a counter that is past the value which alone ends its loop, as in {@code i != n}, would
   * step on until it overflows.
   */
  private boolean wouldOverflow(Linear guard, int block, int to) {
    int loop = scope.flow.loopOf(block);
    List<Term> moving =
        guard.atoms().keySet().stream()
            .filter(atom -> loop >= 0 && scope.terms.variesIn(scope.function, loop, atom))
            .toList();
    if (moving.size() != 1
        || !scope.isPhiOf(moving.get(0), loop)
        || !scope.flow.inLoop(loop, to)
        || !isOnlyExit(block, loop)) {
      return false;
    }
    Term counter = moving.get(0);
    List<Linear> steps =
        Arrays.stream(body.predecessors(loop))
            .filter(from -> from >= loop)
            .mapToObj(from -> Linear.of(scope.incoming(counter, from)).minus(Linear.atom(counter)))
            .distinct()
            .toList();
    long step = steps.size() == 1 && steps.get(0).isConstant() ? steps.get(0).constant() : 0;
    boolean pointer = counter.is(Term.Kind.VALUE) && body.isPointer((int) counter.number());
    return (Math.abs(step) == 1 || pointer) && Long.signum(step) * guard.coefficient(counter) > 0;
  }

  private boolean isOnlyExit(int exit, int loop) {
    return IntStream.range(loop, body.blocks())
        .filter(
            block -> scope.flow.inLoop(loop, block) && body.op(body.terminator(block)) != Op.INVOKE)
        .allMatch(
            block ->
                (block == exit)
                    != Arrays.stream(body.successors(block))
                        .allMatch(next -> scope.flow.inLoop(loop, next)));
  }

  /** The test of a for or while loop has the place of the loop's keyword, as the jump back does. */
  private boolean failsTest(int from, int to) {
    Location test = body.location(body.terminator(from));
    return source != Scope.START
        && scope.flow.inLoop(source, from)
        && !scope.flow.inLoop(source, to)
        && test.line() > 0
        && Arrays.stream(body.predecessors(source)).noneMatch(latch -> latch == from)
        && test.equals(scope.statement(source).location());
  }

  private void cross(int from, int to, Path path) {
    if (!scope.contains(to)) {
      ends.merge(new End(Scope.END, Map.of(), path.key()), path, Path::join);
      return;
    }
    Map<Term, Term> handed = new HashMap<>();
    for (Term phi : slice.phisOf(to)) {
      Term value = Transition.resolve(scope.incoming(phi, from), path.phis);
      boolean large =
          value.is(Term.Kind.CONSTANT) && value.number() < 0 && value.bits() > 1 && isUnsigned(phi);
      if (!large) {
        handed.put(phi, value);
      } else if (scope.flow.isHeader(to) && value.bits() < Long.SIZE) {
        handed.put(phi, Term.constant(value.number() + (1L << value.bits()), Long.SIZE));
      }
    }
    if (scope.flow.isHeader(to)) {
      ends.merge(new End(to, handed, path.key()), path, Path::join);
    } else {
      handed.putAll(path.phis);
      Path longer = new Path(handed, path.signs, path.failsTest, path.guards, path.blocks);
      arriving
          .computeIfAbsent(to, unused -> new LinkedHashMap<>())
          .merge(longer.key(), longer, Path::join);
    }
  }

  private boolean isUnsigned(Term phi) {
    return phi.is(Term.Kind.VALUE)
        ? unsigned.get((int) phi.number())
        : Signs.isUnsigned(phi, scope.terms.memory().layouts());
  }
}
