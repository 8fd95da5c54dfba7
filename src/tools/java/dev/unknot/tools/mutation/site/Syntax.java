package dev.unknot.tools.mutation.site;

import dev.unknot.ir.Global;
import dev.unknot.ir.Program;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Unit;
import dev.unknot.model.Mode;
import dev.unknot.model.Models;
import dev.unknot.tools.mutation.fault.Fault;
import dev.unknot.tools.mutation.fault.UnitEditor;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/** All that the choice of sites may know about a program. */
public record Syntax(
    List<Unit> units, Shapes shapes, Reach reach, LockCalls locks, RecursiveLocks recursive) {
  public static Syntax of(Program program, Models models) {
    Shapes shapes = new Shapes(program);
    Reach reach = new Reach(program, models);
    return new Syntax(
        program.units(),
        shapes,
        reach,
        new LockCalls(reach, models, shapes),
        new RecursiveLocks(program, models, reach, shapes));
  }

  /** The lock calls of the program's own reached code, outside thin wrappers. */
  public Stream<LockCall> lockCalls() {
    return reach.functions().stream()
        .map(LiveCode::function)
        .filter(function -> !locks.isWrapper(function))
        .flatMap(function -> locks.in(function).stream())
        .filter(call -> !Fault.place(call.site()).library());
  }

  boolean shareAUnit(Global one, Global other) {
    return units.size() == 1
        || units.stream()
            .anyMatch(
                unit ->
                    UnitEditor.position(unit, one) >= 0 && UnitEditor.position(unit, other) >= 0);
  }

  public LockName name(LockCall call) {
    return LockName.of(shapes, call.site().function(), call.lock());
  }

  /** Whether a call cannot get its lock while any thread holds it, its own included. */
  public boolean excludesAll(LockCall call) {
    return call.acquires()
        && call.row().mode() == Mode.EXCLUSIVE
        && !call.recursive()
        && !recursive.mayInclude(name(call));
  }

  /** The instructions after a call, up to and including those that may release its lock. */
  public BitSet untilRelease(LockCall call) {
    Global function = call.site().function();
    return reach
        .code(function)
        .from(
            call.site().value() + 1,
            value -> locks.mayRelease(new Site(function, value), call.lock()));
  }

  /** The calls that end the critical section which an acquisition begins. */
  public List<LockCall> releases(LockCall acquisition) {
    BitSet section = untilRelease(acquisition);
    return locks.in(acquisition.site().function()).stream()
        .filter(
            call ->
                call.releases()
                    && call.isOn(acquisition.lock())
                    && section.get(call.site().value()))
        .toList();
  }
}
