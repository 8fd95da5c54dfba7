package dev.unknot.report;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.frontend.input.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** Finds the files that debug info names, and says what to call them. They may well be absent. */
public final class Sources {
  /** Several times the largest amalgamated sources; a larger file is not worth one quoted line. */
  private static final int MAX_MEGABYTES = 64;

  private final Path root;
  private final Path realRoot;
  private final Set<Path> searched = new LinkedHashSet<>();
  private final Map<String, Optional<Path>> located = new HashMap<>();
  private final Map<Path, List<String>> texts = new HashMap<>();

  /** A relative name is looked for in {@code root}, and then beside and above each input. */
  public Sources(Path root, List<Path> inputs) {
    this.root = root.normalize();
    this.realRoot = real(this.root);
    searched.add(this.root);
    for (Path input : inputs) {
      for (Path up = input.normalize().getParent(); up != null; up = up.getParent()) {
        searched.add(up);
      }
    }
  }

  public Sources(Report report) {
    this(report.root(), report.inputs());
  }

  /** The path from the root, unless the file is outside it and its absolute path is shorter. */
  public String name(String file) {
    Optional<Path> path = locate(file);
    if (path.isEmpty()) {
      return file;
    }
    String relative = root.relativize(path.get()).toString();
    if (relative.isEmpty()) {
      return ".";
    }
    // From a root that is reached through a link, ".." leads somewhere else.
    boolean shorter = root.equals(realRoot) && relative.length() < path.get().toString().length();
    return path.get().startsWith(root) || shorter ? relative : path.get().toString();
  }

  /** The path from the root if the file is below it, and otherwise the absolute path. */
  public String belowRootOrAbsolute(String file) {
    return locate(file)
        .map(path -> (path.startsWith(root) ? root.relativize(path) : path).toString())
        .orElse(file);
  }

  /** As much of {@code file:line} as is known, or the empty string. */
  String place(Frame frame) {
    if (frame.file().isEmpty()) {
      return "";
    }
    return name(frame.file()) + (frame.line() > 0 ? ":" + frame.line() : "");
  }

  public String absolute(String file) {
    return locate(file).map(Path::toString).orElse(file);
  }

  /** A file's text, which is not kept; empty if it cannot be read. */
  public String text(String file) {
    return locate(file).map(Sources::read).orElse("");
  }

  public Optional<String> line(Frame frame) {
    return locate(frame.file())
        .map(path -> texts.computeIfAbsent(path, unused -> read(path).lines().toList()))
        .filter(lines -> frame.line() >= 1 && frame.line() <= lines.size())
        .map(lines -> lines.get(frame.line() - 1));
  }

  private Optional<Path> locate(String file) {
    return file.isEmpty() ? Optional.empty() : located.computeIfAbsent(file, this::search);
  }

  private Optional<Path> search(String file) {
    try {
      Path path =
          searched.stream()
              .map(folder -> folder.resolve(file))
              .filter(Files::exists)
              .findFirst()
              .orElse(root.resolve(file));
      // Compilers record the folder as the shell spelled it, which may be through a link.
      Path real = real(path);
      if (path.normalize().startsWith(root) && real(path.normalize()).equals(real)) {
        return Optional.of(path.normalize());
      }
      return Optional.of(
          real.startsWith(realRoot) ? root.resolve(realRoot.relativize(real)) : real);
    } catch (InvalidPathException notAPathHere) {
      return Optional.empty();
    }
  }

  private static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException absent) {
      return path.normalize();
    }
  }

  private static String read(Path file) {
    try {
      // Reading a pipe or a device could block for ever.
      return Files.isRegularFile(file) ? TextFile.read(file, MAX_MEGABYTES) : "";
    } catch (IOException unreadable) {
      return "";
    }
  }
}
