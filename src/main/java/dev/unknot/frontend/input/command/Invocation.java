package dev.unknot.frontend.input.command;

import dev.unknot.frontend.input.BadInputException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What one command of a build does.
 *
 * @param output as named with -o
 * @param flags those that clang needs to read the sources in the same way
 * @param operands in the order in which a linker would see them
 * @param libraryFolders as named with -L
 */
public record Invocation(
    Tool tool,
    Product product,
    @Nullable Path output,
    List<String> flags,
    List<Operand> operands,
    List<Path> libraryFolders) {

  /** What a command leaves behind. */
  public enum Product {
    /** No machine code: it preprocesses, checks or answers a question. */
    NOTHING,
    /** An object for each source. */
    OBJECTS,
    /** One object made of several, by -r. */
    OBJECT,
    ARCHIVE,
    SHARED_LIBRARY,
    EXECUTABLE
  }

  /** Something that a command reads. */
  public sealed interface Operand {}

  /** The language is spelt as for clang's -x. */
  public record Source(Path file, String language) implements Operand {
    /** False for assembly, headers and other languages. */
    public boolean isAnalysable() {
      return language.matches("(objective-)?c(\\+\\+)?|(c\\+\\+-)?cpp-output");
    }
  }

  /** An object or library named by its path. {@code whole} tells of --whole-archive. */
  public record File(Path file, boolean whole) implements Operand {}

  /** A library named with -l, as the file names to look for in each folder. */
  public record Library(List<String> names, boolean whole) implements Operand {}

  /** The words may start with variables and launchers such as ccache. */
  public static Invocation parse(List<String> words, Path directory) throws BadInputException {
    return new InvocationParser(directory).parse(words);
  }

  public List<Source> sources() {
    return operands.stream().filter(Source.class::isInstance).map(Source.class::cast).toList();
  }
}
