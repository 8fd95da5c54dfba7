package dev.unknot.check;

import dev.unknot.lock.Trace;
import dev.unknot.finding.Confidence;
import dev.unknot.lock.Occurrence;
import dev.unknot.path.Feasibility;
import dev.unknot.pointer.Root;
import dev.unknot.thread.ThreadInstance;
import java.util.List;
import java.util.stream.Stream;

/** A finding's confidence, with the reasons why it is not high. */
public record Certainty(Confidence confidence, List<String> notes) {
  public static final Certainty HIGH = new Certainty(Confidence.HIGH, List.of());

  public static final Certainty SAME_KIND =
      medium("the threads' locks are of the same kind, and are taken to be the same objects");

  public static Certainty medium(String reason) {
    return new Certainty(Confidence.MEDIUM, List.of(reason));
  }

  public static Certainty low(String reason) {
    return new Certainty(Confidence.LOW, List.of(reason));
  }

  public static Certainty of(Feasibility.Answer answer) {
    return answer == Feasibility.Answer.UNKNOWN
        ? medium("the solver could not decide whether these paths can run")
        : HIGH;
  }

  /** How firmly an occurrence's thread and calls are known. */
  public static Certainty of(Occurrence occurrence) {
    Certainty calls =
        switch (occurrence.weakest()) {
          case DIRECT -> HIGH;
          case POINTER -> medium("the witness passes a call through a pointer");
          case WIDE -> isUnderLock(occurrence) ? low("a lock is held across a call through a pointer that may be any of many functions")
 : medium("the witness passes a call through a pointer");
case SIGNATURE ->
              low(
                  "the witness passes an indirect call whose target was guessed from its signature");
        };
    ThreadInstance top = occurrence.thread().top();
    if (top.is(Root.Kind.CALLBACK)) {
      return calls.and(
          medium(
              "`"
                  + top.entry().name()
                  + "` is called by code outside the input, and is taken to run on any thread"));
    }
    return top.is(Root.Kind.EXPORTED)
        ? calls.and(medium("clients are taken to call exported functions from any thread"))
        : calls;
  }

  /** A dispatcher's choice of callback matters only if something that it holds is part of the fault. */
private static boolean isUnderLock(Occurrence occurrence) {
  Trace.Hold hold = occurrence.held() == null ? null : occurrence.holding().hold();
  return hold == null || occurrence.lastWide() <= hold.depth();
}

public Certainty and(Certainty other) {
if (notes.containsAll(other.notes)) { return this; }
    return new Certainty(
        confidence.atMost(other.confidence),
        Stream.concat(notes.stream(), other.notes.stream()).distinct().toList());
  }

  public boolean isLow() {
    return confidence == Confidence.LOW;
  }
}
