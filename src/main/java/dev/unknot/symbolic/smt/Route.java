package dev.unknot.symbolic.smt;

import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Facts;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One thread's way from the start of a function down to an instruction.
 *
 * @param unique whether the first function runs once, so that routes from it share its values
 */
public record Route(List<Waypoint> waypoints, boolean unique) {
  /**
   * An instruction on the way.
   *
   * @param call how the route goes on from here; null at its end
   * @param facts what else is known to hold here
   */
  public record Waypoint(Site site, @Nullable Call call, Facts facts, List<Switch> switches) {}

  /**
   * A condition that a function's instructions turn on and off, such as that a lock is held.
   *
   * @param toggles what each instruction does to it, in the order of the code
   * @param expected its value at the waypoint; it is off when the function starts
   */
  public record Switch(Map<Integer, Toggle> toggles, boolean expected) {}

  /** What an instruction does to a {@link Switch}. */
  public enum Toggle {
    ON,
    OFF,
    EITHER
  }
}
