package dev.unknot.tools.benchmark;

import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Picks archive members as a linker does, so that unused ones do not raise the floor. */
final class Archives {
  private static final Pattern SYMBOL = Pattern.compile("(.*\\.bc): (\\S+) (\\S) .*");

  private Archives() {}

  /** The whole modules, and the first member that defines each symbol that is then missing. */
  static Set<Path> link(Set<Path> whole, Set<Path> members, Processes processes)
      throws IOException, InterruptedException {
    if (members.isEmpty()) {
      return whole;
    }
    Processes.require("llvm-nm-19", "llvm-19");
    List<String> command =
        new ArrayList<>(List.of("llvm-nm-19", "--extern-only", "--portability", "-A"));
    Stream.concat(whole.stream(), members.stream()).forEach(file -> command.add(file.toString()));
    Map<String, Path> providers = new HashMap<>();
    Map<Path, List<String>> needs = new HashMap<>();
    for (String line : processes.run(Path.of("."), command).lines().toList()) {
      Matcher symbol = SYMBOL.matcher(line);
      if (!symbol.matches()) {
        continue;
      }
      Path module = Path.of(symbol.group(1));
      if ("Uwv".contains(symbol.group(3))) {
        needs.computeIfAbsent(module, key -> new ArrayList<>()).add(symbol.group(2));
      } else {
        providers.putIfAbsent(symbol.group(2), module);
      }
    }
    Set<Path> taken = new LinkedHashSet<>(whole);
    Deque<String> missing = new ArrayDeque<>(List.of("main"));
    whole.forEach(module -> missing.addAll(needs.getOrDefault(module, List.of())));
    while (!missing.isEmpty()) {
      Path provider = providers.get(missing.remove());
      if (provider != null && taken.add(provider)) {
        missing.addAll(needs.getOrDefault(provider, List.of()));
      }
    }
    return taken;
  }
}
