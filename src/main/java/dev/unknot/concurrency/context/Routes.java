package dev.unknot.concurrency.context;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.summary.EventSite;
import dev.unknot.concurrency.summary.LockDependency;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.smt.Route;
import dev.unknot.symbolic.smt.Scenario;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.List;

/** Turns occurrences into the routes and operands that path feasibility is asked about. */
public final class Routes {
  private Routes() {}

  /** The way from the start of the program, through the spawns, to the event. */
  public static Route of(Occurrence occurrence, Locking locking) {
    List<Route.Waypoint> waypoints = new ArrayList<>();
    for (Call call : occurrence.thread().lineage()) {
      waypoints.add(new Route.Waypoint(call.site(), call, Facts.NONE, List.of()));
    }
    Trace.Hold hold = occurrence.held() == null ? null : occurrence.holding().hold();
    for (Trace frame : occurrence.trace().frames()) {
      List<Route.Switch> switches =
          hold != null && hold.depth() == frame.depth()
              ? List.of(locking.isHeld(hold.held()))
              : List.of();
      waypoints.add(
          new Route.Waypoint(
              frame.call().site(),
              frame.inner() == null ? null : frame.call(),
              frame.state().facts(),
              switches));
    }
    return new Route(waypoints, occurrence.thread().top().isUnique());
  }

  /**
   * The part of a route that every context of its edge shares: the function that holds the lock.
   */
  public static Route shared(LockDependency edge, Locking locking) {
    EventSite source = edge.source();
    return new Route(
        List.of(
            new Route.Waypoint(
                source.call().site(),
                null,
                source.state().facts(),
                List.of(locking.isHeld(edge.held())))),
        false);
  }

  /** The waypoint of a route that belongs to the frame at {@code depth} above the primitive. */
  public static int waypoint(Occurrence occurrence, int depth) {
    return occurrence.thread().lineage().size() + occurrence.trace().depth() - depth;
  }

  public static Scenario.Operand subject(Occurrence occurrence, int route) {
    Trace last = occurrence.trace().frame(0);
    return new Scenario.Operand(route, waypoint(occurrence, 0), last.address());
  }

  public static Scenario.Operand held(Occurrence occurrence, int route) {
    Trace.Hold hold = requireNonNull(occurrence.holding().hold());
    return new Scenario.Operand(route, waypoint(occurrence, hold.depth()), hold.held().address());
  }

  /** An operand in the terms of its route's first function. */
  public static Term atStart(Occurrence occurrence, Scenario.Operand operand, Terms terms) {
    return at(0, occurrence, operand, terms);
  }

  /** An operand in the terms of the function at an earlier waypoint. */
  public static Term at(
      int waypoint, Occurrence occurrence, Scenario.Operand operand, Terms terms) {
    return CallingContext.of(
            occurrence.wholeChain().subList(waypoint, Math.max(waypoint, operand.waypoint())))
        .liftValue(operand.term(), terms);
  }

  /** That several threads are at their occurrences at once. */
  public static Scenario together(
      List<Occurrence> occurrences, List<Scenario.Relation> relations, Locking locking) {
    return new Scenario(occurrences.stream().map(one -> of(one, locking)).toList(), relations);
  }
}
