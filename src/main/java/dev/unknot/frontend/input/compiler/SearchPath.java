package dev.unknot.frontend.input.compiler;

import java.io.File;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Folders in which to look for programs, written as in $PATH. */
public record SearchPath(String text) {
  public static SearchPath ofEnvironment() {
    return new SearchPath(Objects.requireNonNullElse(System.getenv("PATH"), ""));
  }

  public List<String> folders() {
    return Arrays.stream(text.split(File.pathSeparator, -1)).filter(f -> !f.isEmpty()).toList();
  }

  public @Nullable Path find(String name) {
    for (String folder : folders()) {
      File file = new File(folder, name);
      if (file.isFile() && file.canExecute()) {
        return file.toPath().toAbsolutePath();
      }
    }
    return null;
  }
}
