package dev.unknot.frontend.input;

import dev.unknot.frontend.input.command.Invocation;
import dev.unknot.frontend.input.command.Words;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Reads a compile_commands.json. It takes only the flags, and runs none of the commands. */
final class CompileDatabase {
  static final String FILE_NAME = "compile_commands.json";

  private final Path database;
  private final List<String> extraFlags;
  private final Set<Part> parts = new LinkedHashSet<>();

  private CompileDatabase(Path database, List<String> extraFlags) {
    this.database = database;
    this.extraFlags = extraFlags;
  }

  /** The C and C++ units, each once. A bad entry costs only itself. */
  static List<Part> read(Path file, List<String> extraFlags, Consumer<InputProblem> problems)
      throws BadInputException {
    CompileDatabase reader = new CompileDatabase(file, extraFlags);
    boolean sound = true;
    for (Json entry : Json.read(file, "have the build write the compile database again").items()) {
      Path blamed = file;
      try {
        Path directory = reader.directoryOf(entry);
        Path source = Words.path(directory, entry.get("file").text());
        List<String> words = wordsOf(entry);
        blamed = source;
        reader.add(source, directory, Invocation.parse(words, directory));
      } catch (BadInputException e) {
        problems.accept(e.problemWith(blamed));
        sound = false;
      }
    }
    if (sound && reader.parts.isEmpty()) {
      throw new BadInputException(
          "it has no entry for a C or C++ file", "write it during a clean build");
    }
    return List.copyOf(reader.parts);
  }

  private Path directoryOf(Json entry) throws BadInputException {
    Path beside = database.toAbsolutePath().resolveSibling(".");
    return Words.path(beside, entry.get("directory").text() + "/.");
  }

  private static List<String> wordsOf(Json entry) throws BadInputException {
    if (entry.has("arguments")) {
      return entry.get("arguments").texts();
    }
    if (!entry.has("command")) {
      throw entry.wrong("the entry has neither \"arguments\" nor \"command\"");
    }
    String command = entry.get("command").text();
    try {
      return Words.split(command);
    } catch (BadInputException e) {
      throw entry.wrong(String.valueOf(e.getMessage()));
    }
  }

  private void add(Path file, Path directory, Invocation command) throws BadInputException {
    // The entry's file decides, since one command can compile several, or spell it otherwise.
    List<Invocation.Source> named =
        command.sources().stream().filter(source -> source.file().equals(file)).toList();
    if (named.isEmpty()) {
      named = Invocation.parse(List.of("cc", file.toString()), directory).sources();
    }
    if (named.isEmpty() || !named.get(0).isAnalysable()) {
      return;
    }
    if (!Files.isRegularFile(file)) {
      throw new BadInputException(
          "the compile database names it, but there is no such file",
          "run the build if it is generated, or else write the database again");
    }
    List<String> flags = new ArrayList<>(command.flags());
    flags.addAll(extraFlags);
    // Build folders get deleted, and the sources and most flags do not depend on them.
    Path existing = Files.isDirectory(directory) ? directory : file.resolveSibling(".");
    parts.add(new Part.Source(file, existing, named.get(0).language(), flags, true));
  }
}
