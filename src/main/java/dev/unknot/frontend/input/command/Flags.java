package dev.unknot.frontend.input.command;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Chooses the flags of a build that bear on what its sources mean. The rest would optimise or
 * instrument the code, hide the sources' paths, load plug-ins, or write into the build's folder.
 */
final class Flags {
  /** Options that matter and whose value is the next word. */
  private static final Set<String> KEPT_WITH_VALUE =
      words(
          "-D -U -I -F -isystem -iquote -idirafter -imacros -iprefix -iwithprefix"
              + " -iwithprefixbefore -isysroot -iframework -cxx-isystem -isystem-after --sysroot"
              + " -target --std --include-directory --define-macro --undefine-macro");

  private static final Set<String> DROPPED_WITH_VALUE =
      words(
          "-MF -MT -MQ -MJ -B -T -u -z -e -A -G -arch -mllvm -Xassembler -Xanalyzer --param"
              + " -aux-info -dumpbase -dumpbase-ext -dumpdir -wrapper -specs -imultilib --config"
              + " -include-pch -serialize-diagnostics --serialize-diagnostics -index-store-path"
              + " -framework -weak_framework -install_name -compatibility_version"
              + " -current_version -rpath -rpath-link -soname -h -m -Map -plugin -dynamic-linker"
              + " --dynamic-linker --version-script -undefined -exported_symbols_list"
              + " -bundle_loader");

  private static final Set<String> SPECIAL_WITH_VALUE =
      words("-o --output -x -L -l -Xlinker -Xclang -Xpreprocessor -include --include");

  private static final Pattern KEPT =
      Pattern.compile(
          "-[DUIFmf].*|-i(system|quote|dirafter|macros|sysroot|framework).*|--?std(lib)?=.*"
              + "|--(sysroot|target|gcc-toolchain|gcc-install-dir)=.*|-nostd(lib)?inc(\\+\\+)?"
              + "|-ansi|-pthread|-trigraphs|-undef",
          Pattern.DOTALL);

  private static final Pattern DROPPED =
      Pattern.compile(
          "-f(no-)?(lto|fat-lto|thin|whole-program|split-|sanitize|profile|cs-profile|auto-profile"
              + "|test-coverage|coverage|instrument|xray|memory-profile|debug-|file-|macro-prefix"
              + "|standalone-debug|limit-debug|eliminate-unused|embed-|plugin|pass-plugin|use-ld"
              + "|dump-|opt-info|save-|time-|proc-stat|stack-usage|stack-protector|callgraph"
              + "|diagnostics|color|crash|record-|pch-|deps-|module|implicit-module|trivial-auto"
              + "|virtual-function-elim|syntax-only|preprocessed|directives-only|analyzer).*"
              + "|-f(no-)?(pic|PIC|pie|PIE)|-mtune=.*|-mllvm.*");

  private Flags() {}

  private static Set<String> words(String text) {
    return Set.of(text.split(" ", -1));
  }

  static boolean takesValue(String option) {
    return KEPT_WITH_VALUE.contains(option)
        || DROPPED_WITH_VALUE.contains(option)
        || SPECIAL_WITH_VALUE.contains(option);
  }

  /** Filters options, each of which is followed by its value if it {@link #takesValue}. */
  static List<String> forClang(List<String> options) {
    List<String> kept = new ArrayList<>();
    List<String> forwarded = new ArrayList<>();
    for (int i = 0; i < options.size(); i++) {
      String option = options.get(i);
      if (takesValue(option)) {
        String value = ++i < options.size() ? options.get(i) : "";
        if (option.equals("-Xclang") || option.equals("-Xpreprocessor")) {
          forwarded.add(value);
        } else if (option.equals("-include") || option.equals("--include")) {
          // Past the driver, which would prefer another compiler's precompiled header.
          kept.addAll(List.of("-Xclang", "-include", "-Xclang", value));
        } else if (KEPT_WITH_VALUE.contains(option)) {
          kept.addAll(List.of(option, value));
        }
      } else if (option.startsWith("-Wp,")) {
        forwarded.addAll(List.of(option.substring("-Wp,".length()).split(",", -1)));
      } else if (option.matches("-include[^-].*|--include=.+")) {
        String header = option.replaceFirst("^(--include=|-include)", "");
        kept.addAll(List.of("-Xclang", "-include", "-Xclang", header));
      } else if (KEPT.matcher(option).matches() && !DROPPED.matcher(option).matches()) {
        kept.add(option);
      }
    }
    if (!forwarded.isEmpty()) {
      kept.addAll(forClang(forwarded));
    }
    return kept;
  }
}
