package dev.unknot.bounds.section;

import dev.unknot.bounds.Bound;
import dev.unknot.bounds.Cause;
import dev.unknot.bounds.Costs;
import dev.unknot.bounds.Formulas;
import dev.unknot.bounds.LoopBounds;
import dev.unknot.concurrency.Locking;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.rules.finding.Listing;
import dev.unknot.symbolic.term.Terms;
import dev.unknot.symbolic.term.Wording;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * For each lock, what is done while it is held, worst first: blocking calls, then the most rounds.
 */
public record CriticalSections(List<Lock> locks) implements Listing {
  /** A lock, and the places that take it. */
  public record Lock(String name, List<Section> sections) {}

  /** The code under one acquisition. Its bound is in terms of the variables there. */
  public record Section(
      Frame at, String bound, String complexity, @Nullable Cause cause, List<Blocking> blocking) {}

  /**
   * A call that can keep the holder waiting.
   *
   * @param via the holder's own call that leads to it
   */
  public record Blocking(String call, String on, Frame at, Frame via) {}

  private record Ranked(Bound bound, Section section) {}

  /** {@code slow} says what each blocking function waits for. */
  public static CriticalSections of(
      Terms terms, Locking locking, Narrator narrator, Map<String, String> slow) {
    Costs costs = new Costs(terms.memory());
    BlockingCalls blocking = new BlockingCalls(terms, locking, slow);
    Comparator<Ranked> worstFirst =
        Comparator.comparing((Ranked one) -> one.section.blocking.isEmpty())
            .thenComparing(Ranked::bound, Formulas.worstFirst());
    Map<String, List<Ranked>> byLock = new TreeMap<>();
    terms
        .budgets()
        .whileTimeLasts(
            locking.summaries().functions(),
            function -> {
              for (HeldRegion region : HeldRegion.in(function, terms, locking, narrator)) {
                Bound bound = region.cost(costs);
                Wording wording = narrator.wording(function);
                Formulas formulas =
                    new Formulas(
                        atom -> Objects.requireNonNullElse(wording.value(atom), "?"),
                        terms.memory().layouts());
                Section section =
                    new Section(
                        Narrator.frame(region.held().call().site()),
                        formulas.text(bound),
                        formulas.complexity(bound),
                        Formulas.causeOf(bound),
                        blocking.under(region));
                locking.locks().inAnyContext(region.held().path()).stream()
                    .map(locking.names()::of)
                    .distinct()
                    .forEach(
                        name ->
                            byLock
                                .computeIfAbsent(name, unused -> new ArrayList<>())
                                .add(new Ranked(bound, section)));
              }
            });
    byLock.values().forEach(sections -> sections.sort(worstFirst));
    return new CriticalSections(
        byLock.entrySet().stream()
            .sorted(Comparator.comparing(lock -> lock.getValue().get(0), worstFirst))
            .map(
                lock ->
                    new Lock(
                        lock.getKey(),
                        lock.getValue().stream().map(Ranked::section).distinct().toList()))
            .toList());
  }

  @Override
  public List<String> text(Function<Frame, String> place) {
    List<String> lines = new ArrayList<>();
    for (Lock lock : locks) {
      lines.add(lock.name);
      int brief = 0;
      for (Section section : lock.sections) {
        if (section.bound.equals("0") && section.blocking.isEmpty()) {
          brief++;
          continue;
        }
        String cost =
            section.bound.equals("0")
                ? "no loop"
                : LoopBounds.describe(section.complexity, section.bound, section.cause, place);
        lines.add(
            "  taken at " + place.apply(section.at) + " in " + section.at.function() + ": " + cost);
        for (Blocking call : section.blocking) {
          lines.add(
              "    blocks on "
                  + call.on
                  + ": "
                  + call.call
                  + " at "
                  + place.apply(call.at)
                  + (call.at.equals(call.via)
                      ? ""
                      : ", through the call at " + place.apply(call.via)));
        }
      }
      if (brief > 0) {
        lines.add(
            "  taken at "
                + brief
                + (brief < lock.sections.size() ? " more" : "")
                + (brief == 1 ? " place" : " places")
                + " with no loop and no blocking call");
      }
    }
    return lines.isEmpty() ? List.of("No locks.") : lines;
  }
}
