package dev.unknot.pointer.callgraph;

import dev.unknot.budget.Budget;
import dev.unknot.budget.Budgets;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Models;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.MemoryObject;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.PointsTo;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.constraints.Allocations;
import dev.unknot.pointer.constraints.ClonePolicy;
import dev.unknot.pointer.constraints.Constraints;
import dev.unknot.pointer.constraints.Dispatch;
import dev.unknot.pointer.constraints.Instance;
import dev.unknot.pointer.constraints.Pairs;
import dev.unknot.pointer.constraints.SharedPointers;
import dev.unknot.pointer.constraints.StandardLibrary;
import dev.unknot.pointer.constraints.Vtables;
import dev.unknot.pointer.solver.Heap;
import dev.unknot.pointer.solver.InclusionSolver;
import dev.unknot.pointer.solver.Node;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Adds the constraints of calls, and with them discovers the reachable code and its call graph. */
public final class CallResolver {

  private static final int STEPS_PER_POLL = 256;

  private record Key(Site site, Global callee, Call.Kind kind) {}

  private record Indirect(
      Instance instance, int site, Call.Kind kind, int selector, IntList arguments, int array) {}

  private final Models models;
  private final Shapes shapes;
  private final InclusionSolver solver;
  private final Heap heap;
  private final Constraints constraints;
  private final Dispatch dispatch;
  private final Allocations allocations;
  private final ClonePolicy policy;
  private final Assertions assertions;
  private final Set<Global> methods;
  private final SharedPointers pointers;
  private final Map<Key, Call> calls = new LinkedHashMap<>();
  private final Map<Global, List<Instance>> instances = new LinkedHashMap<>();
  private final Map<Global, Instance> shared = new HashMap<>();
  private final Map<Global, Root> roots = new LinkedHashMap<>();
  private final Deque<Instance> pending = new ArrayDeque<>();
  private final List<Indirect> indirect = new ArrayList<>();
  private final Callbacks callbacks;
  private final Set<Site> indirectSites = new HashSet<>();
  private final Set<Site> resolvedSites = new HashSet<>();
  private final Set<Global> calledIndirectly = new HashSet<>();

  public CallResolver(
      Program program, Models models, Shapes shapes, InclusionSolver solver, Heap heap) {
    this.models = models;
    this.shapes = shapes;
    this.solver = solver;
    this.heap = heap;
    constraints = new Constraints(solver, heap, shapes);
    dispatch = new Dispatch(program, solver, heap, shapes, constraints);
    policy = new ClonePolicy(program, models, solver.budgets());
    assertions = new Assertions(program, models);
    methods = Vtables.methods(program);
    pointers = new SharedPointers(shapes.layouts());
    allocations = new Allocations(solver, heap, shapes, constraints);
    callbacks = new Callbacks(solver, heap, calledIndirectly, this::addRoot);
  }

  /** Solves from the roots, falling back on ever weaker evidence for what stays unresolved. */
  public void solve(List<Root> initial, boolean library, Budgets budgets) {
    initial.forEach(root -> addRoot(root));
    do {
      drain(budgets);
    } while (heap.closures.admitUntyped()
        || callbacks.findCallbacks()
        || constraints.openUnreached()
        || resolveByField(false)
        || resolveByField(true)
        || resolveBySignature()
        || callbacks.findStoredCallbacks()
        || ((library || solver.dropsCode) && callbacks.exportUncalled()));
  }

  private void drain(Budgets budgets) {
    int steps = 0;
    do {
      if (++steps % STEPS_PER_POLL == 0) {
        budgets.requireTime();
      }
      for (Instance instance = pending.poll(); instance != null; instance = pending.poll()) {
        generate(instance);
      }
    } while (heap.initialiseNext() || solver.step());
  }

  /** Adds a root that is given the values {@code passed} of another function. */
  private void addRoot(Root root, Instance from, int[] passed) {
    Global function = root.function();
    if (function.hasBody() && models.of(function.symbol()) == null) {
      roots.putIfAbsent(function, root);
      Instance instance = shared(function);
      instance.entries++;
      for (int i = 0; i < Math.min(passed.length, function.body().parameters()); i++) {
        if (passed[i] >= 0) {
          solver.flow(constraints.node(from, passed[i]), constraints.node(instance, i));
        }
      }
    }
  }

