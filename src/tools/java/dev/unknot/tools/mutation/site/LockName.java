package dev.unknot.tools.mutation.site;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.View;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What declared types say about a lock.
 *
 * @param global the variable that it lies in, if the address shows that
 * @param fields the members that lead to it, outermost first
 */
public record LockName(@Nullable Global global, List<Field> fields) {
  public static LockName of(Shapes shapes, Global function, Expression lock) {
    View view = view(shapes, function, lock);
    return new LockName(
        lock.root().global(), view == null ? List.of() : shapes.layouts().path(view));
  }

  /** What an expression of a function points at. */
  static @Nullable View view(Shapes shapes, Global function, Expression address) {
    Layouts layouts = shapes.layouts();
    Global global = address.global();
    if (global != null) {
      return layouts.start(global.symbol().type());
    } else if (address.op() == Op.PARAMETER || address.op() == Op.UNKNOWN) {
      return shapes.view(function, (int) address.immediate());
    }
    View outer =
        address.operands().isEmpty() ? null : view(shapes, function, address.operands().get(0));
    View derived =
        switch (address.op()) {
          case OFFSET -> layouts.shift(outer, address.immediate());
          case INDEX -> outer;
          case LOAD -> layouts.pointee(outer);
          default -> null;
        };
    // A void pointer has a type only where the function gives it one.
    Body body = function.body();
    for (int value = 0; derived == null && value < body.size(); value++) {
      if (body.op(value) == address.op() && Expression.of(function, value).equals(address)) {
        derived = shapes.view(function, value);
      }
    }
    return derived;
  }

  public boolean mayBe(LockName other) {
    if (global != null && other.global != null && !global.equals(other.global)) {
      return false;
    }
    return (other.global == null && endsWith(other))
        || (global == null && other.endsWith(this))
        || fields.equals(other.fields);
  }

  private boolean endsWith(LockName other) {
    int extra = fields.size() - other.fields.size();
    return extra >= 0 && fields.subList(extra, fields.size()).equals(other.fields);
  }

  @Override
  public String toString() {
    String owner =
        global != null
            ? global.name()
            : fields.isEmpty() ? "(pointer)" : fields.get(0).owner().type().name();
    return fields.stream()
        .takeWhile(field -> !field.owner().type().name().startsWith("std::"))
        .map(field -> field.member().name())
        .filter(name -> !name.isEmpty())
        .reduce(owner, (path, name) -> path + "." + name);
  }
}
