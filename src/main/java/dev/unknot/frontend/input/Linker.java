package dev.unknot.frontend.input;

import dev.unknot.frontend.input.Target.Group;
import dev.unknot.frontend.input.Target.Use;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.Symbol.Linkage;
import dev.unknot.ir.Unit;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Decides which units make up each program, as a linker decides which members of an archive to
 * take. Choosing among the definitions of those units is left to {@code Program.link}.
 */
final class Linker {
  private static final String MAIN = "main";

  /** A loaded part. There is one object for each, so identity works. */
  private static final class Module {
    final Part part;
    final Unit unit;
    final Set<String> defined = new HashSet<>();
    final Set<String> strong = new HashSet<>();
    final List<String> needed = new ArrayList<>();

    Module(Part part, Unit unit) {
      this.part = part;
      this.unit = unit;
      defined.addAll(unit.aliases().keySet());
      for (Symbol symbol : unit.symbols()) {
        if (symbol.linkage() == Linkage.DECLARED) {
          needed.add(symbol.name());
        } else if (symbol.linkage() != Linkage.LOCAL) {
          defined.add(symbol.name());
        }
        if (symbol.linkage() == Linkage.STRONG) {
          strong.add(symbol.name());
        }
      }
    }
  }

  private final Map<Part, Module> modules = new HashMap<>();

  Linker(Map<Part, Unit> units) {
    units.forEach((part, unit) -> modules.put(part, new Module(part, unit)));
  }

  /** What is named beside a capture joins each of its programs, as more objects would. */
  List<Loaded.Linked> programs(List<Target> targets, List<Group> loose) {
    List<Loaded.Linked> programs = new ArrayList<>();
    Set<Path> used = new HashSet<>();
    for (Target target : targets) {
      boolean first = used.isEmpty();
      if (!used.addAll(sourcesUsedBy(target)) && !first && target.kind() == Target.Kind.LIBRARY) {
        continue;
      }
      List<Group> groups = new ArrayList<>(target.groups());
      groups.addAll(loose);
      programs.addAll(
          target.kind() == Target.Kind.UNLINKED
              ? infer(groups, target.name())
              : List.of(link(target, groups)));
    }
    if (targets.isEmpty()) {
      programs.addAll(infer(loose, ""));
    }
    programs.removeIf(program -> program.units().isEmpty());
    return programs;
  }

  /**
   * A library uses all its sources that define something. An executable uses only those that it
   * needs, of a shared library too: a small tool must not stand in for the library that it links.
   */
  private List<Path> sourcesUsedBy(Target target) {
    Set<Module> used = modulesOf(target.groups(), Use.values());
    if (target.kind() == Target.Kind.EXECUTABLE) {
      used = close(modulesOf(target.groups(), Use.OBJECTS, Use.LINKED), Set.of(), used, true);
    }
    return used.stream()
        .filter(module -> !module.defined.isEmpty())
        .map(module -> module.part.file())
        .toList();
  }

  private Loaded.Linked link(Target target, List<Group> groups) {
    Set<Module> taken = modulesOf(groups, Use.OBJECTS, Use.LINKED);
    Set<Module> shared = modulesOf(groups, Use.SHARED);
    Set<Module> all = modulesOf(groups, Use.values());
    return linked(
        target.name(), close(taken, shared, all, target.kind() == Target.Kind.EXECUTABLE));
  }

