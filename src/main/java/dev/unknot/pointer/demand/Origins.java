package dev.unknot.pointer.demand;

import dev.unknot.budget.Budget;
import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.Root;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Follows a pointer backwards, through calls and the stores into the fields that it was read from,
 * to where its object was made. Unlike a points-to set, this tells apart the objects that one
 * factory makes for different callers, however large the factory is.
 */
public final class Origins {
  /**
   * Where objects are made.
   *
   * @param maker a global, or the instruction that allocates
   * @param calls those through which the new object was returned, innermost first
   */
  public record Source(Object maker, List<Site> calls) {
    boolean overlaps(Source other) {
      int shared = Math.min(calls.size(), other.calls.size());
      return maker.equals(other.maker)
          && calls.subList(0, shared).equals(other.calls.subList(0, shared));
    }
  }

  /**
   * All that a pointer can be, apart from null.
   *
   * @param complete whether every way back ended at an origin
   */
  public record Answer(Set<Source> origins, boolean complete) {
    /** Whether no object is in both. A pointer that is never set tells nothing. */
    public boolean excludes(Answer other) {
      return complete
          && other.complete
          && !origins.isEmpty()
          && !other.origins.isEmpty()
          && origins.stream().noneMatch(one -> other.origins.stream().anyMatch(one::overlaps));
    }
  }

  public static final Answer UNKNOWN = new Answer(Set.of(), false);

  /** A value, and the calls that it is known to be returned through, innermost first. */
  private record Question(Site value, List<Call> context) {}

  private final Memory memory;
  private final Set<Global> entries;
  private final Map<Object, Answer> answers = new HashMap<>();
  private final Map<Integer, Boolean> owning = new HashMap<>();
  private @Nullable Stores stores;

  public Origins(Memory memory) {
    this.memory = memory;
    entries = memory.calls().roots().stream().map(Root::function).collect(Collectors.toSet());
  }

  private Stores stores() {
    if (stores == null) {
      stores = new Stores(memory);
    }
    return stores;
  }

  public static Answer of(Global global) {
    return new Answer(Set.of(new Source(global, List.of())), true);
  }

  public Answer of(Site pointer) {
    return answers.computeIfAbsent(
        pointer, unused -> new Walk().from(walk -> walk.ask(pointer, List.of())));
  }

  /** What a load from a region can give. */
  public Answer in(int region) {
    return answers.computeIfAbsent(region, unused -> new Walk().from(walk -> walk.read(region)));
  }

  /** The instructions that may put a pointer into a region. */
  public List<Site> storesInto(int region) {
    return stores().into(region);
  }

  /** Whether each place in a region is only given new objects, so that no two point at the same. */
  public boolean owns(int region) {
    return owning.computeIfAbsent(
        region,
        unused ->
            !stores().into(region).isEmpty()
                && stores().into(region).stream()
                    .allMatch(store -> storesNewObject(store, region)));
  }

  private boolean storesNewObject(Site store, int region) {
    Body body = store.body();
    ControlFlow flow = memory.shapes().flow(store.function());
    return body.op(store.value()) == Op.STORE
        && Shapes.roots(body, body.operand(store.value(), 1))
            .allMatch(
                root ->
                    body.op(root) == Op.CONSTANT
                        || (flow.loopOf(body.blockOf(root)) == flow.loopOf(store.block())
                            && isNew(new Site(store.function(), root), store, region, 0)));
  }

  /**
   * Whether each run of a call gives null or an object that it has made, which one store alone puts
   * into a region.
   */
  private boolean isNew(Site site, Site store, int region, int depth) {
    Call call = site.body().op(site.value()) == Op.CALL ? memory.calls().only(site) : null;
    if (call == null
        || stores().into(region).stream()
            .anyMatch(other -> !other.equals(store) && stores(other, site))) {
      return false;
    } else if (!call.entersBody()) {
      return call.is(Role.ALLOCATE);
    }
    Body body = call.callee().body();
    return memory.budgets().allows(Budget.ORIGIN_CALLS, depth + 1L)
        && Shapes.results(call.callee().body())
            .flatMap(result -> Shapes.roots(body, result))
            .allMatch(
                root ->
                    body.op(root) == Op.CONSTANT
                        || isNew(new Site(call.callee(), root), store, region, depth + 1));
  }

