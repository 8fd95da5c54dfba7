package dev.unknot.frontend.capture;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.unknot.frontend.capture.Capture.Compiled;
import dev.unknot.frontend.capture.Capture.Input;
import dev.unknot.frontend.input.InputProblem;
import dev.unknot.frontend.input.Target.Use;
import dev.unknot.frontend.input.binary.Archive;
import dev.unknot.frontend.input.binary.Bitstream;
import dev.unknot.frontend.input.binary.Digest;
import dev.unknot.frontend.input.binary.ObjectFile;
import dev.unknot.frontend.input.binary.Slice;
import dev.unknot.frontend.input.command.Invocation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Works out which units are in the files that one link or archiver command reads. */
final class LinkInputs {
  private final BuildLog ledger;
  private final List<Path> ownFolders;

  /** Unknown objects outside the build's own folders are the system's, and are not missed. */
  LinkInputs(BuildLog ledger, List<Path> ownFolders) {
    this.ledger = ledger;
    this.ownFolders = ownFolders;
  }

  /** Null for what is not the build's own, such as a system library or a linker script. */
  @Nullable Input of(Invocation.Operand operand, List<Path> libraryFolders) throws IOException {
    if (operand instanceof Invocation.File named) {
      return of(named.file(), named.whole());
    }
    Invocation.Library library = (Invocation.Library) operand;
    for (Path folder : libraryFolders) {
      for (String name : library.names()) {
        if (Files.isRegularFile(folder.resolve(name))) {
          return of(folder.resolve(name), library.whole());
        }
      }
    }
    return null;
  }

  private @Nullable Input of(Path named, boolean whole) throws IOException {
    if (!Files.isRegularFile(named)) {
      return null;
    }
    Path file = named.toRealPath();
    Slice content = ObjectFile.firstArchitecture(Slice.of(file));
    List<String> units;
    Use use = Use.OBJECTS;
    if (Archive.is(content)) {
      units = members(file, content, List.of());
      use = whole ? Use.OBJECTS : Use.ARCHIVE;
    } else if (ObjectFile.is(content)
        && ObjectFile.read(content).kind() == ObjectFile.Kind.LINKED) {
      return new Input(ledger.originOf(file), Use.SHARED, List.of());
    } else {
      units = ledger.unitsIn(Digest.of(content), List.of(named, file));
      if (units.isEmpty() && isMissed(file, content)) {
        units = List.of(missed(file, "it was"));
      }
    }
    return units.isEmpty() ? null : new Input(file, use, units);
  }

  /** All that is now in the archive that the command wrote. */
  @Nullable Input ofArchiver(Invocation command) throws IOException {
    List<Path> files =
        command.operands().stream().map(operand -> ((Invocation.File) operand).file()).toList();
    for (Path file : files) {
      if (Files.isRegularFile(file) && Archive.is(Slice.of(file))) {
        Path archive = file.toRealPath();
        List<String> units = members(archive, Slice.of(archive), files);
        return units.isEmpty() ? null : new Input(archive, Use.OBJECTS, units);
      }
    }
    return null;
  }

  private List<String> members(Path archive, Slice content, List<Path> added) throws IOException {
    Map<String, List<Path>> likelyPaths = new HashMap<>();
    for (List<Path> paths : List.of(added, ledger.objectsIn(archive))) {
      for (Path path : paths) {
        likelyPaths.computeIfAbsent(baseName(path.toString()), key -> new ArrayList<>()).add(path);
      }
    }
    List<String> units = new ArrayList<>();
    List<String> missed = new ArrayList<>();
    for (Archive.Member member : Archive.members(content)) {
      Slice object = member.content();
      if (object != null) {
        List<Path> likely =
            new ArrayList<>(likelyPaths.getOrDefault(baseName(member.name()), List.of()));
        likely.remove(archive);
        List<String> found = ledger.unitsIn(Digest.of(object), likely);
        units.addAll(found);
        if (found.isEmpty() && isMissed(archive, object)) {
          missed.add(member.name());
        }
      }
    }
    if (!missed.isEmpty()) {
      String more = missed.size() == 1 ? " was" : " and " + (missed.size() - 1) + " more were";
      units.add(missed(archive, "its member " + missed.get(0) + more));
    }
    return units;
  }

  private static String baseName(String path) {
    return path.substring(path.lastIndexOf('/') + 1);
  }

  /** Compilers sign their ELF objects, which tells them from those of assemblers and objcopy. */
  private boolean isMissed(Path file, Slice object) throws IOException {
    if (file.startsWith("/usr/lib") || ownFolders.stream().noneMatch(file::startsWith)) {
      return false;
    }
    if (!ObjectFile.is(object)) {
      return Bitstream.is(object);
    }
    ObjectFile sections = ObjectFile.read(object);
    for (Slice comment : sections.named(".comment")) {
      String signature = new String(comment.bytes(), ISO_8859_1);
      if (signature.contains("GCC:") || signature.contains("clang version")) {
        return true;
      }
    }
    return !sections.named("__compact_unwind").isEmpty();
  }

  private String missed(Path file, String subject) {
    InputProblem problem =
        new InputProblem(
            file,
            subject + " linked, but not compiled under `unknot capture`",
            "clean the build, and capture all of it");
    // An object path that no file has keeps this from being taken for the file later.
    Compiled unit = Recorder.unit(file, "", file.resolve("unseen"), "", "", problem);
    ledger.add(unit);
    return unit.id();
  }
}
