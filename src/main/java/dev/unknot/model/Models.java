package dev.unknot.model;

import dev.unknot.ir.Symbol;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The model tables in force. A modelled function's body, if the program has one, is not analysed.
 */
public final class Models {
  private final Map<String, Primitive> byName = new HashMap<>();
  private final List<StaticKind> staticKinds;

  /** Of two rows for one function, the later wins. */
  public Models(List<Primitive> primitives, List<StaticKind> staticKinds) {
    primitives.forEach(primitive -> byName.put(primitive.function(), primitive));
    this.staticKinds = List.copyOf(staticKinds);
  }

  public @Nullable Primitive of(Symbol function) {
    return byName.get(function.name());
  }

  public List<StaticKind> staticKinds() {
    return staticKinds;
  }
}