  private static boolean stores(Site store, Site pointer) {
    return store.function().equals(pointer.function())
        && store.body().op(store.value()) == Op.STORE
        && Shapes.roots(store.body(), store.body().operand(store.value(), 1))
            .anyMatch(root -> root == pointer.value());
  }

  /** One search. */
  private final class Walk {
    private final Set<Source> found = new LinkedHashSet<>();
    private final Set<Object> seen = new HashSet<>();
    private final Deque<Question> work = new ArrayDeque<>();
    private boolean complete = true;

    Answer from(Consumer<Walk> start) {
      start.accept(this);
      for (Question next = work.poll(); next != null && complete; next = work.poll()) {
        memory.budgets().requireTime();
        complete = memory.budgets().allows(Budget.ORIGIN_STEPS, seen.size());
        follow(next.value, next.context);
      }
      return complete ? new Answer(found, true) : UNKNOWN;
    }

    void ask(Site pointer, List<Call> context) {
      Shapes.roots(pointer.body(), pointer.value())
          .mapToObj(root -> new Question(new Site(pointer.function(), root), context))
          .filter(seen::add)
          .forEach(work::add);
    }

    void read(int region) {
      List<Site> writers = seen.add(region) ? stores().into(region) : List.of();
      for (Site writer : writers) {
        Body body = writer.body();
        if (body.op(writer.value()) == Op.STORE) {
          ask(new Site(writer.function(), body.operand(writer.value(), 1)), List.of());
        } else {
          complete &= body.op(writer.value()) == Op.COPY && isCopyWithin(writer, region);
        }
      }
      complete &= memory.writes().startsEmpty(region);
    }

    /** A struct that is copied to another of its type brings nothing new into their fields. */
    private boolean isCopyWithin(Site copy, int region) {
      return Arrays.stream(
              memory
                  .writes()
                  .regions(new Site(copy.function(), copy.body().operand(copy.value(), 1)), true))
          .anyMatch(other -> other == region);
    }

    private void follow(Site site, List<Call> context) {
      Body body = site.body();
      switch (body.op(site.value())) {
        case CONSTANT -> {}
        case SYMBOL ->
            found.addAll(of(site.function().resolve(body.immediate(site.value()))).origins);
        case ALLOCA -> found.add(new Source(site, List.of()));
        case LOAD -> {
          int[] regions =
              memory
                  .writes()
                  .regions(new Site(site.function(), body.operand(site.value(), 0)), false);
          complete &=
              regions.length > 0
                  && isTracked(new Site(site.function(), body.operand(site.value(), 0)));
          Arrays.stream(regions).forEach(this::read);
        }
        case PARAMETER -> parameter(site, context);
        case CALL -> result(site, context);
        default -> complete = false;
      }
    }

    private boolean isTracked(Site address) {
      return memory.layouts().field(memory.shapes().view(address.function(), address.value()))
              != null
          || memory.pointsTo().of(address).isClosed();
    }

    private void parameter(Site site, List<Call> context) {
      complete &= !context.isEmpty() || !entries.contains(site.function());
      for (Call call :
          context.isEmpty() ? memory.calls().callers(site.function()) : context.subList(0, 1)) {
        complete &= call.argument(site.value()) >= 0;
        if (complete) {
          ask(
              new Site(call.caller(), call.argument(site.value())),
              context.isEmpty() ? context : context.subList(1, context.size()));
        }
      }
    }

    private void result(Site site, List<Call> context) {
      List<Call> calls = memory.calls().at(site);
      complete &= !calls.isEmpty();
      for (Call call : calls) {
        if (call.is(Role.ALLOCATE)) {
          found.add(new Source(site, context.stream().map(Call::site).toList()));
        } else if (call.entersBody() && call.kind() == Call.Kind.PLAIN) {
          // Without the outer calls, an origin stands for those of all callers.
          List<Call> deeper =
              context.contains(call)
                      || !memory.budgets().allows(Budget.ORIGIN_CALLS, context.size() + 1L)
                  ? List.of(call)
                  : Stream.concat(Stream.of(call), context.stream()).toList();
          Shapes.results(call.callee().body())
              .forEach(result -> ask(new Site(call.callee(), result), deeper));
        } else {
          complete = false;
        }
      }
    }
  }
}
