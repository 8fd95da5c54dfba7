package dev.unknot.concurrency.thread;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.ir.Global;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.PointsTo;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.pointer.constraints.Instance;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A root, or a spawn in its calling context. It may stand for many threads of a run. */
public final class ThreadInstance {
  private final int id;
  private final Global entry;
  private final @Nullable Root root;
  private final @Nullable ThreadInstance parent;
  private final CallingContext chain;
  private final CallingContext lineage;
  private final boolean unique;

  /** The copies of the spawn's function that this lineage leads to. */
  private @Nullable List<Instance> spawners;

  ThreadInstance(
      int id,
      Global entry,
      @Nullable Root root,
      @Nullable ThreadInstance parent,
      CallingContext chain,
      boolean unique) {
    this.id = id;
    this.entry = entry;
    this.root = root;
    this.parent = parent;
    this.chain = chain;
    this.unique = unique;
    lineage = parent == null ? chain : parent.lineage.then(chain);
  }

  public Global entry() {
    return entry;
  }

  /** Why it runs, if no call in the program starts it. */
  public @Nullable Root root() {
    return root;
  }

  public boolean is(Root.Kind kind) {
    return root != null && root.kind() == kind;
  }

  /** The thread that starts it. Null for a root, and for a spawn with too many contexts to list. */
  public @Nullable ThreadInstance parent() {
    return parent;
  }

  /** The calls from the parent's entry to the spawn, which is the last. Empty for a root. */
  public CallingContext chain() {
    return chain;
  }

  /** The chains of its ancestors and its own, end to end. */
  public CallingContext lineage() {
    return lineage;
  }

  /** The ancestor that has no parent. */
  public ThreadInstance top() {
    return parent == null ? this : parent.top();
  }

  /** Whether a run has at most one such thread. */
  public boolean isUnique() {
    return unique;
  }

  /** The child of {@code ancestor} that this thread is or descends from, if there is one. */
  @Nullable ThreadInstance below(ThreadInstance ancestor) {
    return parent == null ? null : parent.equals(ancestor) ? this : parent.below(ancestor);
  }

  /** Where its parent starts it. */
  Position birth() {
    return new Position(requireNonNull(parent), chain);
  }

  /** An access path of the entry function, in the terms of the first function of the lineage. */
  public Term liftPath(Term path, Terms terms) {
    return lineage.liftPath(path, terms);
  }

  /** Whether a handle is one that this thread's spawn makes. */
  public boolean hasHandle(MemoryObject handle, PointsTo pointsTo) {
    if (chain.isEmpty()
        || handle.kind() != MemoryObject.Kind.THREAD
        || !handle.site().equals(chain.innermost().site())) {
      return false;
    }
    if (spawners == null) {
      List<Instance> copies = pointsTo.instances(lineage.get(0).caller());
      for (Call call : lineage.callers()) {
        copies =
            copies.stream()
                .map(copy -> copy.callee(call))
                .filter(Objects::nonNull)
                .distinct()
                .toList();
      }
      spawners = copies;
    }
    return spawners.stream().anyMatch(handle::isCreatedIn);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other;
  }

  @Override
  public int hashCode() {
    return id;
  }

  @Override
  public String toString() {
    return entry + "#" + id;
  }
}
