package dev.unknot.pointer.solver;

import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps apart the captures of different lambdas. A std::function copies its closure as plain bytes,
 * so those that pass through one queue would all seem to hold each other's pointers. A capture can
 * only be what its own lambda expression has put there.
 */
public final class Closures {
  private record Capture(Node offered, Node given, Node loaded) {}

  private final InclusionSolver solver;
  private final List<Capture> unchecked = new ArrayList<>();

  Closures(InclusionSolver solver) {
    this.solver = solver;
  }

  static boolean isCapture(@Nullable Field field) {
    String owner = field == null ? "" : field.owner().type().name();
    return owner.contains("::(anonymous at") && !owner.startsWith("std::");
  }

  /** Whether a field is the one in which libstdc++'s std::function keeps its closure. */
  static boolean isBuffer(Field field) {
    return field.member().type() instanceof Type.Named type && type.name().equals("std::_Any_data");
  }

  /**
   * Whether a field's bytes are also written as another's: a closure's as its buffer's, or back.
   */
  public static boolean sharesBytes(Field field) {
    return isBuffer(field) || isCapture(field);
  }

  /**
   * Those places that reach a capture's address which some store has also {@code given} to its
   * field.
   */
  Node captured(Node offered, Node given) {
    Node loaded = new Node();
    unchecked.add(new Capture(offered, given, loaded));
    solver.watch(
        offered,
        id -> {
          if (id == InclusionSolver.OPEN || given.open || given.contains(id)) {
            solver.add(loaded, id);
          }
        });
    solver.watch(
        given,
        id -> {
          if (id == InclusionSolver.OPEN) {
            solver.flow(offered, loaded);
          } else if (offered.contains(id)) {
            solver.add(loaded, id);
          }
        });
    return loaded;
  }

  /**
   * Lets everything through to the captures whose stores do not show their type. Says whether there
   * were any.
   */
  public boolean admitUntyped() {
    List<Capture> untyped = unchecked.stream().filter(capture -> capture.given.size == 0).toList();
    unchecked.clear();
    untyped.forEach(capture -> solver.flow(capture.offered, capture.loaded));
    return !untyped.isEmpty();
  }
}
