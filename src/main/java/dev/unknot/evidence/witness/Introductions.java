package dev.unknot.evidence.witness;

import dev.unknot.concurrency.thread.ThreadInstance;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import dev.unknot.pointer.callgraph.Root;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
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
    CallGraph calls = terms.memory().calls();
    Deque<List<Call>> chains = new ArrayDeque<>();
    calls.from(thread.entry()).forEach(call -> chains.add(List.of(call)));
    Set<Global> seen = new HashSet<>();
    boolean library = thread.entry().symbol().location().library();
    for (List<Call> chain = chains.poll(); chain != null; chain = chains.poll()) {
      Call call = chain.get(chain.size() - 1);
      if (!library && callsGivenFunction(thread, call)) {
        return call.callee();
      } else if (library
          && CallGraph.descends(call)
          && isChosen(thread, chain)
          && seen.add(call.callee())) {
        if (!call.callee().symbol().location().library() && !call.callee().name().contains("::~")) {
          return call.callee();
        }
        for (Call next : calls.from(call.callee())) {
          chains.add(Stream.concat(chain.stream(), Stream.of(next)).toList());
        }
      }
    }
    return thread.entry();
  }

  private boolean isChosen(ThreadInstance thread, List<Call> chain) {
    Call call = chain.get(chain.size() - 1);
    Term selector =
        ThreadInstance.liftPath(
            terms.of(call.caller(), call.selector()), chain.subList(0, chain.size() - 1), terms);
    return terms.aliases().mayBeOneOf(thread.liftPath(selector, terms), Range.of(call.callee()));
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
