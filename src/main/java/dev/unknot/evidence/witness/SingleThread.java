package dev.unknot.evidence.witness;

import dev.unknot.concurrency.Locking;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.evidence.execution.Run;
import dev.unknot.ir.Site;
import java.util.ArrayList;
import java.util.List;

/** Tells the fault of a single thread by the path that ran. */
record SingleThread(
    Narrator narrator, Conditions conditions, Locking locking, Occurrence occurrence, Run run) {
  Story story(List<Step> given) {
    List<Step> steps = new ArrayList<>(given);
    Run.Omission omission = run.omission();
    if (omission != null && (omission.ofRelease() || run.freed() == null)) {
      steps.add(steps.size() - 1, step(omission, steps.get(0).subject()));
    }
    int dropped =
        occurrence.trace().frames().stream()
            .filter(frame -> frame.depth() > run.shown())
            .mapToInt(frame -> Narrator.frames(frame.call().site()).size())
            .sum();
    if (run.shown() < occurrence.trace().depth()
        && steps.stream().allMatch(step -> step.stack().size() - dropped > step.shown())) {
      return fromCallback(steps, dropped);
    }
    Story story = narrator.story(occurrence, steps.toArray(Step[]::new));
    return run.guessesCallee() && story.origin() == Story.Origin.SPAWNED && hasSeveralStarts(story)
        ? new Story(story.thread(), story.origin(), null, story.steps())
        : story;
  }

  private Step step(Run.Omission omission, String subject) {
    Run.Decision decision = omission.decision();
    List<Site> calls = omission.calls();
    Step.Action action = omission.ofRelease() ? Step.Action.KEEPS : Step.Action.SKIPS;
    List<Frame> stack = new ArrayList<>(Narrator.frames(decision.branch()));
    calls.subList(0, calls.size() - 1).forEach(call -> stack.addAll(Narrator.frames(call)));
    stack.addAll(
        narrator
            .beside(
                action,
                subject,
                occurrence,
                decision.depth(),
                calls.get(calls.size() - 1),
                List.of())
            .stack());
    return new Step(action, subject, false, stack, 0, conditions.of(decision));
  }

  /**
   * Which dispatcher calls the outermost function that the run has shown is not part of the fault.
   */
  private static Story fromCallback(List<Step> steps, int dropped) {
    List<Frame> stack = steps.get(0).stack();
    return new Story(
        stack.get(stack.size() - dropped - 1).function(),
        Story.Origin.CALLBACK,
        null,
        steps.stream()
            .map(
                step ->
                    new Step(
                        step.action(),
                        step.subject(),
                        step.shared(),
                        List.copyOf(step.stack().subList(0, step.stack().size() - dropped)),
                        step.shown(),
                        step.conditions()))
            .toList());
  }

  /**
   * Of the threads that run one function, a run has not shown which is given a callee that it
   * guessed.
   */
  private boolean hasSeveralStarts(Story story) {
    return locking.contexts().threadsStartingIn(occurrence.thread().entry()).stream()
            .map(narrator::introduce)
            .filter(other -> other.thread().equals(story.thread()))
            .map(Story::startedAt)
            .distinct()
            .count()
        > 1;
  }
}
