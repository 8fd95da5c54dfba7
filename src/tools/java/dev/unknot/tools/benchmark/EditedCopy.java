package dev.unknot.tools.benchmark;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.unknot.tools.benchmark.process.Folders;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** A temporary copy of a folder or capture, in which one module can be changed again and again. */
final class EditedCopy {
  private final Subject subject;
  private final Processes processes;
  private final Path folder;
  private final Path original;
  private int edits;

  EditedCopy(Subject subject, Processes processes) throws IOException {
    this.subject = subject;
    this.processes = processes;
    folder = processes.newFolder().resolve("input");
    original = choose(subject);
    List<Path> files = new ArrayList<>(subject.modules());
    if (subject.kind() == Subject.Kind.CAPTURE) {
      files = new ArrayList<>(Folders.files(subject.path().resolve("units")));
      files.add(subject.path().resolve(CaptureIndex.FILE));
    }
    for (Path file : files) {
      Files.createDirectories(copyOf(file).getParent());
      Files.write(copyOf(file), Files.readAllBytes(file));
    }
  }

  Path folder() {
    return folder;
  }

  /** The module that is changed, relative to the folder. */
  Path module() {
    return subject.path().relativize(original);
  }

  /** Gives the module a function that no earlier version had, so that no cache can know it. */
  void edit() throws IOException, InterruptedException {
    Path work = processes.newFolder();
    Path text = work.resolve("module.ll");
    boolean textual = original.toString().endsWith(".ll");
    if (!textual) {
      processes.run(work, List.of("llvm-dis-19", original.toString(), "-o", text.toString()));
    }
    edits++;
    String added =
        "\ndefine i32 @unknot_benchmark_edit_" + edits + "() {\n  ret i32 " + edits + "\n}\n";
    Files.writeString(
        text, Files.readString(textual ? original : text, ISO_8859_1) + added, ISO_8859_1);
    processes.run(work, List.of("llvm-as-19", "module.ll", "-o", "module.bc"));
    byte[] content = Files.readAllBytes(textual ? text : work.resolve("module.bc"));
    Folders.delete(work);

    if (subject.kind() != Subject.Kind.CAPTURE) {
      Files.write(copyOf(original), content);
      return;
    }
    String before = original.getFileName().toString().replace(".bc", "");
    String after = Folders.digest(content);
    Files.write(CaptureIndex.unit(folder, after), content);
    Path index = subject.path().resolve(CaptureIndex.FILE);
    Files.writeString(copyOf(index), Files.readString(index).replace(before, after));
  }

  private Path copyOf(Path file) {
    return folder.resolve(subject.path().relativize(file));
  }

  /** The module of median size. Of a folder's program, only its main is known to belong to it. */
  private static Path choose(Subject subject) {
    List<Path> bySize =
        subject.modules().stream()
            .sorted(Comparator.comparingLong(module -> module.toFile().length()))
            .toList();
    return bySize.stream()
        .filter(module -> Subject.isCalled(module.toString(), subject.program()))
        .findFirst()
        .orElse(bySize.get(bySize.size() / 2));
  }
}
