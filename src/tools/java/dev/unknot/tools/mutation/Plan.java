package dev.unknot.tools.mutation;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Program;
import dev.unknot.ir.Unit;
import dev.unknot.model.Models;
import dev.unknot.tools.mutation.fault.DroppedUnlock;
import dev.unknot.tools.mutation.fault.Fault;
import dev.unknot.tools.mutation.fault.Kind;
import dev.unknot.tools.mutation.fault.RemovedSection;
import dev.unknot.tools.mutation.fault.RepeatedLock;
import dev.unknot.tools.mutation.fault.UnitEditor;
import dev.unknot.tools.mutation.site.Nestings;
import dev.unknot.tools.mutation.site.Syntax;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The faults that a seed picks in a program. Indices take the kinds in turn, so an index names the
 * same fault however many faults, and whichever kinds, a run asks for.
 */
public final class Plan {
  private static final List<Kind> KINDS = List.of(Kind.values());

  private final List<Unit> units;
  private final Map<Kind, List<Fault>> faults = new EnumMap<>(Kind.class);

  public Plan(List<Unit> units, Models models, long seed) {
    this.units = List.copyOf(units);
    Syntax syntax = Syntax.of(Program.link(units), models);
    Random random = new Random(seed);
    for (Kind kind : KINDS) {
      List<Fault> sites =
          switch (kind) {
            case DROP_UNLOCK -> DroppedUnlock.sites(syntax);
            case REPEAT_LOCK -> RepeatedLock.sites(syntax);
            case INVERT_ORDER -> Nestings.sites(syntax);
            case REMOVE_SECTION -> RemovedSection.sites(syntax);
          };
      faults.put(kind, spread(sites, random));
    }
  }

  /** Shuffles so that no function has a second turn before every function has had its first. */
  private static List<Fault> spread(List<Fault> sites, Random random) {
    Map<Global, List<Fault>> byFunction = new LinkedHashMap<>();
    sites.forEach(
        fault ->
            byFunction
                .computeIfAbsent(fault.site().function(), unused -> new ArrayList<>())
                .add(fault));
    List<List<Fault>> groups = new ArrayList<>(byFunction.values());
    Collections.shuffle(groups, random);
    groups.forEach(group -> Collections.shuffle(group, random));
    List<Fault> order = new ArrayList<>();
    for (int turn = 0; order.size() < sites.size(); turn++) {
      for (List<Fault> group : groups) {
        if (turn < group.size()) {
          order.add(group.get(turn));
        }
      }
    }
    return order;
  }

  /** The number of sites of a kind. */
  public int available(Kind kind) {
    return of(kind).size();
  }

  /** The indices of up to {@code count} faults of each of the kinds, ascending. */
  public List<Integer> indices(Set<Kind> kinds, int count) {
    return kinds.stream()
        .flatMap(
            kind ->
                IntStream.range(0, Math.min(count, available(kind)))
                    .mapToObj(rank -> rank * KINDS.size() + KINDS.indexOf(kind)))
        .sorted()
        .toList();
  }

  public boolean has(int index) {
    return index >= 0 && index / KINDS.size() < available(KINDS.get(index % KINDS.size()));
  }

  /** The program with one fault planted, ready for {@link Program#link}. */
  public List<Unit> mutant(int index) {
    Fault fault = fault(index);
    return units.stream()
        .map(
            unit ->
                UnitEditor.position(unit, fault.site().function()) < 0 ? unit : fault.plant(unit))
        .toList();
  }

  /** A fault's index, kind, function, file and line, and lock, separated by tabs. */
  public String describe(int index) {
    Fault fault = fault(index);
    Location place = Fault.place(fault.site());
    String file = place.file().substring(place.file().lastIndexOf('/') + 1);
    return String.join(
        "\t",
        Integer.toString(index),
        fault.kind().toString(),
        fault.site().function().name(),
        file + ":" + place.line(),
        fault.subject());
  }

  Fault fault(int index) {
    if (!has(index)) {
      throw new IllegalArgumentException("there is no fault " + index);
    }
    return of(KINDS.get(index % KINDS.size())).get(index / KINDS.size());
  }

  private List<Fault> of(Kind kind) {
    return requireNonNull(faults.get(kind));
  }
}
