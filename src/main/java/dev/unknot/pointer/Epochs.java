package dev.unknot.pointer;

import dev.unknot.ir.Global;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Separates the code that runs while the program has one thread from the code that runs later. */
public final class Epochs {
  private final Shapes shapes;
  private final Map<Global, List<Integer>> spawners = new HashMap<>();
  private final Set<Global> afterSpawn;
  private final Set<Global> outside;
  private final Set<Global> spawned;

  Epochs(CallGraph calls, Shapes shapes) {
    this.shapes = shapes;
    Set<Global> spawning = calls.reaching(call -> call.is(Role.SPAWN));
    List<Global> entries = new ArrayList<>();
    for (Call call : calls.calls()) {
      if (call.is(Role.SPAWN) || (CallGraph.descends(call) && spawning.contains(call.callee()))) {
        spawners
            .computeIfAbsent(call.caller(), unused -> new ArrayList<>())
            .add(call.site().value());
      }
    }
    for (Call call : calls.calls()) {
      if (call.entersBody() && (call.kind() == Call.Kind.SPAWN || followsSpawn(call.site()))) {
        entries.add(call.callee());
      }
    }
    afterSpawn = calls.reachableFrom(entries);
    spawned =
        calls.reachableFrom(
            calls.calls().stream()
                .filter(call -> call.entersBody() && call.kind() == Call.Kind.SPAWN)
                .map(Call::callee)
                .toList());
    outside =
        calls.reachableFrom(
            calls.roots().stream()
                .filter(root -> root.kind() != Root.Kind.MAIN && root.kind() != Root.Kind.STARTUP)
                .map(Root::function)
                .toList());
  }

  /** Whether the site's own function may have started a thread before reaching it. */
  public boolean followsSpawn(Site site) {
    for (int spawner : spawners.getOrDefault(site.function(), List.of())) {
      if (shapes.flow(site.function()).mayPrecede(spawner, site.value())) {
        return true;
      }
    }
    return false;
  }

  boolean isAfterSpawn(Site site) {
    return afterSpawn.contains(site.function()) || followsSpawn(site);
  }

  boolean isCalledFromOutside(Global function) {
    return outside.contains(function);
  }

  /** Whether some thread other than the main one may run a function. */
  public boolean runsOnOtherThreads(Global function) {
    return spawned.contains(function) || outside.contains(function);
  }
}