  private boolean addRoot(Root root) {
    Global function = root.function();
    if (!function.hasBody()
        || models.of(function.symbol()) != null
        || (root.kind() == Root.Kind.CALLBACK && StandardLibrary.isMachinery(function))
        || roots.putIfAbsent(function, root) != null) {
      return false;
    }
    Instance instance = shared(function);
    instance.entries++;
    instance.calledFromOutside |= root.kind() != Root.Kind.MAIN && root.kind() != Root.Kind.STARTUP;
    for (int parameter = 0; parameter < function.body().parameters(); parameter++) {
      if (function.body().isPointer(parameter)) {
        solver.add(constraints.node(instance, parameter), InclusionSolver.OPEN);
      }
    }
    return true;
  }

  private Instance shared(Global function) {
    return shared.computeIfAbsent(function, unused -> register(new Instance(function, null, null)));
  }

  private Instance register(Instance instance) {
    instances.computeIfAbsent(instance.function, unused -> new ArrayList<>()).add(instance);
    pending.add(instance);
    return instance;
  }

  private void generate(Instance instance) {
    Body body = instance.function.body();
    for (int value = body.start(0); value < body.size(); value++) {
      if (body.op(value) == Op.CALL && !isLeftOut(new Site(instance.function, value))) {
        int site = value;
        int[] arguments = new int[body.operandCount(site) - 1];
        Arrays.setAll(arguments, i -> body.operand(site, i + 1));
        resolve(
            new Indirect(
                instance, site, Call.Kind.PLAIN, body.operand(site, 0), IntList.of(arguments), -1));
      } else {
        constraints.add(instance, value);
      }
    }
    dispatch.record(instance);
  }

  private boolean isLeftOut(Site call) {
    return assertions.isFailure(call) || StandardLibrary.destroysMovedElement(call);
  }

  private void resolve(Indirect call) {
    Global function = call.instance.function;
    Body body = function.body();
    if (body.op(call.selector) == Op.SYMBOL) {
      Global callee = function.resolve(body.immediate(call.selector));
      calledIndirectly.addAll(call.kind == Call.Kind.PLAIN ? List.of() : List.of(callee));
      connect(call, callee, Call.Resolution.DIRECT);
    } else if (body.op(call.selector) != Op.UNKNOWN && body.op(call.selector) != Op.CONSTANT) {
      indirect.add(call);
      indirectSites.add(new Site(function, call.site));
      follow(call, constraints.node(call.instance, call.selector));
    }
  }

  private void follow(Indirect call, Node functions) {
    solver.watch(
        functions,
        id -> {
          Global callee = solver.isFunction(id) ? solver.place(id).object().owner() : null;
          if (callee != null && accepts(call, callee)) {
            connect(call, callee, Call.Resolution.POINTER);
          }
        });
  }

  /**
   * C code casts function pointers, so the parameters have to agree, and the result only if it is
   * used. A virtual call reaches nothing but methods, whatever else has shared its object's bytes.
   */
  private boolean accepts(Indirect call, Global callee) {
    Site site = new Site(call.instance.function, call.site);
    if (call.kind == Call.Kind.PLAIN
        && Vtables.isVirtualInLibrary(site)
        && (!methods.contains(callee)
            || pointers.cannotOwn(StandardLibrary.sharedPointee(site.location()), callee))) {
      return false;
    }
    return call.kind != Call.Kind.PLAIN
        || callee.symbol().signature() == call.instance.function.body().immediate(call.site)
        || (callee.hasBody() ? fits(call, callee) : models.of(callee.symbol()) != null);
  }

  private static boolean fits(Indirect call, Global callee) {
    Body caller = call.instance.function.body();
    return caller.bits(call.site) == 0
        && callee.body().parameters() == call.arguments.size()
        && IntStream.range(0, call.arguments.size())
            .allMatch(i -> caller.bits(call.arguments.getInt(i)) == callee.body().bits(i));
  }

