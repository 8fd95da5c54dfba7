package dev.unknot.evidence.witness;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.access.SharedLocation;
import dev.unknot.concurrency.access.Use;
import dev.unknot.ir.Variable;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The names of shared locations, as the source has them. */
public record DataNames(Memory memory, Locking locking, Narrator narrator) {
  public String of(SharedLocation location) {
    return of(
        location.object(),
        location.uses().stream()
            .filter(use -> !use.access().bulk())
            .findFirst()
            .orElse(location.uses().get(0)));
  }

  /** What a use touches in an object, or in any object of its kind if that is null. */
  public String of(@Nullable MemoryObject object, Use use) {
    Layouts layouts = memory.layouts();
    Place place =
        use.targets().places().stream()
            .filter(one -> one.object().equals(object))
            .findFirst()
            .orElse(null);
    String variable = object == null ? null : variable(object);
    if (object != null && place != null && variable != null) {
      View view = object.view(place.offset());
      boolean whole = use.access().bulk() && place.offset() == 0;
      return whole
          ? variable
          : variable
              + (object.type() instanceof Type.Array ? "[]" : "")
              + locking.names().members(view, type -> false)
              + bitFields(layouts.field(view));
    }
    View view = layouts.best(use.path().view(), use.address().view());
    Field field =
        (view == null ? List.<Field>of() : layouts.path(view))
            .stream()
                .takeWhile(one -> !one.owner().type().name().startsWith("std::"))
                .reduce((outer, inner) -> inner)
                .orElse(null);
    if (field != null) {
      return locking.names().of(field) + bitFields(field);
    }
    String expression =
        narrator.wording(use.context().function()).object(use.address(), type -> false);
    return expression != null && !use.access().site().location().library()
        ? (expression.endsWith("]") ? "" : "*") + expression
        : place == null
            ? "unnamed memory"
            : "memory allocated in " + Narrator.frame(place.object().site()).function();
  }

  /** Bit-fields of one word are one location, and the layout names only the last. */
  private static String bitFields(@Nullable Field field) {
    return field != null && field.sharers().size() > 1 ? " (or a bit-field beside it)" : "";
  }

  private static @Nullable String variable(MemoryObject object) {
    if (object.kind() == MemoryObject.Kind.GLOBAL) {
      return object.owner().name();
    }
    return object.owner().body().variables().stream()
        .filter(
            variable ->
                variable.inMemory()
                    && variable.value() == object.site().value()
                    && !variable.library())
        .map(Variable::name)
        .findFirst()
        .orElse(null);
  }
}
