package dev.unknot.tools.accuracy;

import dev.unknot.cli.console.UserError;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A fault that a project has fixed, known by its rule and the functions that its witness passes.
 */
record FixedBug(
    String project,
    String fix,
    String rule,
    List<String> options,
    List<String> functions,
    boolean expected) {

  static List<FixedBug> read(Path data) throws UserError {
    List<FixedBug> bugs = new ArrayList<>();
    String header = "project fix rule options functions expected";
    for (Row row : Row.read(data.resolve("fixed-bugs.tsv"), header)) {
      FixedBug bug =
          new FixedBug(
              row.name("project"),
              row.name("fix"),
              row.name("rule"),
              row.words("options"),
              row.words("functions"),
              row.flag("expected"));
      row.require(!bug.functions.isEmpty(), "no function is named; list those of a right witness");
      row.require(
          bugs.stream().noneMatch(other -> other.name().equals(bug.name())),
          "the fix is listed twice; remove one row");
      bugs.add(bug);
    }
    return bugs;
  }

  String name() {
    return project + "-" + fix;
  }

  boolean matches(Result result) {
    return result.rule().equals(rule) && functions.stream().allMatch(result::passes);
  }
}
