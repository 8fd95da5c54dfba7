package dev.unknot.property;

import static java.util.stream.Collectors.toSet;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Step;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/**
 * A program's findings against its reachable deadlocks.
 *
 * <p>A finding's locks are those that the program waits for at the call stacks where its witness
 * blocks, so no name in the report is trusted. They are compared by class, since the same field of
 * two nodes makes one fault.
 */
final class Comparison {
  private final Specimen specimen;
  private final List<Deadlock> deadlocks;
  private final List<Finding> findings;

  Comparison(Specimen specimen, List<Finding> findings) {
    this.specimen = specimen;
    this.deadlocks = specimen.deadlocks();
    this.findings = findings;
  }

  boolean isSafe() {
    return deadlocks.isEmpty();
  }

  /** The minimal deadlocks that no finding accounts for. */
  List<Deadlock> missed() {
    return deadlocks.stream()
        .filter(deadlock -> otherRings(deadlock).noneMatch(ring -> contains(deadlock, ring)))
        .filter(deadlock -> findings.stream().noneMatch(finding -> covers(finding, deadlock)))
        .toList();
  }

  /** The findings that account for no deadlock. A well-formed program has no other fault. */
  List<Finding> falseReports() {
    return findings.stream()
        .filter(finding -> deadlocks.stream().noneMatch(deadlock -> covers(finding, deadlock)))
        .toList();
  }

  private boolean covers(Finding finding, Deadlock deadlock) {
    Set<String> reported = classes(waitedFor(finding));
    Set<String> actual = classes(deadlock.locks().stream());
    boolean cycle = finding.rule() == Rule.LOCK_ORDER_CYCLE;
    if (actual.size() == 1) {
      // With one class, which of the two rules applies depends on whether two nodes are one.
      return (cycle || finding.rule() == Rule.DOUBLE_LOCK)
          && reported.containsAll(actual)
          && (!cycle || !deadlock.isDoubleLock() || reported.equals(actual));
    }
    // Rings that touch may share a cause, and a finding for it then need only share an edge.
    boolean mayBeGrouped =
        otherRings(deadlock)
            .anyMatch(ring -> !Collections.disjoint(classes(ring.locks().stream()), actual));
    long shared = actual.stream().filter(reported::contains).count();
    return cycle && shared >= (mayBeGrouped ? 2 : actual.size());
  }

  private Stream<Deadlock> otherRings(Deadlock deadlock) {
    return deadlocks.stream().filter(other -> !other.isDoubleLock() && !other.equals(deadlock));
  }

  private static boolean contains(Deadlock larger, Deadlock smaller) {
    return larger.locks().containsAll(smaller.locks());
  }

  private Stream<String> waitedFor(Finding finding) {
    return finding.witness().stream()
        .flatMap(story -> story.steps().stream())
        .filter(step -> step.action() == Step.Action.WAITS)
        .flatMap(
            step -> specimen.locksAt(step.stack().stream().map(Frame::line).toList()).stream());
  }

  private static Set<String> classes(Stream<String> locks) {
    return locks.map(lock -> lock.substring(lock.indexOf('.') + 1)).collect(toSet());
  }
}
