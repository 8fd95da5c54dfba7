package dev.unknot.frontend.capture;

import dev.unknot.frontend.capture.Capture.Compiled;
import dev.unknot.frontend.capture.Capture.Input;
import dev.unknot.frontend.capture.Capture.Link;
import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.InputProblem;
import dev.unknot.frontend.input.Part;
import dev.unknot.frontend.input.Target.Use;
import dev.unknot.frontend.input.TextFile;
import dev.unknot.frontend.input.binary.Digest;
import dev.unknot.frontend.input.binary.Slice;
import dev.unknot.frontend.input.command.Invocation;
import dev.unknot.frontend.input.command.Invocation.Product;
import dev.unknot.frontend.input.compiler.Clang;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Repeats each compile of a build with clang, and notes each link. Safe for many threads. */
final class Recorder {
  /**
   * Where Autoconf, CMake and Meson try the compiler out. Other probes cost a compile, and are
   * dropped at the end because their files are gone.
   */
  private static final Pattern PROBE =
      Pattern.compile(
          "/(lib)?conftes?t[^/]*(/|$)|/CMakeFiles/(CMakeTmp|CMakeScratch|_CMakeLTOTest[^/]*"
              + "|CheckTypeSize|\\d[^/]*/CompilerId\\w+)(/|$)|/meson-private(/|$)|^/dev/(?!shm/)");

  /** 64 bits, which no two units of one build will share. */
  private static final int ID_LENGTH = 16;

  private final CaptureFolder folder;
  private final BuildLog ledger;
  private final Clang clang;
  private final Path root;

  /** The root is the folder in which the build was started. */
  Recorder(CaptureFolder folder, BuildLog ledger, Clang clang, Path root) {
    this.folder = folder;
    this.ledger = ledger;
    this.clang = clang;
    this.root = root;
  }

  void record(Step step) throws BadInputException, IOException {
    if (isProbe(step.directory())) {
      return;
    }
    Invocation command = Invocation.parse(step.command(), step.directory());
    Path named = command.output();
    if ((named != null && isProbe(named))
        || command.sources().stream().anyMatch(source -> isProbe(source.file()))) {
      return;
    }
    LinkInputs inputs = new LinkInputs(ledger, List.of(root, step.directory()));
    switch (command.product()) {
      case NOTHING -> {}
      case OBJECTS -> {
        for (Invocation.Source source : command.sources()) {
          String stem = String.valueOf(source.file().getFileName()).replaceFirst("\\.[^.]*$", "");
          Path object = named != null ? named : step.directory().resolve(stem + ".o");
          if (!source.language().endsWith("header") && Files.isRegularFile(object)) {
            compile(step, command, source, object, Digest.of(Slice.of(object)));
          }
        }
      }
      case ARCHIVE -> {
        Input members = inputs.ofArchiver(command);
        if (members != null && !isProbe(members.file())) {
          ledger.add(new Link(members.file(), Product.ARCHIVE, "", false, List.of(members)));
        }
      }
      case OBJECT, SHARED_LIBRARY, EXECUTABLE ->
          link(step, command, named != null ? named : step.directory().resolve("a.out"), inputs);
    }
  }

  /** Only the part below the root counts, since a project may lie in a folder of any name. */
  private boolean isProbe(Path path) {
    String name = path.startsWith(root) ? "/./" + root.relativize(path) : path.toString();
    return PROBE.matcher(name).find();
  }

  private void link(Step step, Invocation command, Path output, LinkInputs reader)
      throws IOException {
    if (!Files.isRegularFile(output)) {
      return;
    }
    List<Input> inputs = new ArrayList<>();
    for (Invocation.Operand operand : command.operands()) {
      Input input =
          operand instanceof Invocation.Source source
              ? new Input(
                  source.file(), Use.OBJECTS, List.of(compile(step, command, source, output, "")))
              : reader.of(operand, command.libraryFolders());
      if (input != null) {
        inputs.add(input);
      }
    }
    String digest = command.product() == Product.EXECUTABLE ? "" : Digest.of(Slice.of(output));
    if (inputs.stream().anyMatch(input -> !input.units().isEmpty())) {
      ledger.add(new Link(output, command.product(), digest, false, inputs));
    }
  }

  /** Returns the unit's id. */
  private String compile(
      Step step, Invocation command, Invocation.Source source, Path object, String objectDigest) {
    Path file = source.file();
    String sourceDigest = "";
    String bitcode = "";
    InputProblem problem = null;
    try {
      if (source.isAnalysable()) {
        List<String> flags = new ArrayList<>(command.flags());
        flags.addAll(step.headerFlags(source.language()));
        sourceDigest = Digest.of(Slice.of(file));
        bitcode =
            folder.store(
                clang.compile(
                    new Part.Source(file, step.directory(), source.language(), flags, true)));
      }
    } catch (BadInputException e) {
      problem = e.problemWith(file);
    } catch (IOException e) {
      problem =
          new InputProblem(
              file,
              "it could not be read, or its bitcode not written: " + TextFile.reason(e),
              "check that its name is UTF-8 and that the capture's disk has room");
    }
    Compiled unit = unit(file, sourceDigest, object, objectDigest, bitcode, problem);
    ledger.add(unit);
    return unit.id();
  }

  static Compiled unit(
      Path source,
      String sourceDigest,
      Path object,
      String objectDigest,
      String bitcode,
      @Nullable InputProblem problem) {
    String id = Digest.of(source + "\0" + object + "\0" + bitcode).substring(0, ID_LENGTH);
    return new Compiled(id, source, sourceDigest, object, objectDigest, bitcode, problem);
  }
}
