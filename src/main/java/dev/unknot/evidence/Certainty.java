package dev.unknot.evidence;

import dev.unknot.concurrency.context.Leaps;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.smt.Feasibility;
import java.util.List;
import java.util.stream.Stream;

/** A finding's confidence, with the reasons why it is not high. */
public record Certainty(Confidence confidence, List<String> notes) {
  public static final Certainty HIGH = new Certainty(Confidence.HIGH, List.of());

  public static final Certainty FAR_EXCEPTION =
      low("the exception is thrown several calls down, under conditions that were not checked");

  public static final Certainty SAME_KIND =
      medium("the threads' locks are of the same kind, and are taken to be the same objects");

  public static final Certainty UNKNOWN_TARGETS =
      low("the witness needs calls through pointers to reach particular functions out of several");

  public static final Certainty SETTING_UP =
      low("main may be done with it before outside code calls back");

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
    Leaps leaps = occurrence.leaps();
    Certainty certainty =
        switch (leaps.weakest()) {
          case DIRECT -> HIGH;
          case POINTER -> medium("the witness passes a call through a pointer");
          case SIGNATURE ->
              low(
                  "the witness passes an indirect call whose target was guessed from its signature");
        };
    if (leaps.wide() || leaps.dispatches() > 1) {
      certainty = certainty.and(UNKNOWN_TARGETS);
    }
    if (occurrence.primitive().is(Role.WAIT) && !occurrence.trace().released().isEmpty()) {
      certainty =
          certainty.and(low("the mutex that the wait drops could not be matched with a held lock"));
    }
    if (leaps.firstUse()) {
      certainty =
          certainty.and(low("the witness needs one-time initialisation not to have run yet"));
    }
    if (leaps.movedOut()) {
      certainty =
          certainty.and(
              low("the witness destroys an element that has probably just been moved from"));
    }
    if (leaps.hasManyConditions()) {
      certainty =
          certainty.and(
              low(
                  "the witness needs several callees in a row to find the heap in the right state"));
    }
    return certainty.and(of(occurrence.thread()));
  }

  /** How sure it is that a thread runs beside the others. */
  public static Certainty of(ThreadInstance thread) {
    ThreadInstance top = thread.top();
    if (top.is(Root.Kind.CALLBACK)) {
      return medium(
          "`"
              + top.entry().name()
              + "` is called by code outside the input, and is taken to run on any thread");
    }
    return top.is(Root.Kind.EXPORTED)
        ? medium("clients are taken to call exported functions from any thread")
        : HIGH;
  }

  public Certainty and(Certainty other) {
    if (notes.containsAll(other.notes)) {
      return this;
    }
    return new Certainty(
        confidence.atMost(other.confidence),
        Stream.concat(notes.stream(), other.notes.stream()).distinct().toList());
  }

  public boolean isLow() {
    return confidence == Confidence.LOW;
  }
}
