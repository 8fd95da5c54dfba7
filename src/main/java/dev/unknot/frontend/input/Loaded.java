package dev.unknot.frontend.input;

import dev.unknot.ir.Unit;
import java.util.IdentityHashMap;
import java.util.List;

/**
 * What came of the inputs.
 *
 * @param units every module that was read, in the order of the inputs
 * @param programs the sets of units to analyse, each in link order
 * @param problems what was left out, and so makes a check incomplete
 * @param warnings what was used, but may mislead
 * @param keys what names the content of each unit in the cache
 * @param cached how many units came from the cache
 */
public record Loaded(
    List<Unit> units,
    List<Linked> programs,
    List<InputProblem> problems,
    List<InputProblem> warnings,
    IdentityHashMap<Unit, String> keys,
    int cached) {

  /** One program or library. The name is empty if the inputs are simply one program. */
  public record Linked(String name, List<Unit> units) {}
}
