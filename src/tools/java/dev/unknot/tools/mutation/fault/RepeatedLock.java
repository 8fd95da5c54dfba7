package dev.unknot.tools.mutation.fault;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.ir.Site;
import dev.unknot.ir.Unit;
import dev.unknot.tools.mutation.site.Syntax;
import java.util.List;

/** An acquisition that is made twice in a row. */
public record RepeatedLock(Site site, String subject) implements Fault {
  public static List<Fault> sites(Syntax syntax) {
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
