package dev.unknot.pointer.demand;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Gives a function that is called through a pointer only the objects that lead to it: the receivers
 * whose vtable has the method, and the argument that is kept beside the callback.
 */
final class Receivers {
  private record Dispatch(Call call, int anchor, CallString context) {}

  private final Memory memory;
  private final DemandSolver solver;
  private final Tracer tracer;
  private final Map<Dispatch, Question> chosen = new HashMap<>();

  Receivers(Memory memory, DemandSolver solver, Tracer tracer) {
    this.memory = memory;
    this.solver = solver;
    this.tracer = tracer;
  }

  /** What a call that is made in some context passes as an argument. */
  Question argument(Call call, int argument, CallString context) {
    int anchor =
        call.resolution() != Call.Resolution.DIRECT && memory.calls().at(call.site()).size() > 1
            ? commonSource(call.site().body(), call.selector(), argument)
            : -1;
    if (anchor < 0) {
      return tracer.value(new Site(call.caller(), argument), context);
    }
    Question objects =
        chosen.computeIfAbsent(
            new Dispatch(call, anchor, context), key -> new Question(asked -> choose(asked, key)));
    return along(call.caller(), argument, anchor, objects);
  }

  private void choose(Question asked, Dispatch dispatch) {
    Call call = dispatch.call;
    solver.watch(
        asked,
        tracer.value(new Site(call.caller(), dispatch.anchor), dispatch.context),
        object -> {
          if (!object.isObject()) {
            solver.add(asked, object);
            return;
          }
          solver.watch(
              asked,
              along(call.caller(), call.selector(), dispatch.anchor, tracer.just(object)),
              callee -> {
                if (callee.isAny() || call.callee().equals(callee.function())) {
                  solver.add(asked, object);
                }
              });
        });
  }

  /** The nearest value from which both of two are reached by offsets and loads, or -1. */
  private static int commonSource(Body body, int one, int other) {
    List<Integer> sources = sources(body, one).toList();
    return sources(body, other)
        .filter(source -> sources.contains(source) && body.op(source) != Op.SYMBOL)
        .findFirst()
        .orElse(-1);
  }

  private static Stream<Integer> sources(Body body, int value) {
    Op op = body.op(value);
    return Stream.concat(
        Stream.of(value),
        op == Op.OFFSET || op == Op.LOAD ? sources(body, body.operand(value, 0)) : Stream.empty());
  }

  /** A value that is reached from an anchor, given what that is. */
  private Question along(Global function, int value, int anchor, Question given) {
    if (value == anchor) {
      return given;
    }
    Body body = function.body();
    int base = body.operand(value, 0);
    Question from = along(function, base, anchor, given);
    return body.op(value) == Op.OFFSET
        ? tracer.shift(from, body.immediate(value))
        : tracer.load(from, memory.shapes().view(function, base));
  }
}
