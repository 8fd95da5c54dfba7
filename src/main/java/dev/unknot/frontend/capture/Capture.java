package dev.unknot.frontend.capture;

import dev.unknot.frontend.input.InputProblem;
import dev.unknot.frontend.input.Target;
import dev.unknot.frontend.input.command.Invocation.Product;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What is known of a build: its compiles and its links, oldest first. Paths are absolute. */
public record Capture(List<Compiled> units, List<Link> links) {
  static final Capture EMPTY = new Capture(List.of(), List.of());

  /**
   * One source as it was compiled into one object.
   *
   * @param id what links call it; it changes with the bitcode, so a link keeps what it was made of
   * @param objectDigest by which the object is known after it is moved or put into an archive
   * @param bitcode the digest that names its file, or empty for assembly and after a problem
   */
  public record Compiled(
      String id,
      Path source,
      String sourceDigest,
      Path object,
      String objectDigest,
      String bitcode,
      @Nullable InputProblem problem) {}

  /**
   * One run of a linker or archiver.
   *
   * @param digest that of an object or shared library, by which a copy is known, or else empty
   * @param vanished whether the build itself moved or deleted the output
   */
  public record Link(
      Path output, Product product, String digest, boolean vanished, List<Input> inputs) {
    List<String> units() {
      return inputs.stream().flatMap(input -> input.units().stream()).toList();
    }
  }

  /** A shared library lists no units, since it can be linked again without its users. */
  public record Input(Path file, Target.Use use, List<String> units) {}
}
