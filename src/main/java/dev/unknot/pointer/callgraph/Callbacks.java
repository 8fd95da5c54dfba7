package dev.unknot.pointer.callgraph;

import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.solver.Heap;
import dev.unknot.pointer.solver.InclusionSolver;
import dev.unknot.pointer.solver.Node;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the functions that code outside the input may call, and makes roots of them. */
final class Callbacks {
  private record HandOver(Site site, Node argument) {}

  private final InclusionSolver solver;
  private final Heap heap;
  private final Set<Global> calledIndirectly;
  private final Predicate<Root> addRoot;
  private final List<HandOver> handOvers = new ArrayList<>();

  /** {@code addRoot} says whether the root is new. */
  Callbacks(
      InclusionSolver solver, Heap heap, Set<Global> calledIndirectly, Predicate<Root> addRoot) {
    this.solver = solver;
    this.heap = heap;
    this.calledIndirectly = calledIndirectly;
    this.addRoot = addRoot;
  }

  /** Notes that a call gives a pointer to unseen code. */
  void handOver(Site site, Node argument) {
    handOvers.add(new HandOver(site, argument));
  }

  /** Makes roots of the functions that unseen code is given. */
  boolean findCallbacks() {
    boolean found = false;
    for (HandOver handOver : List.copyOf(handOvers)) {
      for (int i = 0; i < handOver.argument.size; i++) {
        int id = handOver.argument.places[i];
        found |=
            solver.isFunction(id)
                && addRoot.test(
                    new Root(solver.place(id).object().owner(), Root.Kind.CALLBACK, handOver.site));
      }
    }
    return found;
  }

  /**
   * Makes roots of the functions that nothing calls, and that are stored where unseen code can find
   * them.
   */
  boolean findStoredCallbacks() {
    boolean found = false;
    Set<MemoryObject> seen = new HashSet<>();
    for (HandOver handOver : List.copyOf(handOvers)) {
      for (Place place : solver.targets(List.of(handOver.argument)).places()) {
        for (Heap.Cell cell :
            seen.add(place.object()) ? place.object().cells : List.<Heap.Cell>of()) {
          found |= rootUncalled(cell.stored(), handOver.site);
        }
      }
    }
    for (Heap.FieldCells cells : List.copyOf(heap.fields().values())) {
      found |= rootUncalled(cells.wild(), null);
    }
    return found;
  }

  private boolean rootUncalled(Node node, @Nullable Site site) {
    boolean found = false;
    for (int i = 0; i < node.size; i++) {
      Global function =
          solver.isFunction(node.places[i]) ? solver.place(node.places[i]).object().owner() : null;
      found |=
          function != null
              && !calledIndirectly.contains(function)
              && addRoot.test(new Root(function, Root.Kind.CALLBACK, site));
    }
    return found;
  }

  /** A library's client may call whatever the library stores and never calls itself. */
  boolean exportUncalled() {
    boolean found = false;
    for (Global function : List.copyOf(heap.addressTaken())) {
      found |=
          !calledIndirectly.contains(function)
              && addRoot.test(new Root(function, Root.Kind.CALLBACK, null));
    }
    return found;
  }
}
