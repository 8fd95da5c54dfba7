package dev.unknot.evidence.execution.code;

import dev.unknot.concurrency.lock.LockId;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Variable;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.solver.Closures;
import dev.unknot.symbolic.flow.Handlers;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the executor needs of one function, worked out as it is first asked for. */
public final class Routine {
  public final Global function;
  public final Body body;
  public final ControlFlow flow;
  public final Handlers handlers;
  private final Code code;
  private final Memory memory;
  private final @Nullable Access[] accesses;
  private final @Nullable CallSite[] sites;
  private final Int2ObjectMap<Range> enums = new Int2ObjectOpenHashMap<>(0);
  private final Map<Integer, Boolean> polls = new HashMap<>(0);
  private final Map<Integer, Boolean> computed = new HashMap<>(0);
  private final Map<Integer, Boolean> catching = new HashMap<>(0);
  private final Map<Integer, BitSet> used = new HashMap<>(0);
  private final Map<Integer, Boolean> guards = new HashMap<>(0);
  private @Nullable Ways ways;

  Routine(Code code, Global function) {
    this.code = code;
    this.function = function;
    memory = code.memory();
    body = function.body();
    flow = memory.shapes().flow(function);
    handlers = new Handlers(function, flow, memory.calls());
    accesses = new Access[body.size()];
    sites = new CallSite[body.size()];
    for (Variable variable : body.variables()) {
      if (!variable.inMemory()
          && variable.type() instanceof Type.Scalar scalar
          && scalar.largest() > 0) {
        enums.put(variable.value(), Range.between(0, scalar.largest()));
      }
    }
  }

  public Site site(int value) {
    return new Site(function, value);
  }

  public Ways ways() {
    if (ways == null) {
      BitSet locking = new BitSet();
      BitSet throwing = new BitSet();
      for (Call call : memory.calls().from(function)) {
        int block = call.site().block();
        locking.set(block, locking.get(block) || code.mayChangeLocks(call));
        throwing.set(block, throwing.get(block) || code.mayThrow(call) || code.mayEndThread(call));
      }
      ways = new Ways(body, locking, throwing);
    }
    return ways;
  }

  /** The blocks with a call that may take or release one of some locks. */
  public BitSet blocksChanging(List<LockId> ids) {
    BitSet blocks = new BitSet();
    memory.calls().from(function).stream()
        .filter(call -> code.mayChange(call, ids))
        .forEach(call -> blocks.set(call.site().block()));
    return blocks;
  }

  /** Whether going another way at a branch would have met one of some calls. */
  public boolean leavesOut(int block, int taken, Predicate<Call> calls) {
    BitSet blocks = new BitSet();
    memory.calls().from(function).stream()
        .filter(calls)
        .forEach(call -> blocks.set(call.site().block()));
    return ways().governs(block, taken, body.blocks(), blocks, new BitSet());
  }

  /**
   * Whether a stack object stands for a lock that lies elsewhere, which calls on it take or
   * release.
   */
  public boolean isGuard(int object) {
    return guards.computeIfAbsent(
        object,
        unused ->
            memory.calls().from(function).stream()
                .anyMatch(
                    call ->
                        body.operandCount(call.site().value()) > 1
                            && body.operand(call.site().value(), 1) == object
                            && releasesOtherObject(call)));
  }

  private boolean releasesOtherObject(Call call) {
    return code.exits(call).stream()
        .flatMap(exit -> exit.property().released().stream())
        .anyMatch(lock -> !lock.base().erased().equals(Term.opaque(call.callee(), 0).erased()));
  }

  /** All that a parameter or instruction can be, going by its type. */
  public Range values(int value) {
    return enums.getOrDefault(value, Range.ofWidth(body.bits(value)));
  }

  /** The memory at the address that a value holds. */
  public Access at(int address) {
    Access known = accesses[address];
    if (known == null) {
      View view = memory.shapes().view(function, address);
      Field field = memory.layouts().field(view);
      int[] regions = memory.writes().regions(site(address), false);
      boolean whole = view != null && (field == null || field.sharers().size() == 1);
      Range values =
          whole
                  && view != null
                  && memory.layouts().leaf(view) instanceof Type.Scalar scalar
                  && scalar.largest() > 0
              ? Range.between(0, scalar.largest())
              : regions.length == 1 ? code.valuesOf(regions[0]) : Range.ALL;
      known = new Access(regions, field != null && !Closures.sharesBytes(field), values);
      accesses[address] = known;
    }
    return known;
  }

  public CallSite call(int value) {
    CallSite known = sites[value];
    if (known == null) {
      known = new CallSite(code, site(value));
      sites[value] = known;
    }
    return known;
  }

  /** Whether the function returns a bool, as one that tests something for its callers does. */
  public boolean givesTruth() {
    return function.symbol().type() instanceof Type.Scalar result && result.size() == 1;
  }

  /** Whether a landing pad leads to a catch clause. */
  public boolean catches(int pad) {
    return catching.computeIfAbsent(pad, unused -> Handlers.catches(function, pad));
  }

  /** Whether a load watches memory that another thread changes, with no lock between them. */
  public boolean polls(int load) {
    return (body.isVolatile(load) || flow.exitsLoop(body.blockOf(load)))
        && polls.computeIfAbsent(load, unused -> code.terms().loads().of(site(load)) == null);
  }

  /** Whether a loop computes a phi's next value from its present one. */
  public boolean isComputed(int phi) {
    return computed.computeIfAbsent(phi, unused -> feeds(phi, phi, false, new BitSet()));
  }

  private boolean feeds(int phi, int value, boolean computes, BitSet seen) {
    Op op = body.op(value);
    boolean arithmetic = (op.isBinary() && !op.isComparison()) || op == Op.OFFSET || op == Op.INDEX;
    if ((value == phi && computes) || seen.get(2 * value + (computes ? 1 : 0))) {
      return value == phi && computes;
    }
    seen.set(2 * value + (computes ? 1 : 0));
    return value >= body.start(body.blockOf(phi))
        && (arithmetic || op.isCast() || op == Op.PHI || op == Op.SELECT)
        && IntStream.range(0, body.operandCount(value))
            .anyMatch(i -> feeds(phi, body.operand(value, i), computes || arithmetic, seen));
  }

  /** Whether a loop writes a stack object, or passes it to a call. */
  public boolean usesInLoop(int header, int object) {
    return used.computeIfAbsent(
            header,
            unused -> {
              BitSet objects = new BitSet();
              for (int value = body.start(header); value < body.size(); value++) {
                int operands =
                    body.op(value) == Op.CALL ? body.operandCount(value) : writes(value) ? 1 : 0;
                for (int i = 0; i < operands && flow.inLoop(header, body.blockOf(value)); i++) {
                  Shapes.roots(body, body.operand(value, i)).forEach(objects::set);
                }
              }
              return objects;
            })
        .get(object);
  }

  private boolean writes(int value) {
    return body.op(value).compareTo(Op.STORE) >= 0 && body.op(value).compareTo(Op.FILL) <= 0;
  }

  /** The regions that some instructions may write, themselves or through their callees. */
  public BitSet writtenBy(IntPredicate instructions) {
    BitSet written = new BitSet();
    for (int value = body.start(0); value < body.size(); value++) {
      Op op = body.op(value);
      if ((op == Op.CALL || writes(value)) && instructions.test(value)) {
        Arrays.stream(memory.writes().at(site(value))).forEach(written::set);
        if (op == Op.CALL) {
          written.or(call(value).changed);
        }
      }
    }
    return written;
  }
}
