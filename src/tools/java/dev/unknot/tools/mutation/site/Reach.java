package dev.unknot.tools.mutation.site;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.model.Models;
import dev.unknot.model.Primitive;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The code that threads reach: from main, or a library's exported functions, through direct calls
 * and every function whose address reached code or data mentions, as a spawn does.
 */
public final class Reach {
  private final Models models;
  private final Map<Global, LiveCode> code = new HashMap<>();
  private final Map<Global, List<Site>> callers = new HashMap<>();
  private final Set<Global> data = new HashSet<>();
  private final Deque<Global> work = new ArrayDeque<>();

  Reach(Program program, Models models) {
    this.models = models;
    boolean library = program.functions().stream().noneMatch(Reach::isMain);
    for (Global function : program.functions()) {
      if (isMain(function)
          || function.symbol().is(Symbol.Trait.CONSTRUCTOR)
          || (library && isExported(function.symbol()))) {
        enter(function, Map.of());
      }
    }
    while (!work.isEmpty()) {
      scan(work.remove());
    }
    for (LiveCode live : functions()) {
      for (Site call : live.calls()) {
        Global callee = LiveCode.callee(call);
        if (callee != null) {
          callers.computeIfAbsent(callee, unused -> new ArrayList<>()).add(call);
        }
      }
    }
  }

  public static boolean isMain(Global function) {
    return function.symbol().name().equals("main");
  }

  private static boolean isExported(Symbol symbol) {
    return symbol.linkage() != Symbol.Linkage.LOCAL
        && !symbol.is(Symbol.Trait.HIDDEN)
        && !symbol.is(Symbol.Trait.INLINE);
  }

  /** In the program's order. */
  public List<LiveCode> functions() {
    return code.values().stream()
        .sorted(Comparator.comparingInt(live -> live.function().id()))
        .toList();
  }

  boolean includes(Global function) {
    return code.containsKey(function);
  }

  /** A reached function, given the constants that all its callers agree on. */
  public LiveCode code(Global function) {
    return requireNonNull(code.get(function));
  }

  List<Site> callers(Global function) {
    return callers.getOrDefault(function, List.of());
  }

  /** The table row of the function that a call names. */
  @Nullable Primitive row(Site call) {
    Global callee = LiveCode.callee(call);
    return callee == null ? null : models.of(callee.symbol());
  }

  private void enter(Global function, Map<Integer, Long> arguments) {
    if (!function.hasBody() || models.of(function.symbol()) != null) {
      return;
    }
    LiveCode known = code.get(function);
    Map<Integer, Long> agreed = new HashMap<>(known == null ? arguments : known.constants());
    if (agreed.entrySet().retainAll(arguments.entrySet()) || known == null) {
      code.put(function, new LiveCode(function, agreed));
      work.add(function);
    }
  }

  private void mention(Global global) {
    if (global.isFunction()) {
      enter(global, Map.of());
    } else if (data.add(global)) {
      work.add(global);
    }
  }

  private void scan(Global global) {
    if (!global.isFunction()) {
      global.symbol().initializer().stream()
          .filter(datum -> datum.symbol() >= 0)
          .forEach(datum -> mention(global.resolve(datum.symbol())));
      return;
    }
    LiveCode live = code(global);
    Body body = global.body();
    for (int value : live.instructions().stream().toArray()) {
      Site site = new Site(global, value);
      Global callee = body.op(value) == Op.CALL ? LiveCode.callee(site) : null;
      if (callee != null) {
        enter(callee, live.arguments(site));
      }
      for (int i = callee == null ? 0 : 1; i < body.operandCount(value); i++) {
        int root = Shapes.root(body, body.operand(value, i));
        if (body.op(root) == Op.SYMBOL) {
          mention(global.resolve(body.immediate(root)));
        }
      }
    }
  }
}
