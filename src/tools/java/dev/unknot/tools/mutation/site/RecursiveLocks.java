package dev.unknot.tools.mutation.site;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.LockKind;
import dev.unknot.model.Models;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.model.StaticKind;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The locks that the program may set up as recursive. In doubt, a lock counts as one. */
final class RecursiveLocks {
  /** How many wrappers may lie around an initialising call, or one that sets a kind. */
  private static final int MAX_DEPTH = 3;

  private final Reach reach;
  private final Shapes shapes;
  private final Set<LockName> names = new HashSet<>();
  private final boolean setAnywhere;

  RecursiveLocks(Program program, Models models, Reach reach, Shapes shapes) {
    this.reach = reach;
    this.shapes = shapes;
    setAnywhere = reach.functions().stream().anyMatch(code -> setsKind(code, 0));
    for (StaticKind kind : models.staticKinds()) {
      program.globals().forEach(global -> noteInitializer(global, kind));
    }
    for (LiveCode code : reach.functions()) {
      for (Site call : code.calls()) {
        Primitive row = reach.row(call);
        Expression lock =
            row == null || row.role() != Role.INIT ? null : Expression.argument(call, row.object());
        if (lock != null) {
          noteCall(List.of(call), lock, LockName.of(shapes, call.function(), lock));
        }
      }
    }
  }

  boolean mayInclude(LockName name) {
    return names.stream().anyMatch(name::mayBe);
  }

  private void noteInitializer(Global global, StaticKind kind) {
    Layouts layouts = shapes.layouts();
    for (Symbol.Datum datum : global.symbol().initializer()) {
      if (datum.offset() < kind.offset() || kind.kinds().get(datum.value()) != LockKind.RECURSIVE) {
        continue;
      }
      View view =
          layouts.shift(layouts.start(global.symbol().type()), datum.offset() - kind.offset());
      if (view == null) {
        names.add(new LockName(global, List.of()));
      } else if (layouts.leaf(view) instanceof Type.Named type && type.name().equals(kind.type())) {
        names.add(new LockName(global, layouts.path(view)));
      }
    }
  }

  /** Follows a lock that is a parameter out to the callers. The chain is outermost first. */
  private void noteCall(List<Site> chain, Expression lock, LockName name) {
    if (!isRecursive(chain)) {
      return;
    }
    List<Site> callers = reach.callers(chain.get(0).function());
    if (lock.root().op() != Op.PARAMETER || callers.isEmpty() || chain.size() > MAX_DEPTH) {
      names.add(name);
      return;
    }
    for (Site caller : callers) {
      Expression passed = lock.at(caller);
      if (passed == null) {
        names.add(name);
        continue;
      }
      LockName outer = LockName.of(shapes, caller.function(), passed);
      boolean vaguer = outer.global() == null && outer.fields().size() < name.fields().size();
      noteCall(
          Stream.concat(Stream.of(caller), chain.stream()).toList(), passed, vaguer ? name : outer);
    }
  }

  private boolean isRecursive(List<Site> chain) {
    LiveCode code = reach.code(chain.get(0).function());
    for (int i = 1; i < chain.size(); i++) {
      code = new LiveCode(chain.get(i).function(), code.arguments(chain.get(i - 1)));
    }
    Site init = chain.get(chain.size() - 1);
    Primitive row = requireNonNull(reach.row(init));
    Expression attributes = Expression.argument(init, row.attributes());
    if (attributes == null || code.arguments(init).containsKey(row.attributes())) {
      return selectsRecursive(code, init, row);
    }
    boolean local =
        attributes.op() == Op.UNKNOWN && init.body().op((int) attributes.immediate()) == Op.ALLOCA;
    return local ? setsKind(code, MAX_DEPTH) : setAnywhere;
  }

  private boolean setsKind(LiveCode code, int depth) {
    for (Site call : code.calls()) {
      Primitive row = reach.row(call);
      Global callee = LiveCode.callee(call);
      if (row != null && row.role() == Role.SET_KIND && selectsRecursive(code, call, row)) {
        return true;
      } else if (depth > 0
          && callee != null
          && reach.includes(callee)
          && setsKind(new LiveCode(callee, code.arguments(call)), depth - 1)) {
        return true;
      }
    }
    return false;
  }

  private static boolean selectsRecursive(LiveCode code, Site call, Primitive row) {
    Long value = code.arguments(call).get(row.value());
    return value == null
        ? row.kind() == LockKind.RECURSIVE || row.kinds().containsValue(LockKind.RECURSIVE)
        : row.kinds().getOrDefault(value, row.kind()) == LockKind.RECURSIVE;
  }
}
