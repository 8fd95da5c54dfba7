package dev.unknot.rules.race;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.access.SharedData;
import dev.unknot.concurrency.access.SharedLocation;
import dev.unknot.concurrency.access.Use;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.thread.Once;
import dev.unknot.evidence.Certainty;
import dev.unknot.ir.Location;
import dev.unknot.rules.Engine;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Looks among the uses of one location for the surest pair that nothing orders. */
final class RaceSearch {
  /** Pairs that are judged at all, whose threads are compared, and that are solved. */
  private static final int MAX_PAIRS = 2_000;

  private static final int MAX_COMPARED = 60;
  private static final int MAX_SOLVED = 12;

  /** Partners that are compared with one use, so that one harmless use cannot spend the budget. */
  private static final int MAX_PARTNERS = 6;

  private final Engine engine;
  private final SharedData shared;
  private final HandOffs handOffs;
  private final SharedLocation location;
  private final SharedLocation.@Nullable Discipline discipline;
  private final Conflicts conflicts;
  private final List<Use> uses;
  private final Map<Use, Optional<Occurrence>> occurrences = new HashMap<>();
  private @Nullable Race best;
  private int pairs;
  private int compared;
  private int solved;

  RaceSearch(Engine engine, SharedData shared, HandOffs handOffs, SharedLocation location) {
    this.engine = engine;
    this.shared = shared;
    this.handOffs = handOffs;
    this.location = location;
    uses =
        location.late().stream()
            .sorted(Comparator.comparing(use -> !use.access().writes()))
            .toList();
    List<SharedLocation.Discipline> all =
        uses.isEmpty() || !uses.get(0).access().writes() ? List.of() : location.disciplines();
    discipline =
        all.stream()
            .filter(SharedLocation.Discipline::meant)
            .findFirst()
            .or(() -> all.stream().findFirst())
            .orElse(null);
    conflicts = new Conflicts(engine, location.object(), discipline);
  }

  /** The lock that most uses hold, if a race's first use lacks it. */
  SharedLocation.@Nullable Discipline brokenBy(Race race) {
    return discipline != null
            && discipline.share() >= Conflicts.RULE_OF_ONE_OBJECT
            && !isGuarded(race.first())
            && (discipline.meant() || race.second().guards().size() == 1)
        ? discipline
        : null;
  }

  private boolean isGuarded(Use use) {
    return discipline != null && use.holds(discipline.lock().family());
  }

  @Nullable Race run() {
    Map<Boolean, List<Use>> guarded =
        uses.stream().collect(Collectors.partitioningBy(this::isGuarded));
    List<Use> with = requireNonNull(guarded.get(true));
    List<Use> without = requireNonNull(guarded.get(false));
    List<Use> partners = Stream.concat(with.stream(), without.stream()).toList();
    List<Use> writers = partners.stream().filter(use -> use.access().writes()).toList();
    // A use that holds the usual lock is the culprit only if it holds it for reading, or on another
    // object.
    for (Use suspect : Stream.concat(without.stream(), with.stream()).toList()) {
      if (isSpent() || isSettled()) {
        break;
      }
      pair(suspect, suspect.access().writes() ? partners : writers);
    }
    if (!isSettled() && (compared >= MAX_COMPARED || solved >= MAX_SOLVED)) {
      engine.budgets().ranOut("the accesses of one location");
    }
    return best;
  }

  private boolean isSpent() {
    return pairs > MAX_PAIRS || compared >= MAX_COMPARED || solved >= MAX_SOLVED;
  }

  private boolean isSettled() {
    return best != null && !best.certainty().isLow();
  }

  private void pair(Use suspect, List<Use> partners) {
    int tried = 0;
    int doubtful = 0;
    for (Use partner : partners) {
      pairs++;
      Certainty certainty =
          conflicts.mayRace(suspect, partner) ? conflicts.judge(suspect, partner) : null;
      if (certainty == null || (best != null && certainty.isLow() && ++doubtful < MAX_COMPARED)) {
        continue;
      }
      if (doubtful >= MAX_COMPARED || occurrence(suspect) == null || tried++ >= MAX_PARTNERS) {
        return;
      }
      Race race = confirm(suspect, partner, certainty);
      best = race != null && (best == null || !race.certainty().isLow()) ? race : best;
      if (isSettled()) {
        return;
      }
    }
  }

  /**
   * A race of a write with a use at yet another line, for one whose two sides are the same line.
   */
  @Nullable Race beside(Race race) {
    Location line = race.first().access().site().location();
    Predicate<Use> elsewhere = use -> use.access().site().location().line() != line.line();
    return elsewhere.test(race.second()) || race.certainty().isLow()
        ? null
        : uses.stream()
            .filter(
                use ->
                    elsewhere.test(use)
                        && conflicts.mayRace(race.first(), use)
                        && !conflicts.judge(race.first(), use).isLow())
            .limit(MAX_PARTNERS)
            .flatMap(use -> Stream.ofNullable(confirm(race.first(), use, race.certainty())))
            .filter(more -> !more.certainty().isLow())
            .findFirst()
            .orElse(null);
  }

  private @Nullable Occurrence occurrence(Use use) {
    return occurrences
        .computeIfAbsent(use, unused -> Optional.ofNullable(shared.occurrence(use)))
        .orElse(null);
  }

  private @Nullable Race confirm(Use first, Use second, Certainty judged) {
    compared++;
    Occurrence one = occurrence(first);
    Occurrence other = occurrence(second);
    if (one == null
        || other == null
        || !engine.parallelism().mayOverlap(one.position(), other.position())
        || areOrdered(first, one, other)) {
      return null;
    }
    solved += judged.isLow() ? 0 : 1;
    Certainty met = judged.isLow() ? judged : new Slots(engine).judge(first, one, second, other);
    return met == null
        ? null
        : new Race(
            first,
            one,
            second,
            other,
            judged.and(met).and(Certainty.of(first.thread())).and(Certainty.of(second.thread())));
  }

  private boolean areOrdered(Use first, Occurrence one, Occurrence other) {
    Once once = engine.locking().contexts().once();
    return once.orders(one.wholeChain(), other.wholeChain())
        || once.orders(other.wholeChain(), one.wholeChain())
        || handOffs.order(one, other, location.object() != null && !first.strided());
  }
}
