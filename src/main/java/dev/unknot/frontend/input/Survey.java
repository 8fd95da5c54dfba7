package dev.unknot.frontend.input;

import dev.unknot.frontend.capture.CaptureFolder;
import dev.unknot.frontend.capture.Targets;
import dev.unknot.frontend.input.binary.Slice;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Looks at what the user named, and lists the parts to load without loading any. */
final class Survey {
  /** Far beyond any build tree, and soon reached from a root folder that was named by mistake. */
  private static final int MAX_FILES = 1_000_000;

  private static final int MAX_DEPTH = 100;

  /** What builds are known to have linked. */
  final List<Target> targets = new ArrayList<>();

  /** Everything else. */
  final List<Target.Group> loose = new ArrayList<>();

  final List<InputProblem> problems = new ArrayList<>();
  final List<InputProblem> warnings = new ArrayList<>();

  private final Loader.Request request;

  Survey(Loader.Request request) {
    this.request = request;
    for (Path input : request.inputs()) {
      try {
        add(input);
      } catch (BadInputException e) {
        problems.add(e.problemWith(input));
      } catch (IOException e) {
        problems.add(BadInputException.unreadable(e).problemWith(input));
      } catch (UncheckedIOException e) {
        IOException cause = e.getCause() == null ? new IOException(e) : e.getCause();
        problems.add(BadInputException.unreadable(cause).problemWith(input));
      }
    }
  }

  private void add(Path input) throws BadInputException, IOException {
    BasicFileAttributes attributes = Files.readAttributes(input, BasicFileAttributes.class);
    if (attributes.isDirectory()) {
      addFolder(input);
    } else if (attributes.isRegularFile()) {
      addFile(input);
    } else {
      throw new BadInputException("it is not a regular file", BadInputException.NAME_AN_INPUT);
    }
  }

  private void addFile(Path file) throws BadInputException, IOException {
    Format format = Format.of(file, Slice.of(file).head(Format.SAMPLE_BYTES + 1));
    switch (format) {
      case BITCODE, MACHINE_CODE ->
          loose.add(Binaries.read(file, request.bitcodeStore(), problems::add, warnings::add));
      case TEXTUAL_IR -> addObjects(file, List.of(Binaries.whole(file)));
      case C, CXX -> {
        String language = format == Format.C ? "c" : "c++";
        Path absolute = file.toAbsolutePath();
        addObjects(
            file,
            List.of(
                new Part.Source(
                    absolute, request.folder(), language, request.compilerFlags(), false)));
      }
      case JSON -> {
        if (file.endsWith(CaptureFolder.INDEX)) {
          addCapture(file.toAbsolutePath().resolveSibling("."));
        } else {
          addObjects(file, CompileDatabase.read(file, request.compilerFlags(), problems::add));
        }
      }
      case EMPTY ->
          throw new BadInputException("it is empty", "check the command that should write it");
      case OTHER_BINARY ->
          throw new BadInputException(
              "it is not bitcode, LLVM IR or source code", BadInputException.NAME_AN_INPUT);
    }
  }

  private void addObjects(Path file, List<Part> parts) {
    loose.add(new Target.Group(file, Target.Use.OBJECTS, parts));
  }

  private void addFolder(Path folder) throws BadInputException, IOException {
    for (Path capture : List.of(folder, folder.resolve(CaptureFolder.DEFAULT_NAME))) {
      if (Files.isRegularFile(capture.resolve(CaptureFolder.INDEX))) {
        addCapture(capture);
        return;
      }
    }
    Path database = folder.resolve(CompileDatabase.FILE_NAME);
    List<Path> modules = modulesBelow(folder);
    if (modules.isEmpty() && !Files.isRegularFile(database)) {
      throw new BadInputException(
          "it is a folder with no bitcode, capture or " + CompileDatabase.FILE_NAME,
          "run `unknot capture -- BUILD-COMMAND` first, or name the sources");
    }
    for (Path file : modules.isEmpty() ? List.of(database) : modules) {
      try {
        addFile(file);
      } catch (BadInputException e) {
        problems.add(e.problemWith(file));
      } catch (IOException e) {
        problems.add(BadInputException.unreadable(e).problemWith(file));
      }
    }
  }

  private static List<Path> modulesBelow(Path folder) throws BadInputException, IOException {
    // The dot leads through a link that was named, while links further down are not followed.
    Path start = Files.isSymbolicLink(folder) ? folder.resolve(".") : folder;
    List<Path> files;
    try (Stream<Path> walk = Files.walk(start, MAX_DEPTH)) {
      files = walk.limit(MAX_FILES + 1).toList();
    }
    if (files.size() > MAX_FILES
        || files.stream().anyMatch(f -> f.getNameCount() - start.getNameCount() >= MAX_DEPTH)) {
      throw new BadInputException(
          "it has more than %d files or nests %d deep".formatted(MAX_FILES, MAX_DEPTH),
          "name the folder that holds the bitcode");
    }
    return files.stream().filter(Files::isRegularFile).filter(Survey::isModule).sorted().toList();
  }

  /** A name counts too, so that a damaged module is reported and not passed over. */
  private static boolean isModule(Path file) {
    String name = String.valueOf(file.getFileName());
    try {
      byte[] head = Slice.of(file).head(name.endsWith(".ll") ? Format.SAMPLE_BYTES : 4);
      Format format = Format.of(file, head);
      if (name.endsWith(".ll") && format != Format.BITCODE) {
        // Lex has .ll files too, and text beside its bitcode is a second copy.
        return format == Format.TEXTUAL_IR
            && !Files.exists(file.resolveSibling(name.replaceFirst("ll$", "bc")));
      }
      return format == Format.BITCODE || name.endsWith(".bc");
    } catch (IOException unreadable) {
      return name.endsWith(".bc");
    }
  }

  private void addCapture(Path folder) throws BadInputException, IOException {
    Targets captured = new Targets(new CaptureFolder(folder.toRealPath()), request.program());
    targets.addAll(captured.targets());
    problems.addAll(captured.problems());
    warnings.addAll(captured.warnings());
  }
}
