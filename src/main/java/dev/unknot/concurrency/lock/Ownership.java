package dev.unknot.concurrency.lock;

import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.symbolic.term.Facts;
import dev.unknot.symbolic.term.Term;
import java.util.regex.Pattern;

/** Recognises the flags in which code keeps its own record that it holds a lock. */
public final class Ownership {
  private static final Pattern FLAG =
      Pattern.compile("(?i)(?<![bc]|un)locked|held|holding|owns|(has|have)_?lock");

  private Ownership() {}

  /** Whether a fact about a load says that such a flag is set. */
  public static boolean isFlag(Layouts layouts, Facts.Fact fact) {
    return !fact.range().contains(0) && isAboutFlag(layouts, fact);
  }

  public static boolean isAboutFlag(Layouts layouts, Facts.Fact fact) {
    Field field = fact.term().is(Term.Kind.LOAD) ? layouts.field(fact.term().part(0).view()) : null;
    return field != null && FLAG.matcher(field.member().name()).find();
  }
}
