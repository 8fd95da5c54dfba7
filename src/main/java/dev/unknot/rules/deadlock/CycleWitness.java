package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.LockGraph;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.evidence.Certainty;
import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import dev.unknot.rules.finding.Finding;
import dev.unknot.rules.finding.Rule;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Words a ring as a finding, placed at the acquisition that goes against the usual order. */
record CycleWitness(Narrator narrator, Modes modes) {

  /** The index of the arc that the fewest places take, the last of those that tie. */
  static int rarest(List<LockGraph.Arc> cycle) {
    int rarest = 0;
    for (int i = 1; i < cycle.size(); i++) {
      rarest = cycle.get(i).places() <= cycle.get(rarest).places() ? i : rarest;
    }
    return rarest;
  }

  Finding tell(Ring ring, List<LockGraph.Arc> cycle) {
    List<Occurrence> occurrences = new ArrayList<>(ring.occurrences());
    int rarest = rarest(cycle);
    Collections.rotate(occurrences, -rarest);
    List<Story> stories = new ArrayList<>();
    List<Story> writers = new ArrayList<>();
    Certainty certainty = ring.certainty();
    for (int i = 0; i < occurrences.size(); i++) {
      Occurrence one = occurrences.get(i);
      stories.add(
          narrator.story(
              one, narrator.hold(one, one.holding()), narrator.event(Step.Action.WAITS, one)));
      boolean readers =
          !one.subject()
              .mode()
              .excludes(occurrences.get((i + 1) % occurrences.size()).holding().mode());
      Occurrence writer = readers ? modes.queuedWriter(one, occurrences) : null;
      if (writer != null) {
        writers.add(narrator.story(writer, narrator.event(Step.Action.WAITS, writer)));
        certainty =
            certainty.and(
                new Certainty(
                    Confidence.HIGH,
                    List.of(
                        "the lock prefers writers, so a new reader waits behind the queued writer")));
      }
    }
    Step held = stories.get(0).steps().get(0);
    Step wanted = stories.get(0).steps().get(1);
    boolean oneClass = cycle.stream().map(arc -> arc.from().id().family()).distinct().count() == 1;
    List<String> names =
        stories.size() == 2 || oneClass
            ? List.of(held.subject(), wanted.subject())
            : stories.stream().map(story -> story.steps().get(0).subject()).toList();
    String help =
        cycle.size() == 2 && !oneClass
            ? pairHelp(held, wanted, cycle.get(1 - rarest).places(), cycle.get(rarest).places())
            : oneClass
                ? "take locks of one kind in a fixed order, such as by address, id or index"
                : "choose one order for these locks, and change the thread that goes against it";
    stories.addAll(writers);
    return Narrator.finding(
        Rule.LOCK_ORDER_CYCLE, certainty, message(names), wanted, stories, help);
  }

  private static String message(List<String> names) {
    if (names.size() == 2 && names.get(0).equals(names.get(1))) {
      return "deadlock between two locks that are both taken as `" + names.get(0) + "`";
    }
    int listed = Math.min(names.size() - 1, 4);
    String rest =
        listed == names.size() - 1
            ? "`" + names.get(listed) + "`"
            : (names.size() - listed) + " more locks";
    return "deadlock between `" + String.join("`, `", names.subList(0, listed)) + "` and " + rest;
  }

  private static String pairHelp(Step held, Step wanted, long opposite, long same) {
    if (opposite <= Math.max(1, same)) {
      return "take `"
          + held.subject()
          + "` and `"
          + wanted.subject()
          + "` in the same order everywhere";
    }
    return opposite
        + " other places take `"
        + wanted.subject()
        + "` first; do the same in "
        + held.frame().function()
        + (same > 1 ? " and in " + (same - 1) + (same == 2 ? " more place" : " more places") : "");
  }
}
