package dev.unknot.pointer.callgraph;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Program;
import dev.unknot.ir.Site;
import dev.unknot.ir.Symbol;
import dev.unknot.model.Models;
import dev.unknot.pointer.constraints.ClonePolicy;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A function that starts running without a call in the program.
 *
 * @param handedOverAt the call that gives a callback to unseen code, if one is known
 */
public record Root(Global function, Kind kind, @Nullable Site handedOverAt) {
  private static final Set<String> PLUGIN_LOADERS =
      Set.of("dlopen", "lt_dlopen", "lt_dlopenext", "g_module_open");

  /** Why it runs. */
  public enum Kind {
    MAIN,
    /** Runs before main, when there is no other thread. */
    STARTUP,
    /** Runs as the program ends. */
    SHUTDOWN,
    EXPORTED,
    /** The user named it as a thread. */
    ENTRY,
    CALLBACK
  }

  /**
   * The roots that are known before any pointer is: main, constructors, and a library's interface.
   */
  public static List<Root> initial(
      Program program, Models models, boolean library, List<Global> entries) {
    List<Root> roots = new ArrayList<>();
    boolean exports =
        library || (entries.isEmpty() && program.functions().stream().noneMatch(Root::isMain));
    for (Global function : program.functions()) {
      Symbol symbol = function.symbol();
      Kind kind = null;
      if (entries.contains(function)) {
        kind = Kind.ENTRY;
      } else if (isMain(function)) {
        kind = Kind.MAIN;
      } else if (symbol.is(Symbol.Trait.CONSTRUCTOR)) {
        kind = Kind.STARTUP;
      } else if (symbol.is(Symbol.Trait.DESTRUCTOR)) {
        kind = Kind.SHUTDOWN;
      } else if (exports
          && symbol.linkage() != Symbol.Linkage.LOCAL
          && !symbol.is(Symbol.Trait.INLINE)
          && models.of(symbol) == null) {
        kind = Kind.EXPORTED;
      }
      if (kind != null) {
        roots.add(new Root(function, kind, null));
      }
    }
    if (exports) {
      // A private method that nothing here uses is called by the inline methods of a header.
      Set<Global> used = mentioned(program);
      roots.removeIf(
          root ->
              root.kind == Kind.EXPORTED
                  && root.function.symbol().is(Symbol.Trait.PRIVATE)
                  && used.contains(root.function));
    } else {
      roots.addAll(forPlugins(program, models, roots));
    }
    // Where a library marks its interface by visibility, the rest is internal.
    if (roots.stream().anyMatch(root -> root.kind == Kind.EXPORTED && !root.isHidden())) {
      roots.removeIf(root -> root.kind == Kind.EXPORTED && root.isHidden());
    }
    // Otherwise a function that other files use needs its linkage for that, and is not shown to be
    // public.
    if (program.functions().stream()
            .noneMatch(
                function ->
                    function.symbol().linkage() == Symbol.Linkage.STRONG
                        && function.symbol().is(Symbol.Trait.HIDDEN))
        && exports) {
      Set<Global> shared = calledAcrossFiles(program);
      roots.removeIf(root -> root.kind == Kind.EXPORTED && shared.contains(root.function));
    }
    return roots;
  }

  /** A program that loads plugins offers them the functions that it never uses itself. */
  private static List<Root> forPlugins(Program program, Models models, List<Root> roots) {

    if (program.globals().stream()
        .noneMatch(global -> PLUGIN_LOADERS.contains(global.symbol().name()))) {
      return List.of();
    }
    Set<Global> used = mentioned(program);
    roots.forEach(root -> used.add(root.function));
    return program.functions().stream()
        .filter(
            function ->
                !used.contains(function)
                    && function.symbol().linkage() == Symbol.Linkage.STRONG
                    && !function.symbol().is(Symbol.Trait.HIDDEN)
                    && models.of(function.symbol()) == null)
        .map(function -> new Root(function, Kind.CALLBACK, null))
        .toList();
  }

  /** The globals that some code or data refers to. */
  private static Set<Global> mentioned(Program program) {
    Set<Global> used = new HashSet<>();
    for (Global global : program.globals()) {
      global.symbol().initializer().stream()
          .filter(datum -> datum.symbol() >= 0)
          .forEach(datum -> used.add(global.resolve(datum.symbol())));
      for (int value = 0; global.hasBody() && value < global.body().start(0); value++) {
        if (global.body().op(value) == Op.SYMBOL) {
          used.add(global.resolve(global.body().immediate(value)));
        }
      }
    }
    return used;
  }

  private static Set<Global> calledAcrossFiles(Program program) {
    Set<Global> shared = new HashSet<>();
    for (Global function : program.functions()) {
      Body body = function.body();
      List<Global> own =
          IntStream.range(body.start(0), body.size())
              .filter(value -> body.op(value) == Op.CALL)
              .mapToObj(value -> ClonePolicy.directCallee(function, value))
              .filter(Objects::nonNull)
              .distinct()
              .toList();

      own.stream()
          .filter(
              callee ->
                  !callee.symbol().location().file().equals(function.symbol().location().file()))
          .forEach(shared::add);
    }
    return shared;
  }

  private boolean isHidden() {
    return function.symbol().is(Symbol.Trait.HIDDEN);
  }

  private static boolean isMain(Global function) {
    return function.symbol().name().equals("main");
  }
}
