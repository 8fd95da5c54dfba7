package dev.unknot.concurrency.context;

import dev.unknot.ir.type.Field;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.demand.Origins;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;

/** Decides when two access paths are certainly different objects, by where each object was made. */
public final class NoAlias {
  private final Terms terms;
  private final Memory memory;
  private final Origins origins;

  public NoAlias(Terms terms, Origins origins) {
    this.terms = terms;
    memory = terms.memory();
    this.origins = origins;
  }

  /** Two objects differ if their origins do, or if they are owned by objects that differ. */
  public boolean differ(Term first, Term second) {
    Term one = inside(first);
    Term other = inside(second);
    if (originsOf(one).excludes(originsOf(other))) {
      return true;
    }
    int region = regionOf(one);
    return region >= 0
        && region == regionOf(other)
        && origins.owns(region)
        && differ(one.part(0), other.part(0));
  }

  /** The outermost object that owns a path's, which may be that itself. */
  Term owner(Term path) {
    Term root = path.root();
    int region = regionOf(root);
    return region >= 0 && origins.owns(region) ? owner(root.part(0)) : root;
  }

  /** A path's object, as the function that computes it knows it. */
  private static Term inside(Term path) {
    Term root = path.root();
    return root.is(Term.Kind.INNER) || root.is(Term.Kind.EARLIER) ? inside(root.part(0)) : root;
  }

  private Origins.Answer originsOf(Term object) {
    return switch (object.kind()) {
      case GLOBAL -> Origins.of(object.owner());
      case VALUE, PARAMETER -> origins.of(object.site());
      case LOAD -> {
        int region = regionOf(object);
        yield region < 0 ? Origins.UNKNOWN : origins.in(region);
      }
      default -> Origins.UNKNOWN;
    };
  }

  /** The one region that a pointer was read from, or -1. */
  private int regionOf(Term pointer) {
    if (!pointer.is(Term.Kind.LOAD)) {
      return -1;
    }
    Field field = memory.layouts().field(pointer.part(0).view());
    if (field != null) {
      return memory.writes().region(field);
    }
    Targets targets = terms.aliases().targets(pointer.part(0));
    int[] regions =
        targets.places().stream().mapToInt(memory.writes()::region).distinct().toArray();
    return targets.isClosed() && regions.length == 1 ? regions[0] : -1;
  }
}
