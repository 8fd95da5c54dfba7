package dev.unknot.report.sarif;

import dev.unknot.evidence.Confidence;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Step;
import dev.unknot.evidence.witness.Story;
import dev.unknot.model.Spelling;
import dev.unknot.report.Printable;
import dev.unknot.report.Words;
import dev.unknot.report.review.Fingerprint;
import dev.unknot.report.review.Review;
import dev.unknot.rules.finding.Finding;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One finding as a SARIF result. */
final class SarifResult {

  /** GitHub refuses a result with over 10,000 flow steps, and each event is in two flows. */
  private static final int MAX_EVENTS = 5_000;

  /** GitHub keeps this many of a result's locations. */
  private static final int MAX_RELATED = 100;

  /** The message tells this many threads' stories; a longer ring is read in the flows. */
  private static final int MAX_THREADS_TOLD = 4;

  private final SarifJson json;
  private final Finding finding;
  private final List<String> threads;
  private final List<Event> events;

  /** A step of a thread, or its start if there is no step. */
  private record Event(int thread, Frame frame, @Nullable Step step, Phase phase, int order) {}

  /** Every thread takes its locks before any blocks, or the deadlock would not come about. */
  private enum Phase {
    RUNNING,
    /** A wait on a condition drops its mutex, so it comes before others block on locks. */
    SLEEPING,
    BLOCKING,
    NEVER_REACHED
  }

  SarifResult(SarifJson json, Finding finding) {
    this.json = json;
    this.finding = finding;
    this.threads = Words.threadNames(finding.witness());
    this.events = interleave(finding.witness());
  }

  /** Writes the fields. GitHub drops a result without a file and line, hence {@code input}. */
  void write(int ruleIndex, Path input, Review review) throws IOException {
    List<Event> steps = events.stream().filter(event -> event.step != null).toList();
    List<Event> related = steps.subList(0, Math.min(steps.size(), MAX_RELATED));
    Frame at = finding.location();
    Frame primary =
        at.file().isEmpty()
            ? new Frame(at.function(), input.toString(), 1, 0)
            : new Frame(at.function(), at.file(), Math.max(1, at.line()), at.column());

    json.field("ruleId", finding.rule().id());
    json.field("ruleIndex", ruleIndex);
    json.field("level", Words.severity(finding));
    json.object("message", () -> json.field("text", message(related)));
    json.single("locations", () -> json.location(primary));
    json.object("partialFingerprints", () -> json.field(Fingerprint.KEY, Fingerprint.of(finding)));
    standing(review);
    json.array(
        "relatedLocations",
        () -> {
          for (Event event : related) {
            json.object(
                () -> {
                  json.field("id", event.order);
                  location(event);
                });
          }
          for (int i = 0; i < Math.min(finding.related().size(), MAX_EVENTS); i++) {
            also(events.size() + 1 + i, finding.related().get(i));
          }
        });
    if (!events.isEmpty()) {
      json.array("codeFlows", this::codeFlows);
    }
    json.objects("stacks", steps, this::stack);
    json.object(
        "properties",
        () -> {
          json.field("confidence", Spelling.of(finding.confidence()));
          json.strings(
              "assumptions",
              finding.assumptions().stream()
                  .map(premise -> premise.assumption().id())
                  .distinct()
                  .toArray(String[]::new));
        });
  }

  private void also(int id, Finding other) throws IOException {
    json.object(
        () -> {
          json.field("id", id);
          json.location(other.location());
          json.message("Also: " + other.message() + ".");
          json.object(
              "properties",
              () -> {
                json.field("ruleId", other.rule().id());
                json.field(Fingerprint.KEY, Fingerprint.of(other));
              });
        });
  }

  private void standing(Review review) throws IOException {
    Review.Dismissal dismissal = review.dismissed().get(finding);
    if (review.fixed() != null) {
      json.field(
          "baselineState",
          dismissal != null && dismissal.by() == Review.By.BASELINE ? "unchanged" : "new");
    }
    if (review.showsDismissed()) {
      json.objects(
          "suppressions",
          Stream.ofNullable(dismissal).filter(one -> one.by() != Review.By.BASELINE).toList(),
          one -> {
            json.field("kind", one.by() == Review.By.COMMENT ? "inSource" : "external");
            json.field("justification", Printable.of(one.reason()));
          });
    }
  }

