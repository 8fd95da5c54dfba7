package dev.unknot.tools.mutation.site;

import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;

/**
 * A call that takes or releases one lock, itself or through thin wrappers.
 *
 * @param lock the address that reaches the primitive, in the terms of the site's function
 * @param primitive the modelled function that does the work
 * @param recursive whether the tables call this a use of a recursive lock
 */
public record LockCall(
    Site site, Expression lock, Global primitive, Primitive row, boolean recursive) {
  public boolean releases() {
    return row.role() == Role.UNLOCK;
  }

  /** Whether this waits for the lock without limit. */
  public boolean acquires() {
    return row.role() == Role.LOCK && row.blocking() && row.timeout() == Primitive.NONE;
  }

  public boolean isOn(Expression address) {
    return lock.equals(address);
  }

  LockCall movedTo(Site call, Expression address) {
    return new LockCall(call, address, primitive, row, recursive);
  }
}
