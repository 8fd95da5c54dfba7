package dev.unknot.mutation;

import dev.unknot.finding.Frame;
import dev.unknot.ir.Site;
import dev.unknot.ir.Unit;
import java.util.List;

/** An acquisition that is made twice in a row. */
record RepeatedLock(Site site, String subject) implements Fault {
  static List<Fault> sites(Syntax syntax) {
    return syntax
        .lockCalls()
        .filter(syntax::excludesAll)
        .<Fault>map(call -> new RepeatedLock(call.site(), syntax.name(call).toString()))
        .toList();
  }

  @Override
  public Kind kind() {
    return Kind.REPEAT_LOCK;
  }

  @Override
  public Unit plant(Unit unit) {
    return new UnitEditor(unit, site.function())
        .rewrite(
            site,
            code -> {
              int first = code.copy(site.value());
              code.copy(site.value());
              return first;
            });
  }

  @Override
  public boolean isAt(Frame frame) {
    return Fault.shows(frame, site);
  }
}
