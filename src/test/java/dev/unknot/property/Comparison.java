package dev.unknot.property;

import static java.util.stream.Collectors.toSet;

import dev.unknot.rules.finding.Rule;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A program's findings against its reachable deadlocks.
 *
 * <p>A finding names what the program waits for at the call stacks where its witness blocks, so no
 * name in the report is trusted. Locks are compared by class, since the same field of two nodes
 * makes one fault.
 */
final class Comparison {
  private final Specimen specimen;
  private final List<Claim> findings;

  Comparison(Specimen specimen, List<Claim> findings) {
    this.specimen = specimen;
    this.findings = findings;
  }

  /** The rings that need a finding: those that do not just go around a smaller one. */
  List<Deadlock> required() {
    return specimen.deadlocks().stream()
        .filter(deadlock -> deadlock.kind() != Shape.STRANDED)
        .filter(deadlock -> otherRings(deadlock).noneMatch(ring -> surrounds(deadlock, ring)))
        .toList();
  }

  List<Deadlock> missed() {
    return required().stream()
        .filter(deadlock -> findings.stream().noneMatch(finding -> covers(finding, deadlock)))
        .toList();
  }

  /** The findings that account for no deadlock. A well-formed program has no other fault. */
  List<Claim> falseReports() {
    return findings.stream()
        .filter(finding -> specimen.deadlocks().stream().noneMatch(hang -> covers(finding, hang)))
        .toList();
  }

  private boolean covers(Claim finding, Deadlock deadlock) {
    Set<String> reported = classes(waitedFor(finding));
    Set<String> actual = classes(deadlock.awaited().stream());
    Rule rule = deadlock.kind().rule;
    if (actual.size() == 1 && deadlock.isOnLocksAlone()) {
      // With one class, which of the two rules applies depends on whether two nodes are one.
      boolean cycle = finding.rule() == Rule.LOCK_ORDER_CYCLE;
      return (cycle || finding.rule() == Rule.DOUBLE_LOCK)
          && reported.containsAll(actual)
          && (!cycle || !deadlock.isDoubleLock() || reported.equals(actual));
    }
    // Rings that touch may share a cause, and a finding for it then need only share an edge.
    boolean mayBeGrouped =
        otherRings(deadlock)
            .filter(ring -> ring.kind().rule == rule)
            .anyMatch(ring -> !Collections.disjoint(classes(ring.awaited().stream()), actual));
    long shared = actual.stream().filter(reported::contains).count();
    return finding.rule() == rule && (shared == actual.size() || (mayBeGrouped && shared >= 2));
  }

  private Stream<Deadlock> otherRings(Deadlock deadlock) {
    return specimen.deadlocks().stream()
        .filter(other -> !other.isDoubleLock() && other.kind() != Shape.STRANDED)
        .filter(other -> !other.equals(deadlock));
  }

  private static boolean surrounds(Deadlock larger, Deadlock smaller) {
    return larger.awaited().size() > smaller.awaited().size()
        && larger.awaited().containsAll(smaller.awaited());
  }

  private Stream<String> waitedFor(Claim finding) {
    return finding.waits().stream().flatMap(stack -> specimen.awaitedAt(stack).stream());
  }

  private static Set<String> classes(Stream<String> subjects) {
    return subjects.map(name -> name.substring(name.indexOf('.') + 1)).collect(toSet());
  }
}