  private void connect(Indirect from, Global callee, Call.Resolution resolution) {
    Instance caller = from.instance;
    Site site = new Site(caller.function, from.site);
    Call call =
        calls.computeIfAbsent(
            new Key(site, callee, from.kind),
            key ->
                new Call(
                    calls.size(),
                    site,
                    callee,
                    from.kind,
                    resolution,
                    from.selector,
                    from.arguments.toIntArray(),
                    from.array,
                    models.of(callee.symbol()),
                    models.behaviourOf(callee.symbol())));
    if (resolution != Call.Resolution.DIRECT) {
      resolvedSites.add(site);
      calledIndirectly.add(callee);
    }
    Primitive primitive = call.primitive();
    if (call.entersBody()) {
      enter(caller, call);
    } else if (primitive != null && from.kind == Call.Kind.PLAIN) {
      model(caller, call, primitive);
    } else {
      for (int argument : from.arguments) {
        if (argument >= 0
            && site.body().isPointer(argument)
            && !StandardLibrary.isRuntime(callee)) {
          callbacks.handOver(site, constraints.node(caller, argument));
        }
      }
      openResult(caller, site);
    }
  }

  private void openResult(Instance caller, Site site) {
    if (site.body().isPointer(site.value())) {
      solver.add(constraints.node(caller, site.value()), InclusionSolver.OPEN);
    }
  }

  private void enter(Instance caller, Call call) {
    if (caller.callees.containsKey(call)) {
      return;
    }
    Instance callee =
        policy.clones(caller, call)
            ? register(new Instance(call.callee(), caller, call))
            : shared(call.callee());
    caller.callees.put(call, callee);
    callee.entries++;
    callee.caller = caller;
    callee.calledAt = call.site();
    Body body = call.site().body();
    for (int parameter = 0; parameter < call.callee().body().parameters(); parameter++) {
      int argument = call.argument(parameter);
      if (argument >= 0 && call.passesElement(parameter)) {
        View element = shapes.view(call.callee(), parameter);
        constraints.index(
            constraints.node(caller, argument),
            element == null ? Long.BYTES : element.type().size(),
            constraints.node(callee, parameter));
      } else if (argument >= 0 && Constraints.carriesAddress(body, argument)) {
        solver.flow(dispatch.passed(caller, call, argument), constraints.node(callee, parameter));
      } else if (argument < 0 && call.callee().body().isPointer(parameter)) {
        solver.add(constraints.node(callee, parameter), InclusionSolver.OPEN);
      }
    }
    if (call.kind() == Call.Kind.PLAIN && Constraints.carriesAddress(body, call.site().value())) {
      solver.flow(callee.result, constraints.node(caller, call.site().value()));
      if (Pairs.isPair(body, call.site().value())) {
        constraints.pairs.receive(caller, call.site().value(), callee);
      }
    }
  }

  private void model(Instance caller, Call call, Primitive primitive) {
    int site = call.site().value();
    int entry = call.argument(primitive.entry());
    int object = call.argument(primitive.object());
    int[] passed = primitive.arguments().stream().mapToInt(call::argument).toArray();
    switch (primitive.role()) {
      case ALLOCATE ->
          allocations.deliver(caller, site, object, allocations.allocate(caller, call));
      case REALLOCATE -> {
        allocations.deliver(caller, site, site, allocations.allocate(caller, call));
        if (object >= 0) {
          solver.flow(constraints.node(caller, object), constraints.node(caller, site));
        }
      }
      case SPAWN ->
          allocations.deliver(
              caller,
              site,
              object,
              heap.create(MemoryObject.Kind.THREAD, caller, site, Type.UNKNOWN));
      case INIT, SEMAPHORE_INIT -> {
        if (object == site) {
          allocations.deliver(
              caller, site, site, heap.create(MemoryObject.Kind.HEAP, caller, site, Type.UNKNOWN));
        }
      }
      default -> openResult(caller, call.site());
    }
    if (entry >= 0 && primitive.role() == Role.AT_EXIT) {
      solver.watch(
          constraints.node(caller, entry),
          id -> {
            if (solver.isFunction(id)) {
              addRoot(
                  new Root(solver.place(id).object().owner(), Root.Kind.SHUTDOWN, call.site()),
                  caller,
                  passed);
            }
          });
    } else if (entry >= 0) {
      resolve(
          new Indirect(
              caller,
              site,
              primitive.role() == Role.SPAWN ? Call.Kind.SPAWN : Call.Kind.CALLBACK,
              entry,
              IntList.of(passed),
              call.is(Role.CALLBACK) ? object : -1));
    }
  }