  /**
   * Makes programs of parts whose links are not known. They are one program unless several define
   * main. Then each of those takes what it needs, and whatever is left over is a library.
   */
  private List<Loaded.Linked> infer(List<Group> groups, String nameOfWhole) {
    Set<Module> all = withoutVariants(modulesOf(groups, Use.values()));
    Set<Module> named = modulesOf(groups, Use.OBJECTS, Use.LINKED, Use.SHARED);
    named.retainAll(all);
    List<Module> mains = withMain(withMain(named).isEmpty() ? all : named);
    if (mains.size() <= 1) {
      boolean program = !withMain(named).isEmpty();
      return List.of(linked(nameOfWhole, program ? close(named, Set.of(), all, true) : all));
    }
    List<Loaded.Linked> programs = new ArrayList<>();
    List<Module> others = all.stream().filter(module -> !mains.contains(module)).toList();
    Set<Module> unused = new LinkedHashSet<>(withMain(named).isEmpty() ? all : named);
    for (Module main : mains) {
      Set<Module> taken = new LinkedHashSet<>(List.of(main));
      String name = main.part.file().toString();
      for (Group group : groups) {
        if (group.use() == Use.LINKED && group.parts().contains(main.part)) {
          taken.addAll(modulesOf(List.of(group), Use.LINKED));
          name = group.file().toString();
        }
      }
      // Where two programs define one name, the definition nearest to main is likely to be its own.
      Set<Module> candidates = new LinkedHashSet<>(taken);
      others.stream()
          .sorted(Comparator.comparingInt(other -> -nearness(main, other)))
          .forEach(candidates::add);
      Set<Module> program = close(taken, Set.of(), candidates, true);
      unused.removeAll(program);
      programs.add(linked(name, program));
    }
    if (!unused.isEmpty()) {
      programs.add(linked("other units", close(unused, Set.of(), others, false)));
    }
    return programs;
  }

  private static List<Module> withMain(Collection<Module> modules) {
    return modules.stream().filter(module -> module.strong.contains(MAIN)).toList();
  }

  private static int nearness(Module one, Module other) {
    String a = one.part.file().toString();
    String b = other.part.file().toString();
    int common = 0;
    while (common < Math.min(a.length(), b.length()) && a.charAt(common) == b.charAt(common)) {
      common++;
    }
    return common;
  }

  /** Of a source that is compiled several ways, keeps those that could be linked together. */
  private static Set<Module> withoutVariants(Set<Module> all) {
    Map<Object, Set<String>> definedBySource = new HashMap<>();
    Set<Module> kept = new LinkedHashSet<>();
    for (Module module : all) {
      Object source = module.part instanceof Part.Source ? module.part.file() : module.part;
      Set<String> earlier = definedBySource.computeIfAbsent(source, key -> new HashSet<>());
      if (Collections.disjoint(earlier, module.strong)) {
        earlier.addAll(module.strong);
        kept.add(module);
      }
    }
    return kept;
  }

  /**
   * Adds to {@code taken} and {@code shared} the first candidate that defines each missing symbol,
   * until none is missing. The result is in the candidates' order.
   */
  private static Set<Module> close(
      Set<Module> taken, Set<Module> shared, Collection<Module> candidates, boolean executable) {
    Map<String, Module> providers = new HashMap<>();
    candidates.forEach(module -> module.defined.forEach(n -> providers.putIfAbsent(n, module)));
    Set<Module> chosen = new HashSet<>(taken);
    chosen.addAll(shared);
    Set<String> defined = new HashSet<>();
    Deque<String> missing = new ArrayDeque<>(executable ? List.of(MAIN) : List.of());
    for (Module module : candidates) {
      if (taken.contains(module)) {
        defined.addAll(module.defined);
      }
      if (chosen.contains(module)) {
        missing.addAll(module.needed);
      }
    }
    while (!missing.isEmpty()) {
      String name = missing.remove();
      Module provider = defined.contains(name) ? null : providers.get(name);
      if (provider != null && chosen.add(provider)) {
        defined.addAll(provider.defined);
        missing.addAll(provider.needed);
      }
    }
    Set<Module> ordered = new LinkedHashSet<>(candidates);
    ordered.retainAll(chosen);
    return ordered;
  }

  private Set<Module> modulesOf(List<Group> groups, Use... uses) {
    Set<Module> found = new LinkedHashSet<>();
    for (Group group : groups) {
      for (Part part : List.of(uses).contains(group.use()) ? group.parts() : List.<Part>of()) {
        Module module = modules.get(part);
        if (module != null) {
          found.add(module);
        }
      }
    }
    return found;
  }

  private static Loaded.Linked linked(String name, Set<Module> modules) {
    return new Loaded.Linked(name, modules.stream().map(module -> module.unit).toList());
  }
}