  private static List<Event> interleave(List<Story> witness) {
    List<Event> events = new ArrayList<>();
    for (int thread = 0; thread < witness.size(); thread++) {
      Story story = witness.get(thread);
      if (story.startedAt() != null) {
        events.add(new Event(thread, story.startedAt(), null, Phase.RUNNING, 0));
      }
      Phase phase = Phase.RUNNING;
      for (Step step : story.steps()) {
        phase = phase == Phase.RUNNING ? phaseOf(step) : Phase.NEVER_REACHED;
        events.add(new Event(thread, step.frame(), step, phase, 0));
      }
    }
    events.sort(Comparator.comparing(Event::phase));
    for (int i = 0; i < events.size(); i++) {
      Event event = events.get(i);
      events.set(i, new Event(event.thread, event.frame, event.step, event.phase, i + 1));
    }
    return events;
  }

  private static Phase phaseOf(Step step) {
    return switch (step.action()) {
      case HOLDS, UNLOCKS, MISSES, KEEPS, SKIPS, LEAVES, READS, WRITES, CALLS -> Phase.RUNNING;
      case SLEEPS -> Phase.SLEEPING;
      case WAITS, JOINS -> Phase.BLOCKING;
      case WAKES -> Phase.NEVER_REACHED;
    };
  }

  private String message(List<Event> related) {
    List<String> lines = new ArrayList<>(List.of(sentence(finding.message())));
    for (int thread = 0; thread < Math.min(threads.size(), MAX_THREADS_TOLD); thread++) {
      List<String> links = new ArrayList<>();
      for (Event event : related) {
        if (event.thread == thread && event.step != null) {
          links.add(SarifJson.link(Words.deed(event.step), event.order));
        }
      }
      if (!links.isEmpty()) {
        String name = SarifJson.literal(threads.get(thread));
        lines.add("Thread " + name + " " + String.join(", then ", links) + ".");
      }
    }
    if (threads.size() > MAX_THREADS_TOLD) {
      lines.add("The code flow shows all " + threads.size() + " threads.");
    }
    if (finding.confidence() != Confidence.HIGH) {
      lines.add("Confidence: " + Spelling.of(finding.confidence()) + ".");
    }
    finding.assumptions().forEach(premise -> lines.add(sentence("It " + premise.text())));
    if (!finding.related().isEmpty()) {
      lines.add(
          "The related locations list " + finding.related().size() + " more with the same cause.");
    }
    finding.notes().forEach(note -> lines.add(sentence("Note: " + note)));
    finding.help().forEach(help -> lines.add(sentence("Help: " + help)));
    return String.join("\n", lines);
  }

  private static String sentence(String text) {
    return SarifJson.literal(text.endsWith(".") ? text : text + ".");
  }

  /** The VS Code viewer shows only the first thread flow, so that one is the whole story. */
  private void codeFlows() throws IOException {
    List<Event> kept = events.subList(0, Math.min(events.size(), MAX_EVENTS));
    json.object(
        () -> {
          json.message("All threads, in an order that leads to the fault.");
          json.single("threadFlows", () -> json.objects("locations", kept, this::flowStep));
        });
    List<List<Event>> byThread =
        IntStream.range(0, threads.size())
            .mapToObj(thread -> kept.stream().filter(event -> event.thread == thread).toList())
            .filter(flow -> !flow.isEmpty())
            .toList();
    json.object(
        () -> {
          json.message("Each thread by itself.");
          json.objects(
              "threadFlows",
              byThread,
              flow -> {
                json.field("id", Printable.of(threads.get(flow.get(0).thread)));
                json.objects("locations", flow, this::flowStep);
              });
        });
  }

  private void flowStep(Event event) throws IOException {
    json.object("location", () -> location(event));
    json.field("executionOrder", event.order);
    json.field("importance", event.step == null ? "important" : "essential");
  }

  private void stack(Event event) throws IOException {
    // The number keeps equal steps apart, as the schema wants of stacks.
    json.message("Step " + event.order + ": " + describe(event));
    json.objects(
        "frames",
        event.step == null ? List.<Frame>of() : event.step.stack(),
        frame -> {
          json.object("location", () -> json.location(frame));
          json.field("threadId", event.thread + 1);
        });
  }

  private void location(Event event) throws IOException {
    json.location(event.frame);
    json.message(describe(event));
  }

  private String describe(Event event) {
    String thread = "Thread " + threads.get(event.thread) + " ";
    if (event.step == null) {
      boolean callback = finding.witness().get(event.thread).origin() == Story.Origin.CALLBACK;
      return thread + (callback ? "is registered as a callback." : "is started.");
    }
    List<String> conditions = event.step.conditions();
    return thread
        + Words.deed(event.step)
        + (conditions.isEmpty() ? "." : ", " + Words.when(conditions) + ".");
  }
}