  private List<Indirect> unresolved() {
    return indirect.stream()
        .filter(call -> !resolvedSites.contains(new Site(call.instance.function, call.site)))
        .toList();
  }

  /** With {@code namesakes}, also by the same member of structs that begin alike and are cast. */
  private boolean resolveByField(boolean namesakes) {
    int before = calls.size();
    for (Indirect call : unresolved()) {
      Global function = call.instance.function;
      Body body = function.body();
      Field field =
          body.op(call.selector) == Op.LOAD
              ? shapes.layouts().field(shapes.view(function, body.operand(call.selector, 0)))
              : null;
      if (field != null) {
        (namesakes ? heap.namesakes(field) : List.of(field))
            .forEach(one -> follow(call, heap.field(one).all()));
      }
    }
    return calls.size() > before;
  }

  /** Pairs the calls that have no target with the stored functions that have no call. */
  private boolean resolveBySignature() {
    int before = calls.size();
    Map<Long, List<Global>> idle =
        heap.addressTaken().stream()
            .filter(
                function ->
                    function.hasBody()
                        && !calledIndirectly.contains(function)
                        && !roots.containsKey(function))
            .collect(Collectors.groupingBy(function -> function.symbol().signature()));
    for (Indirect call : unresolved()) {
      List<Global> guesses =
          idle.getOrDefault(call.instance.function.body().immediate(call.site), List.of());
      if (call.kind == Call.Kind.PLAIN
          && solver.budgets().allows(Budget.SIGNATURE_GUESSES, guesses.size())) {
        guesses.forEach(callee -> connect(call, callee, Call.Resolution.SIGNATURE));
      }
    }
    return calls.size() > before;
  }

  public CallGraph callGraph(Budgets budgets) {
    Set<Site> tableCalls =
        resolvedSites.stream().filter(this::readsOneTable).collect(Collectors.toSet());
    Set<Site> dropped = Thinning.sitesToDrop(calls.values(), tableCalls);
    List<Call> kept =
        calls.values().stream().filter(call -> !dropped.contains(call.site())).toList();
    if (solver.dropsCode || !dropped.isEmpty()) {
      budgets.ranOut(Budget.WIDE_CALL_EDGES);
      // What has lost all its callers is checked like any function that unseen code calls.
      Set<Global> called = kept.stream().map(Call::callee).collect(Collectors.toSet());
      instances.keySet().stream()
          .filter(function -> !called.contains(function) && !StandardLibrary.isMachinery(function))
          .forEach(
              function ->
                  roots.putIfAbsent(function, new Root(function, Root.Kind.CALLBACK, null)));
    }
    return new CallGraph(
        List.copyOf(instances.keySet()),
        kept,
        List.copyOf(roots.values()),
        tableCalls,
        indirectSites.size(),
        indirectSites.size() - resolvedSites.size() + dropped.size());
  }

  private boolean readsOneTable(Site site) {
    int selector = site.body().operand(site.value(), 0);
    Targets rows =
        site.body().op(selector) == Op.LOAD
            ? pointsTo().of(new Site(site.function(), site.body().operand(selector, 0)))
            : Targets.UNKNOWN;
    List<MemoryObject> tables = rows.places().stream().map(Place::object).distinct().toList();
    return rows.isClosed()
        && tables.size() == 1
        && tables.get(0).kind() == MemoryObject.Kind.GLOBAL
        && !tables.get(0).owner().symbol().initializer().isEmpty();
  }

  public PointsTo pointsTo() {
    return new PointsTo(shapes, solver, heap, instances);
  }
}
