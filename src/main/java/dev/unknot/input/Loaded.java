package dev.unknot.input;

import dev.unknot.ir.Unit;
import java.util.List;

/** What came of the inputs: a unit or a problem for each, both in the order of the inputs. */
public record Loaded(List<Unit> units, List<InputProblem> problems) {}
