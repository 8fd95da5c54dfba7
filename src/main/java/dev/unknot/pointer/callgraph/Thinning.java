package dev.unknot.pointer.callgraph;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Site;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * Gives up the calls with the most targets, where a program has too many. Such a call seldom yields
 * a finding of more than low confidence, and a few thousand of them tie a large C++ program into
 * one recursion.
 */
final class Thinning {

  private Thinning() {}

  /** The sites to treat as calls of unseen code, the widest first. */
  static Set<Site> sitesToDrop(Collection<Call> calls, Set<Site> tableCalls) {
    Map<Site, Long> widths =
        calls.stream()
            .filter(
                call ->
                    call.resolution() != Call.Resolution.DIRECT
                        && call.kind() == Call.Kind.PLAIN
                        && !tableCalls.contains(call.site()))
            .collect(Collectors.groupingBy(Call::site, TreeMap::new, Collectors.counting()));
    Set<Site> dropped = new HashSet<>();
    long edges = 0;
    for (Map.Entry<Site, Long> site :
        widths.entrySet().stream()
            .filter(one -> one.getValue() > CallGraph.MAX_NARROW)
            .sorted(Map.Entry.comparingByValue())
            .toList()) {
      edges += site.getValue();
      if (edges > Budget.WIDE_CALL_EDGES.size()) {
        dropped.add(site.getKey());
      }
    }
    return dropped;
  }
}
