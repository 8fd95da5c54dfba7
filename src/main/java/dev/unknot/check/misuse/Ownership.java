package dev.unknot.check.misuse;

import dev.unknot.ir.Field;
import dev.unknot.ir.Layouts;
import dev.unknot.path.Facts;
import java.util.regex.Pattern;

/** Recognises the flags in which code keeps its own record that it holds a lock. */
final class Ownership {
  private static final Pattern FLAG =
      Pattern.compile("(?i)(?<![bc]|un)locked|held|holding|owns|(has|have)_?lock");

  private Ownership() {}

  /** Whether a fact about a load says that such a flag is set. */
  static boolean isFlag(Layouts layouts, Facts.Fact fact) {
    Field field = layouts.field(fact.term().part(0).view());
    return !fact.range().contains(0) && field != null && FLAG.matcher(field.member().name()).find();
  }
}
