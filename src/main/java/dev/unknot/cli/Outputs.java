package dev.unknot.cli;

import dev.unknot.cli.console.Console;
import dev.unknot.cli.console.Destination;
import dev.unknot.cli.console.UserError;
import dev.unknot.report.Format;
import dev.unknot.report.Report;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.TypeConversionException;

/** The reports that one check writes. */
record Outputs(List<Output> all) {
  /** A value of {@code --format}: FORMAT, or FORMAT=FILE. */
  record Wanted(Format format, @Nullable Path file) {
    static Wanted parse(String word) {
      String[] parts = word.split("=", 2);
      if (parts[0].contains(",")) {
        throw new TypeConversionException(
            "repeat the option for each format, as in --format text --format sarif=unknot.sarif");
      }
      return new Wanted(
          Commands.choose(parts[0], Format.values()), parts.length == 1 ? null : Path.of(parts[1]));
    }
  }

  /** One report, and where it goes. */
  record Output(Format format, Destination destination) {}

  /**
   * A format without a file of its own goes to {@code plain}, whose ending chooses one if none is
   * named.
   */
  static Outputs of(List<Wanted> named, @Nullable Path plain, List<Path> inputs, Console console)
      throws UserError {
    List<Wanted> wanted = new ArrayList<>(named);
    if (wanted.stream().noneMatch(one -> one.file == null) && (wanted.isEmpty() || plain != null)) {
      String name = String.valueOf(plain);
      wanted.add(
          new Wanted(
              name.endsWith(".sarif")
                  ? Format.SARIF
                  : name.endsWith(".html") ? Format.HTML : Format.TEXT,
              null));
    }
    List<Output> all = new ArrayList<>();
    for (Wanted one : wanted) {
      Destination destination =
          Destination.of(one.file == null ? plain : one.file, inputs, console);
      if (all.stream().anyMatch(other -> other.destination.isSameAs(destination))) {
        throw new UserError(
            "two reports would go to one place; give each a file, as in --format sarif=unknot.sarif");
      }
      all.add(new Output(one.format, destination));
    }
    return new Outputs(all);
  }

  boolean include(Format format) {
    return all.stream().anyMatch(output -> output.format == format);
  }

  /** Whether no report goes to standard output, so that the user has yet to see a summary. */
  boolean areAllFiles() {
    return all.stream().allMatch(output -> output.destination.isFile());
  }

  void write(Report report) throws UserError {
    for (Output output : all) {
      output.destination.write(
          (out, colour) -> {
            if (colour && output.format == Format.TEXT) {
              Format.writeInColour(report, out);
            } else {
              output.format.write(report, out);
            }
          });
    }
  }
}
