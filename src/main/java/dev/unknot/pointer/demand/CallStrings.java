package dev.unknot.pointer.demand;

import dev.unknot.ir.Global;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Makes the contexts of a trace, and knows the calls by which each can grow outwards. */
public final class CallStrings {
  private final CallString unknown = new CallString(/* whole= */ false);
  private final CallString start = new CallString(/* whole= */ true);
  private final CallString witness = new CallString(/* whole= */ true);
  private final CallGraph calls;
  private final Set<Global> entries;
  private final Map<Global, List<Call>> spawns;

  CallStrings(CallGraph calls) {
    this.calls = calls;
    entries = calls.roots().stream().map(Root::function).collect(Collectors.toSet());
    spawns =
        calls.calls().stream()
            .filter(call -> call.kind() == Call.Kind.SPAWN)
            .collect(Collectors.groupingBy(Call::callee));
  }

  /** The context of a function that the program, or a call from outside, starts in. */
  CallString start() {
    return start;
  }

  /** The same, for the very call that a witness begins with. */
  public CallString witness() {
    return witness;
  }

  /** Whether a context is the witness's own, rather than any with the same calls. */
  public boolean isOfWitness(CallString context) {
    return context.start().equals(witness);
  }

  /** The context of a function whose callers are not known. */
  public CallString unknown() {
    return unknown;
  }

  /** Every call that runs a function, on any thread. */
  List<Call> callsOf(Global function) {
    return Stream.concat(
            calls.callers(function).stream(), spawns.getOrDefault(function, List.of()).stream())
        .toList();
  }

  boolean isEntry(Global function) {
    return entries.contains(function);
  }
}
