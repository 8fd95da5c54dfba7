package dev.unknot.evidence.witness;

import dev.unknot.concurrency.context.ContextWalker;
import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Says what to call a thread, and where it comes from. */
record Introductions(Terms terms) {
  /** A thread's story, given the function to call it by and the name that this has there. */
  Story story(ThreadInstance thread, Global function, String name, List<Step> steps) {
    Root root = thread.root();
    if (root == null) {
      return new Story(name, Story.Origin.SPAWNED, startedAt(thread, function), steps);
    }
    Story.Origin origin =
        switch (root.kind()) {
          case MAIN, STARTUP, SHUTDOWN -> Story.Origin.MAIN;
          case EXPORTED, ENTRY -> Story.Origin.EXPORTED;
          case CALLBACK -> Story.Origin.CALLBACK;
        };
    Site handedOver = root.handedOverAt();
    return new Story(
        name,
        origin,
        handedOver == null ? null : Narrator.frames(handedOver).stream().findFirst().orElse(null),
        steps);
  }

  /**
   * Whether a spawned thread's entry is a wrapper, and this its call of the function that it is
   * given.
   */
  boolean callsGivenFunction(ThreadInstance thread, Call call) {
    if (thread.root() != null
        || call.resolution() != Call.Resolution.POINTER
        || call.callee().symbol().location().library()
        || terms.memory().shapes().repeats(call.site())) {
      return false;
    }
    Term given = thread.liftPath(terms.of(call.caller(), call.selector()), terms);
    return given.equals(Term.global(call.callee()))
        || (!given.is(Term.Kind.GLOBAL)
            && terms.aliases().targets(given).places().size() == 1
            && terms.aliases().mayBeOneOf(given, Range.of(call.callee())));
  }

  /**
   * The user's function that a thread is started for, seen past wrappers and the standard library.
   */
  Global purpose(ThreadInstance thread) {
    if (!thread.entry().symbol().location().library()) {
      return terms.memory().calls().from(thread.entry()).stream()
          .filter(call -> callsGivenFunction(thread, call))
          .map(Call::callee)
          .findFirst()
          .orElse(thread.entry());
    }
    Set<Global> seen = new HashSet<>();
    List<Global> found = new ArrayList<>();
    new ContextWalker(terms)
        .inwards(
            thread.entry(),
            ContextWalker.Order.NEAREST_FIRST,
            call -> found.isEmpty() && CallGraph.descends(call),
            chain -> {
              Global callee = chain.innermost().callee();
              boolean enters =
                  thread.lineage().then(chain).choosesCallee(terms) && seen.add(callee);
              if (enters
                  && !callee.symbol().location().library()
                  && !callee.name().contains("::~")) {
                found.add(callee);
              }
              return enters;
            });
    return found.isEmpty() ? thread.entry() : found.get(0);
  }

  /** The spawn, or the call of the wrapper that is told which function to start. */
  private @Nullable Frame startedAt(ThreadInstance thread, Global function) {
    List<Call> chain = thread.chain();
    for (Call call : chain) {
      if (IntStream.range(0, call.arguments())
              .anyMatch(i -> Term.global(function).equals(terms.argument(call, i)))
          && !Narrator.frames(call.site()).isEmpty()) {
        return Narrator.frames(call.site()).get(0);
      }
    }
    int index = chain.size() - 1;
    Term entry = terms.of(chain.get(index).caller(), chain.get(index).selector());
    for (;
        index > 0
            && (entry.is(Term.Kind.PARAMETER)
                || Narrator.frames(chain.get(index).site()).isEmpty());
        index--) {
      entry = terms.lift(entry, chain.get(index - 1));
    }
    return Narrator.frames(chain.get(index).site()).stream().findFirst().orElse(null);
  }
}
