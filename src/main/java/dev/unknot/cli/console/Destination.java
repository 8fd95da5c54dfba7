package dev.unknot.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.frontend.input.TextFile;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Where the report goes: standard output, or a file that is replaced whole or not at all. */
public final class Destination {
  /** What is to be written. */
  public interface Content {
    void write(Writer out, boolean colour) throws IOException;
  }

  private final Console console;
  private final @Nullable Path file;

  private Destination(Console console, @Nullable Path file) {
    this.console = console;
    this.file = file;
  }

  /** Refuses a hopeless file now, rather than after a long analysis. */
  public static Destination of(@Nullable Path named, List<Path> inputs, Console console)
      throws UserError {
    // Standard output may itself be a file, which must be appended to and not replaced.
    if (named == null || List.of("-", "/dev/stdout").contains(named.toString())) {
      return new Destination(console, null);
    }
    Path file = console.folder().resolve(named);
    Destination destination = new Destination(console, file);
    if (Files.isDirectory(file)) {
      throw destination.failure("it is a folder");
    }
    if (!Files.isDirectory(file.resolveSibling("."))) {
      throw destination.failure("its folder does not exist");
    }
    if (!Files.isWritable(Files.exists(file) ? file : file.resolveSibling("."))) {
      throw destination.failure("permission denied");
    }
    try {
      for (Path input : inputs) {
        if (Files.exists(file) && Files.exists(input) && Files.isSameFile(input, file)) {
          throw destination.failure("it is also an input");
        }
      }
    } catch (IOException failure) {
      throw destination.failure(TextFile.reason(failure));
    }
    return destination;
  }

  public boolean isSameAs(Destination other) {
    return (file == null || other.file == null)
        ? isFile() == other.isFile()
        : file.normalize().equals(other.file.normalize());
  }

  public boolean isFile() {
    return file != null;
  }

  public void write(Content content) throws UserError {
    try {
      if (file == null) {
        write(content, console.out(), console.terminal().out() && console.terminal().colour());
        if (console.out().checkError()) {
          throw failure("standard output is closed or full");
        }
      } else if (Files.exists(file) && (!Files.isRegularFile(file) || isDescriptor(file))) {
        // A pipe or a device has to stay what it is.
        try (OutputStream out = Files.newOutputStream(file, StandardOpenOption.APPEND)) {
          write(content, out, false);
        }
      } else {
        replace(Files.exists(file) ? file.toRealPath() : file, content);
      }
    } catch (IOException failure) {
      throw failure(TextFile.reason(failure));
    }
  }

  /** These are links to whatever the shell opened, which may be a log that others write to. */
  private static boolean isDescriptor(Path file) {
    return file.startsWith("/dev/fd") || file.startsWith("/dev/stderr") || file.startsWith("/proc");
  }

  private static void replace(Path target, Content content) throws IOException {
    // Files.createTempFile would make the report readable by its owner alone.
    String unique = Long.toHexString(ThreadLocalRandom.current().nextLong());
    Path partial = target.resolveSibling(".unknot-" + unique + ".part");
    partial.toFile().deleteOnExit();
    try {
      try (OutputStream out = Files.newOutputStream(partial, StandardOpenOption.CREATE_NEW)) {
        write(content, out, false);
      }
      if (Files.exists(target)) {
        Files.setPosixFilePermissions(partial, Files.getPosixFilePermissions(target));
      }
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  private static void write(Content content, OutputStream out, boolean colour) throws IOException {
    Writer writer = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
    content.write(writer, colour);
    writer.flush();
  }

  private UserError failure(String cause) {
    return new UserError(
        file == null ? Console.PROGRAM : console.name(file),
        "cannot write the report: " + cause + "; name another file with -o");
  }
}
