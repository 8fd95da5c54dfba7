package dev.unknot.input;

import dev.unknot.ir.Unit;
import dev.unknot.llvm.BadModuleException;
import dev.unknot.llvm.Worker;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;

/** Takes one input at a time from its file to a unit, and explains each way that can fail. */
final class InputReader {
  /** The most that one Java array holds. */
  private static final long MAX_BYTES = Integer.MAX_VALUE - 8;

  private final Clang clang;
  private final Worker worker;

  InputReader(Clang clang, Worker worker) {
    this.clang = clang;
    this.worker = worker;
  }

  Unit read(Path file) throws BadInputException {
    byte[] content = content(file);
    Format format = Format.of(file, content);
    try {
      return switch (format) {
        case BITCODE, TEXTUAL_IR -> lower(file, format, content);
        case C, CXX -> {
          worker.warmUp();
          yield lower(file, Format.BITCODE, clang.compile(file, format));
        }
        case EMPTY ->
            throw new BadInputException("it is empty", "check the command that should write it");
        case MACHINE_CODE ->
            throw new BadInputException(
                "it is machine code or an archive, not bitcode",
                "compile with `clang -g -c -emit-llvm`, or name the sources");
        case OTHER_BINARY ->
            throw new BadInputException(
                "it is not bitcode, LLVM IR or source code", BadInputException.NAME_AN_INPUT);
      };
    } catch (IOException e) {
      throw new BadInputException(
          "LLVM could not be started: " + e.getMessage(),
          "set XDG_CACHE_HOME to a folder with 300 MB free from which programs may run");
    }
  }

  private static byte[] content(Path file) throws BadInputException {
    try {
      BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
      if (!attributes.isRegularFile()) {
        throw new BadInputException(
            attributes.isDirectory() ? "it is a folder" : "it is not a regular file",
            BadInputException.NAME_AN_INPUT);
      }
      if (attributes.size() > MAX_BYTES) {
        throw new BadInputException(
            "it is larger than 2 GB", "name the modules that it was linked from");
      }
      return Files.readAllBytes(file);
    } catch (NoSuchFileException e) {
      throw new BadInputException("there is no such file", "check the path");
    } catch (AccessDeniedException e) {
      throw new BadInputException("permission to read it is denied", "check its permissions");
    } catch (IOException e) {
      String reason = e instanceof FileSystemException named ? named.getReason() : e.getMessage();
      throw new BadInputException("it cannot be read: " + reason, "check the path");
    }
  }

  private Unit lower(Path file, Format format, byte[] module)
      throws BadInputException, IOException {
    try {
      return worker.lower(file.toString(), module);
    } catch (BadModuleException e) {
      throw explain(e, format, module);
    }
  }

  private static BadInputException explain(
      BadModuleException failure, Format format, byte[] module) {
    String reason = String.valueOf(failure.getMessage());
    Optional<Producer> producer = Producer.of(format, module);
    int newest = Producer.NEWEST_READABLE;
    if (producer.isPresent() && producer.get().isTooNew()) {
      return new BadInputException(
          "it was written by %s, which is too new for Unknot's LLVM %d (%s)"
              .formatted(producer.get().name(), newest, reason),
          "compile it with clang " + newest + " or older, or name the sources instead");
    }
    if (failure.isExhaustion()) {
      return new BadInputException(
          reason, "compile it again in case it is damaged; if it is large, use fewer --jobs");
    }
    return format == Format.BITCODE
        ? new BadInputException("the bitcode is damaged: " + reason, "compile it again")
        : new BadInputException(
            "it is not valid IR for LLVM " + newest + ": " + reason,
            "fix it, or give bitcode, which unlike text stays readable across versions of LLVM");
  }
}
