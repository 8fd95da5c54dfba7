package dev.unknot.pointer.demand;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the instructions that put pointers into a region of {@link Writes}. */
final class Stores {
  private final Memory memory;
  private final Map<Integer, List<Site>> byRegion = new HashMap<>();

  Stores(Memory memory) {
    this.memory = memory;
    for (List<Global> component : memory.calls().components()) {
      memory.budgets().requireTime();
      component.forEach(this::scan);
    }
  }

  /** Stores, copies, and calls of functions without a body. */
  List<Site> into(int region) {
    return byRegion.getOrDefault(region, List.of());
  }

  private void scan(Global function) {
    Body body = function.body();
    for (int value = body.start(0); value < body.size(); value++) {
      Op op = body.op(value);
      boolean stores =
          (op == Op.STORE || op == Op.ATOMIC) && body.op(body.operand(value, 1)) != Op.CONSTANT;
      if (stores || op == Op.COPY || op == Op.CALL) {
        Site site = new Site(function, value);
        Arrays.stream(memory.writes().at(site)).forEach(region -> add(region, site));
        if (stores && body.isPointer(body.operand(value, 1))) {
          addOutput(new Site(function, body.operand(value, 0)), site, 0);
        }
      }
    }
  }

  /** A store through a parameter goes to the fields whose addresses the callers pass. */
  private void addOutput(Site address, Site store, int depth) {
    Field field = memory.layouts().field(memory.shapes().view(address.function(), address.value()));
    if (field != null) {
      add(memory.writes().region(field), store);
    } else if (address.body().op(address.value()) == Op.PARAMETER
        && memory.budgets().allows(Budget.ORIGIN_CALLS, depth + 1L)) {
      for (Call call : memory.calls().callers(address.function())) {
        if (call.argument(address.value()) >= 0
            && !memory.calls().isRecursive(call)
            && !memory.calls().isWide(call)) {
          addOutput(new Site(call.caller(), call.argument(address.value())), store, depth + 1);
        }
      }
    }
  }

  private void add(int region, Site store) {
    List<Site> known = byRegion.computeIfAbsent(region, unused -> new ArrayList<>());
    if (known.isEmpty() || !known.get(known.size() - 1).equals(store)) {
      known.add(store);
    }
  }
}
