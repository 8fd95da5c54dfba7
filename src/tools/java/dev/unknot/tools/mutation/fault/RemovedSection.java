package dev.unknot.tools.mutation.fault;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Unit;
import dev.unknot.tools.mutation.site.Expression;
import dev.unknot.tools.mutation.site.LiveCode;
import dev.unknot.tools.mutation.site.LockCall;
import dev.unknot.tools.mutation.site.LockName;
import dev.unknot.tools.mutation.site.Syntax;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A critical section without its lock and unlock, around an access to a global or field that the
 * code otherwise only touches between a lock and an unlock of the same lock.
 *
 * @param accesses the instructions in the section that touch such a location
 */
public record RemovedSection(Site site, String subject, List<Site> releases, List<Site> accesses)
    implements Fault {
  /** One access, and the acquisitions of its own function under which it lies. */
  private record Touch(Site site, boolean writes, List<LockCall> under) {}

  public static List<Fault> sites(Syntax syntax) {
    Map<LockName, List<Touch>> touches = new LinkedHashMap<>();
    syntax.reach().functions().forEach(code -> collect(syntax, code, touches));
    Map<LockCall, Map<LockName, List<Site>>> sections = new LinkedHashMap<>();
    touches.forEach(
        (location, all) -> {
          for (Touch touch : all) {
            for (LockCall take : touch.under) {
              if (isOtherwiseGuarded(syntax, take, touch, all)) {
                sections
                    .computeIfAbsent(take, unused -> new LinkedHashMap<>())
                    .computeIfAbsent(location, unused -> new ArrayList<>())
                    .add(touch.site);
              }
            }
          }
        });
    List<Fault> faults = new ArrayList<>();
    sections.forEach(
        (take, locations) ->
            faults.add(
                new RemovedSection(
                    take.site(),
                    syntax.name(take) + " over " + locations.keySet().iterator().next(),
                    syntax.releases(take).stream().map(LockCall::site).toList(),
                    locations.values().stream().flatMap(List::stream).toList())));
    return faults;
  }

  /**
   * The lock must cover every access, no other lock may, and some access elsewhere must conflict.
   */
  private static boolean isOtherwiseGuarded(
      Syntax syntax, LockCall take, Touch touch, List<Touch> all) {
    LockName lock = syntax.name(take);
    List<LockCall> releases = syntax.releases(take);
    return touch.under.size() == 1
        && !releases.isEmpty()
        && all.stream()
            .allMatch(other -> other.under.stream().anyMatch(held -> syntax.name(held).mayBe(lock)))
        && all.stream()
            .anyMatch(other -> !other.under.contains(take) && (touch.writes || other.writes))
        && syntax.locks().in(take.site().function()).stream()
            .noneMatch(
                other ->
                    !other.releases()
                        && !other.equals(take)
                        && other.isOn(take.lock())
                        && !Collections.disjoint(syntax.releases(other), releases));
  }

  private static void collect(Syntax syntax, LiveCode code, Map<LockName, List<Touch>> touches) {
    Global function = code.function();
    Body body = function.body();
    Map<LockCall, BitSet> held = new LinkedHashMap<>();
    syntax.locks().in(function).stream()
        .filter(LockCall::acquires)
        .forEach(take -> held.put(take, syntax.untilRelease(take)));
    for (int value : code.instructions().stream().toArray()) {
      if ((body.op(value) != Op.LOAD && body.op(value) != Op.STORE) || body.isAtomic(value)) {
        continue;
      }
      Expression address = Expression.of(function, body.operand(value, 0));
      LockName name = LockName.of(syntax.shapes(), function, address);
      boolean local = body.op(Shapes.root(body, body.operand(value, 0))) == Op.ALLOCA;
      if (!local && (name.global() != null || !name.fields().isEmpty())) {
        List<LockCall> under =
            held.entrySet().stream()
                .filter(
                    section ->
                        section.getValue().get(value)
                            && syntax
                                .shapes()
                                .flow(function)
                                .alwaysPrecedes(section.getKey().site().value(), value))
                .map(Map.Entry::getKey)
                .toList();
        touches
            .computeIfAbsent(name, unused -> new ArrayList<>())
            .add(new Touch(new Site(function, value), body.op(value) == Op.STORE, under));
      }
    }
  }

  @Override
  public Kind kind() {
    return Kind.REMOVE_SECTION;
  }

  @Override
  public Unit plant(Unit unit) {
    return new UnitEditor(unit, site.function())
        .remove(Stream.concat(Stream.of(site), releases.stream()).toList());
  }

  @Override
  public boolean isAt(Frame frame) {
    return accesses.stream().anyMatch(access -> Fault.shows(frame, access));
  }
}
