package dev.unknot.pointer.solver;

import static java.util.Objects.requireNonNull;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.constraints.StandardLibrary;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Solves inclusion constraints over sets of bounded size. A set that would outgrow the bound is
 * marked open instead, so each set changes only a few times and the work stays near linear.
 */
public final class InclusionSolver {
  /** The pseudo-place that stands for anything not tracked. */
  public static final int OPEN = 0;

  /** Whether some set has been refused a function or vtable of the program's own. */
  public boolean dropsCode;

  private final Budget limit;
  private final Budgets budgets;
  private final List<@Nullable Place> places = new ArrayList<>();
  private final Map<Place, Integer> ids = new HashMap<>();

  /** Functions and vtables do not count against the bound, since they are the targets of calls. */
  private final BitSet functions = new BitSet();

  private final BitSet vtables = new BitSet();
  private final BitSet managers = new BitSet();
  private final BitSet classes = new BitSet();
  private final Deque<Node> queue = new ArrayDeque<>();

  public InclusionSolver(Budget limit, Budgets budgets) {
    this.budgets = budgets;
    this.limit = limit;
    places.add(null);
  }

  public int id(Place place) {
    Integer id = ids.get(place);
    if (id == null) {
      id = places.size();
      places.add(place);
      ids.put(place, id);
      functions.set(id, place.object().isFunction());
      vtables.set(id, place.object().isVtable());
      managers.set(
          id,
          (functions.get(id) || vtables.get(id))
              && StandardLibrary.managesOwner(place.object().owner()));
      classes.set(
          id,
          vtables.get(id)
              || (functions.get(id) && place.object().owner().symbol().location().library()));
    }
    return id;
  }

  public Place place(int id) {
    return requireNonNull(places.get(id));
  }

  public boolean isFunction(int id) {
    return functions.get(id);
  }

  public void add(Node node, Place place) {
    add(node, id(place));
  }

  public void add(Node node, int place) {
    if (place == OPEN
        ? node.open
        : (node.onlyData && (functions.get(place) || vtables.get(place))) || node.contains(place)) {
      return;
    }
    if (place == OPEN) {
      node.open = true;
    } else if (functions.get(place) || vtables.get(place)) {
      if (!admitsCode(node, place)) {
        return;
      }
    } else if (!budgets.allows(limit, ++node.data)) {
      node.data = limit.size();
      place(place).object().lost = true;
      add(node, OPEN);
      return;
    }
    node.append(place);
    if (!node.queued) {
      node.queued = true;
      queue.add(node);
    }
  }

  private boolean admitsCode(Node node, int place) {
    if (managers.get(place)) {
      return budgets.allows(Budget.MANAGER_SET, ++node.managers);
    }
    boolean admits =
        classes.get(place)
            ? budgets.allows(Budget.CLASS_SET, ++node.classes)
            : budgets.allows(Budget.FUNCTION_SET, node.size - node.data + 1L);
    dropsCode |= !admits;
    return admits;
  }

  /** Makes {@code target} include {@code source}. */
  public void flow(Node source, Node target) {
    if (source.successors == null) {
      source.successors = new ArrayList<>(2);
    }
    source.successors.add(target);
    for (int i = 0; i < source.propagated; i++) {
      add(target, source.places[i]);
    }
  }

  /** Runs {@code rule} once for every place that the node has or gains. */
  public void watch(Node node, IntConsumer rule) {
    if (node.watchers == null) {
      node.watchers = new ArrayList<>(2);
    }
    node.watchers.add(rule);
    for (int i = 0, end = node.propagated; i < end; i++) {
      rule.accept(node.places[i]);
    }
  }

  /** Passes on the news of one node, and says whether there was any. */
  public boolean step() {
    Node node = queue.poll();
    if (node == null) {
      return false;
    }
    while (node.propagated < node.size) {
      int place = node.places[node.propagated++];
      List<Node> successors = node.successors == null ? List.of() : node.successors;
      List<IntConsumer> watchers = node.watchers == null ? List.of() : node.watchers;
      // Rules may add to both lists; what they add has seen this place already.
      for (int i = 0, end = successors.size(); i < end; i++) {
        add(successors.get(i), place);
      }
      for (int i = 0, end = watchers.size(); i < end; i++) {
        watchers.get(i).accept(place);
      }
    }
    node.queued = false;
    return true;
  }

  public Targets targets(Iterable<Node> nodes) {
    Set<Place> found = new LinkedHashSet<>();
    boolean open = false;
    for (Node node : nodes) {
      open |= node.open;
      for (int i = 0; i < node.size; i++) {
        if (node.places[i] != OPEN) {
          found.add(place(node.places[i]));
        }
      }
    }
    return new Targets(found, open);
  }

  public Budgets budgets() {
    return budgets;
  }
}
