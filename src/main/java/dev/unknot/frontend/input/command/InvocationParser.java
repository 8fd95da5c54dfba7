package dev.unknot.frontend.input.command;

import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.command.Invocation.Operand;
import dev.unknot.frontend.input.command.Invocation.Product;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads one command in the syntax of GCC, clang, ld or ar. */
final class InvocationParser {
  private static final Set<String> SHELL_OPERATORS = Set.of("&&", "||", ";", "|", ">", "2>");

  private final Path directory;
  private final List<String> options = new ArrayList<>();
  private final List<Operand> operands = new ArrayList<>();
  private final List<Path> libraryFolders = new ArrayList<>();
  private Tool tool = Tool.OTHER;
  private Product linked = Product.EXECUTABLE;
  private boolean compiles;
  private boolean makesNothing;
  private @Nullable Path output;
  private String language = "none";
  private boolean whole;
  private boolean wholeOnce;
  private boolean staticOnly;

  InvocationParser(Path directory) {
    this.directory = directory;
  }

  Invocation parse(List<String> command) throws BadInputException {
    int first = 0;
    while (first < command.size() && isPrefix(command.get(first))) {
      first++;
    }
    // distcc and its kin imply cc when an option follows them.
    boolean named = first < command.size() && !command.get(first).startsWith("-");
    String program = named ? command.get(first++) : "cc";
    tool = Tool.of(program);
    List<String> words = Words.expand(command.subList(first, command.size()), directory);
    if (tool == Tool.ARCHIVER) {
      return archiver(words);
    }
    if (!Tool.target(program).isEmpty()) {
      options.add("--target=" + Tool.target(program));
    }
    read(words);
    Product product =
        makesNothing || operands.isEmpty() ? Product.NOTHING : compiles ? Product.OBJECTS : linked;
    return new Invocation(tool, product, output, Flags.forClang(options), operands, libraryFolders);
  }

  private static boolean isPrefix(String word) {
    return Tool.of(word) == Tool.LAUNCHER || word.matches("(?s)(.*/)?env|\\w+=.*");
  }

  /** Which operand is the archive depends on modifiers, so the caller tells it by its content. */
  private Invocation archiver(List<String> words) throws BadInputException {
    boolean writes = false;
    boolean keySeen = false;
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      if (word.equals("--plugin") || word.equals("--target")) {
        i++;
      } else if (word.matches("-[a-zA-Z]+") || (!keySeen && word.matches("[a-zA-Z]+"))) {
        keySeen = true;
        writes |= word.matches(".*[rqdm].*");
      } else if (!word.startsWith("--")) {
        operands.add(new Invocation.File(Words.path(directory, word), false));
      }
    }
    Product product = writes ? Product.ARCHIVE : Product.NOTHING;
    return new Invocation(tool, product, null, List.of(), operands, List.of());
  }

  private void read(List<String> words) throws BadInputException {
    for (int i = 0; i < words.size() && !SHELL_OPERATORS.contains(words.get(i)); i++) {
      String word = words.get(i);
      if (Flags.takesValue(word)) {
        option(word, ++i < words.size() ? words.get(i) : "");
      } else if (word.matches("(?s)-[oxLl].+")) {
        option(word.substring(0, 2), word.substring(2));
      } else if (word.startsWith("--output=")) {
        option("-o", word.substring("--output=".length()));
      } else if (word.startsWith("-Wl,")) {
        linkerWords(List.of(word.substring("-Wl,".length()).split(",", -1)));
      } else if (word.equals("-")) {
        // Standard input is gone by now. Only probes compile it.
        makesNothing = true;
      } else if (word.startsWith("-")) {
        flag(word);
      } else if (!word.isEmpty()) {
        operand(word);
      }
    }
  }

  private void option(String name, String value) throws BadInputException {
    switch (name) {
      case "-o", "--output" -> output = Words.path(directory, value);
      case "-x" -> language = value;
      case "-L" -> libraryFolders.add(Words.path(directory, value));
      case "-l" -> operands.add(new Invocation.Library(libraryNames(value), whole));
      case "-Xlinker" -> linkerWords(List.of(value));
      default -> options.addAll(List.of(name, value));
    }
  }

  private List<String> libraryNames(String name) {
    if (name.startsWith(":")) {
      return List.of(name.substring(1));
    }
    List<String> endings = staticOnly ? List.of(".a") : List.of(".so", ".dylib", ".a");
    return endings.stream().map(ending -> "lib" + name + ending).toList();
  }

  private void flag(String flag) {
    switch (flag) {
      case "-c" -> compiles = true;
      case "-E", "-M", "-MM", "-S", "-fsyntax-only", "-###", "--version", "--help", "-cc1" ->
          makesNothing = true;
      default -> {
        linkerFlag(flag);
        options.add(flag);
      }
    }
  }

  private void linkerFlag(String flag) {
    switch (flag.replaceFirst("^--", "-")) {
      case "-shared", "-Bshareable", "-dynamiclib", "-dylib", "-bundle" ->
          linked = Product.SHARED_LIBRARY;
      case "-r", "-relocatable", "-Ur" -> linked = Product.OBJECT;
      case "-whole-archive", "-all_load" -> whole = true;
      case "-no-whole-archive", "-pop-state" -> whole = false;
      case "-force_load" -> wholeOnce = true;
      case "-static", "-static-pie", "-Bstatic" -> staticOnly = true;
      case "-Bdynamic" -> staticOnly = false;
      default -> {}
    }
  }

  private void linkerWords(List<String> given) throws BadInputException {
    // A compile has no use for them, and their response files need not exist yet.
    List<String> words = compiles ? List.of() : Words.expand(given, directory);
    for (int i = 0; i < words.size(); i++) {
      String word = words.get(i);
      if (word.matches("(?s)-[Ll].+")) {
        option(word.substring(0, 2), word.substring(2));
      } else if ((word.equals("-L") || word.equals("-l")) && i + 1 < words.size()) {
        option(word, words.get(++i));
      } else if (Flags.takesValue(word) || word.equals("--out-implib")) {
        i++;
      } else if (word.startsWith("-")) {
        linkerFlag(word);
      } else if (word.endsWith(".a") || word.endsWith(".o")) {
        file(word);
      }
    }
  }

  private void operand(String word) throws BadInputException {
    String spoken = language.equals("none") ? languageOf(word) : language;
    if (spoken.isEmpty() || tool == Tool.LINKER) {
      file(word);
    } else {
      operands.add(new Invocation.Source(Words.path(directory, word), spoken));
    }
  }

  private void file(String word) throws BadInputException {
    operands.add(new Invocation.File(Words.path(directory, word), whole || wholeOnce));
    wholeOnce = false;
  }

  private String languageOf(String file) {
    return switch (file.substring(file.lastIndexOf('.') + 1)) {
      case "c" -> tool == Tool.CXX_COMPILER ? "c++" : "c";
      case "C", "cc", "cp", "cpp", "CPP", "cxx", "c++" -> "c++";
      case "i" -> "cpp-output";
      case "ii" -> "c++-cpp-output";
      case "m" -> "objective-c";
      case "mm" -> "objective-c++";
      case "s", "S", "sx", "asm" -> "assembler";
      case "h", "hh", "hpp", "hxx" -> "c-header";
      case "f", "F", "f90", "F90", "cu", "rc" -> "other";
      default -> "";
    };
  }
}
