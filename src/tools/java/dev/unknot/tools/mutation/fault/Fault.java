package dev.unknot.tools.mutation.fault;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.ir.Location;
import dev.unknot.ir.Site;
import dev.unknot.ir.Unit;

/** A fault that can be planted, by rewriting one call. */
public interface Fault {
  Kind kind();

  /** The call that names the fault in a report. */
  Site site();

  /** The lock or locks, in words. */
  String subject();

  /** The new form of the unit that defines the site's function. */
  Unit plant(Unit unit);

  /** Whether a witness with this frame passes the fault. */
  boolean isAt(Frame frame);

  /** Where a site is in its own function, whatever was inlined there. */
  static Location place(Site site) {
    Location at = site.location();
    while (at.inlinedAt() != null) {
      at = at.inlinedAt();
    }
    return at;
  }

  /** Whether a frame is at a site's line, or without debug info in its function. */
  static boolean shows(Frame frame, Site site) {
    Location place = place(site);
    return place.line() == 0
        ? frame.function().equals(site.function().name())
        : frame.line() == place.line() && frame.file().equals(place.file());
  }
}
