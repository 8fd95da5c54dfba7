package dev.unknot.frontend.input.command;

import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.TextFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Splits commands into words, without a shell, and takes words as paths. */
public final class Words {
  /** Builds nest response files one or two deep. One that names itself must end somewhere. */
  private static final int MAX_NESTING = 16;

  /** For all the response files of one command; the largest links need a few. */
  private static final int MAX_MEGABYTES = 64;

  private static final int MAX_FILES = 10_000;

  private final Path directory;
  private final List<String> expanded = new ArrayList<>();
  private long characters;
  private int files;

  private Words(Path directory) {
    this.directory = directory;
  }

  /** Follows a POSIX shell's quotes and backslashes, and expands nothing. */
  public static List<String> split(String command) throws BadInputException {
    return split(command, false);
  }

  private static List<String> split(String text, boolean responseFile) throws BadInputException {
    List<String> words = new ArrayList<>();
    StringBuilder word = new StringBuilder();
    boolean inWord = false;
    char quote = 0;
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\\' && i + 1 < text.length() && (responseFile || escapes(quote, text, i + 1))) {
        char next = text.charAt(++i);
        if (next != '\n') {
          word.append(next);
          inWord = true;
        }
      } else if (quote != 0 && c == quote) {
        quote = 0;
      } else if (quote == 0 && (c == '"' || c == '\'')) {
        quote = c;
        inWord = true;
      } else if (quote != 0 || " \t\r\n".indexOf(c) < 0) {
        word.append(c);
        inWord = true;
      } else if (inWord) {
        words.add(word.toString());
        word.setLength(0);
        inWord = false;
      }
    }
    if (quote != 0) {
      throw new BadInputException("its command has an unclosed " + quote, "close the quote");
    }
    if (inWord) {
      words.add(word.toString());
    }
    return words;
  }

  private static boolean escapes(char quote, String text, int next) {
    return quote == 0 || (quote == '"' && "\"\\$`\n".indexOf(text.charAt(next)) >= 0);
  }

  /** Replaces each @FILE by the words in that file. */
  static List<String> expand(List<String> words, Path directory) throws BadInputException {
    Words expansion = new Words(directory);
    expansion.add(words, 0);
    return expansion.expanded;
  }

  private void add(List<String> words, int depth) throws BadInputException {
    for (String word : words) {
      if (!isResponseFile(word)) {
        expanded.add(word);
        continue;
      }
      if (depth == MAX_NESTING || ++files > MAX_FILES || characters > MAX_MEGABYTES << 20) {
        throw new BadInputException(
            "its response files nest more than %d deep, or exceed %d files or %d MB"
                .formatted(MAX_NESTING, MAX_FILES, MAX_MEGABYTES),
            "check whether " + word.substring(1) + " names itself");
      }
      String text = read(word.substring(1));
      characters += text.length();
      add(split(text, true), depth + 1);
    }
  }

  /** The macOS linker has words such as @rpath/libx.dylib. */
  private static boolean isResponseFile(String word) {
    return word.matches("(?s)@.+") && !word.matches("@(rpath|loader_path|executable_path)(/.*)?");
  }

  private String read(String name) throws BadInputException {
    Path file = path(directory, name);
    try {
      if (Files.exists(file) && !Files.isRegularFile(file)) {
        throw new IOException("it is not a regular file");
      }
      return TextFile.read(file, MAX_MEGABYTES);
    } catch (IOException e) {
      throw new BadInputException(
          "its response file " + name + " cannot be read: " + TextFile.reason(e),
          "run the build to write it; Ninja keeps such files with `-d keeprsp`");
    }
  }

  /**
   * One spelling for each file. A link to the file itself is kept, since the compiler looks for
   * headers beside the link.
   */
  public static Path path(Path directory, String word) throws BadInputException {
    Path path;
    try {
      path = directory.resolve(word).toAbsolutePath();
    } catch (InvalidPathException e) {
      throw new BadInputException(
          "`" + word + "` is not a valid path", "use names in UTF-8, without null characters");
    }
    try {
      Path parent = path.getParent();
      return parent == null ? path : parent.toRealPath().resolve(path.getFileName()).normalize();
    } catch (IOException absent) {
      return path.normalize();
    }
  }
}
