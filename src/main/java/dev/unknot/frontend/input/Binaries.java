package dev.unknot.frontend.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.frontend.input.binary.Archive;
import dev.unknot.frontend.input.binary.Bitstream;
import dev.unknot.frontend.input.binary.Digest;
import dev.unknot.frontend.input.binary.ObjectFile;
import dev.unknot.frontend.input.binary.Slice;
import dev.unknot.frontend.input.command.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Finds the modules that bitcode files, objects, executables and libraries hold or point to. */
final class Binaries {
  /** Archives rarely hold archives at all, but a thin one can name itself. */
  private static final int MAX_NESTING = 8;

  private static final int MAX_MEMBERS = 1_000_000;

  private static final String REBUILD =
      "build it under `unknot capture`, or with wllvm, gllvm, -flto or -fembed-bitcode";

  private final Path file;
  private final String store;
  private final Consumer<InputProblem> problems;
  private final List<Part> parts = new ArrayList<>();
  private final List<String> membersWithout = new ArrayList<>();
  private boolean pointsToBitcode;
  private boolean gccLto;
  private int members;

  private Binaries(Path file, String store, Consumer<InputProblem> problems) {
    this.file = file;
    this.store = store;
    this.problems = problems;
  }

  /** The store is the value of WLLVM_BC_STORE, or empty. */
  static Target.Group read(
      Path file, String store, Consumer<InputProblem> problems, Consumer<InputProblem> warnings)
      throws BadInputException, IOException {
    Binaries reader = new Binaries(file, store, problems);
    Target.Use use = reader.add(Slice.of(file.toRealPath()), "", 0);
    if (reader.parts.isEmpty() && !reader.pointsToBitcode) {
      throw new BadInputException(
          reader.gccLto
              ? "it holds GCC's LTO code, which is not LLVM bitcode"
              : "it is machine code or an archive with no bitcode in it",
          reader.gccLto ? "build it under `unknot capture`" : REBUILD);
    }
    // Members written in assembly never have bitcode, so this is no error.
    if (!reader.membersWithout.isEmpty()) {
      int others = reader.membersWithout.size() - 1;
      String more = others == 0 ? "" : " and " + others + " more";
      warnings.accept(
          new InputProblem(file, "no bitcode in " + reader.membersWithout.get(0) + more, REBUILD));
    }
    return new Target.Group(file, use, reader.parts);
  }

  private Target.Use add(Slice whole, String place, int depth)
      throws BadInputException, IOException {
    Slice content = ObjectFile.firstArchitecture(whole);
    if (Archive.is(content)) {
      addMembers(content, depth);
      return Target.Use.ARCHIVE;
    }
    int before = parts.size();
    boolean linked = false;
    boolean listed = false;
    if (Bitstream.is(content)) {
      addBitcode(content, place);
    } else if (ObjectFile.is(content)) {
      ObjectFile object = ObjectFile.read(content);
      linked = object.kind() == ObjectFile.Kind.LINKED;
      listed = addSections(object, place);
    }
    if (!listed && parts.size() == before) {
      membersWithout.add(place);
    }
    return linked ? Target.Use.LINKED : Target.Use.OBJECTS;
  }

  private void addMembers(Slice archive, int depth) throws BadInputException, IOException {
    for (Archive.Member member : Archive.members(archive)) {
      if (depth == MAX_NESTING || ++members > MAX_MEMBERS) {
        throw new BadInputException(
            "its archives nest more than %d deep or have over %d members"
                .formatted(MAX_NESTING, MAX_MEMBERS),
            "check whether it holds itself");
      }
      String place = "member " + member.name();
      Slice content = member.content();
      try {
        if (content == null) {
          throw new IOException("the archive is thin, and this file is gone");
        }
        add(content, place, depth + 1);
      } catch (IOException e) {
        pointsToBitcode = true;
        problems.accept(
            new InputProblem(file, place + ": " + TextFile.reason(e), "build the archive again"));
      }
    }
  }

  /** Returns whether the object has a list of wllvm's. */
  private boolean addSections(ObjectFile object, String place)
      throws BadInputException, IOException {
    List<Slice> lists = object.named(".llvm_bc", "__llvm_bc");
    for (Slice list : lists) {
      for (String line : new String(list.bytes(), UTF_8).split("[\n\0]", -1)) {
        if (!line.isBlank()) {
          addListed(line);
        }
      }
    }
    if (lists.isEmpty()) {
      for (Slice section : object.named(".llvmbc", ".llvm.lto", "__bitcode")) {
        addModules(Bitstream.modules(section), place);
      }
    }
    gccLto |= object.sections().stream().anyMatch(s -> s.name().startsWith(".gnu.lto_"));
    return !lists.isEmpty();
  }

  private void addListed(String line) throws BadInputException, IOException {
    pointsToBitcode = true;
    Path listed = Words.path(file.toAbsolutePath().resolveSibling("."), line);
    boolean inPlace = store.isEmpty() || Files.isRegularFile(listed);
    Path found = inPlace ? listed : Path.of(store, Digest.of(line));
    if (Files.isRegularFile(found)) {
      parts.add(whole(found.toRealPath()));
    } else {
      problems.accept(
          new InputProblem(
              listed,
              file.getFileName() + " names this bitcode file, but it is gone",
              store.isEmpty()
                  ? "build again, or set WLLVM_BC_STORE to the folder that the build used"
                  : "build again, since WLLVM_BC_STORE has no copy either"));
    }
  }

  static Part whole(Path file) throws IOException {
    return new Part.Stored(file, "", List.of(Slice.of(file.toRealPath())));
  }

  private void addBitcode(Slice content, String place) {
    try {
      List<List<Slice>> modules = Bitstream.modules(content);
      if (modules.size() > 1) {
        addModules(modules, place);
        return;
      }
    } catch (IOException damaged) {
      // LLVM says more exactly what is wrong, and tolerates some of it.
    }
    parts.add(new Part.Stored(file, place, List.of(content)));
  }

  private void addModules(List<List<Slice>> modules, String place) {
    for (int i = 0; i < modules.size(); i++) {
      String module = modules.size() == 1 ? "" : "module " + (i + 1);
      String both = place.isEmpty() || module.isEmpty() ? place + module : place + ", " + module;
      parts.add(new Part.Stored(file, both, modules.get(i)));
    }
  }
}
