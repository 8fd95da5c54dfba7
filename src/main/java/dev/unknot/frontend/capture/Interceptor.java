package dev.unknot.frontend.capture;

import static java.util.Objects.requireNonNull;

import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.command.Tool;
import dev.unknot.frontend.input.compiler.Execution;
import dev.unknot.frontend.input.compiler.SearchPath;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Builds intercept.c with the machine's own compiler, and puts it in a build's way. */
public final class Interceptor {
  /** How the tools of a build are noticed. */
  public enum Method {
    /** By LD_PRELOAD, which sees a tool however it is named, unless it is statically linked. */
    PRELOAD,
    /** By stand-ins on the PATH, which see only tools that are looked up there. */
    PATH
  }

  private static final String SOCKET_VARIABLE = "UNKNOT_CAPTURE";
  private static final String SHIM = "unknot-shim";
  private static final Duration TIME_LIMIT = Duration.ofMinutes(2);

  /** The range of versions in the names of compilers, for machines that have no plain cc. */
  private static final int OLDEST = 8;

  private static final int NEWEST = 30;

  private final SearchPath searchPath;
  private final Map<String, String> environment;
  private String lastError = "no C compiler is on the PATH";

  /** Changes the given environment, which is the build's. */
  Interceptor(Map<String, String> environment) {
    this.environment = environment;
    searchPath = new SearchPath(environment.getOrDefault("PATH", ""));
  }

  /** Without a choice of method, takes the first that works here. Returns the one taken. */
  Method install(@Nullable Method choice, Path socket, CaptureFolder folder)
      throws BadInputException, IOException {
    environment.put(SOCKET_VARIABLE, socket.toString());
    Path library = socket.resolveSibling("intercept.so");
    if (choice != Method.PATH && compile(library, "-shared", "-fPIC")) {
      environment.merge("LD_PRELOAD", library.toString(), (theirs, ours) -> theirs + ":" + ours);
      return Method.PRELOAD;
    }
    // CMake and Meson remember where they found a compiler, so the stand-ins have to stay.
    Path shims = folder.path().resolve("bin");
    if (choice != Method.PRELOAD
        && compile(Files.createDirectories(shims).resolve(SHIM), "-DSHIM")) {
      linkShims(shims);
      environment.put("PATH", shims + File.pathSeparator + searchPath.text());
      return Method.PATH;
    }
    throw new BadInputException(
        "the helper that watches the build cannot be compiled: " + lastError,
        "install gcc or clang for this machine, or check the build's compile_commands.json");
  }

  private void linkShims(Path shims) throws IOException {
    for (String folder : searchPath.folders()) {
      String[] names = new File(folder).list((parent, name) -> Tool.of(name) != Tool.OTHER);
      for (String name : names == null ? new String[0] : names) {
        if (!Files.isSymbolicLink(shims.resolve(name))) {
          Files.createSymbolicLink(shims.resolve(name), Path.of(SHIM));
        }
      }
    }
  }

  private boolean compile(Path output, String... flags) throws IOException {
    byte[] source;
    try (InputStream in = requireNonNull(Interceptor.class.getResourceAsStream("intercept.c"))) {
      source = in.readAllBytes();
    }
    String tools =
        Arrays.stream(Tool.values())
            .flatMap(tool -> tool.names().stream())
            .collect(Collectors.joining("\",\"", "-DTOOLS=\"", "\""));
    for (String name : compilerNames()) {
      Path compiler = searchPath.find(name);
      if (compiler != null) {
        List<String> command = new ArrayList<>(List.of(compiler.toString(), "-std=gnu99", tools));
        command.addAll(List.of(flags));
        command.addAll(List.of("-o", output.toString(), "-x", "c", "-"));
        Execution run = Execution.of(new ProcessBuilder(command), source, TIME_LIMIT);
        if (run.status() == 0) {
          return true;
        }
        lastError = run.firstError();
      }
    }
    return false;
  }

  private static List<String> compilerNames() {
    Stream<String> versioned =
        IntStream.rangeClosed(OLDEST, NEWEST)
            .boxed()
            .flatMap(version -> Stream.of("gcc-" + version, "clang-" + version));
    return Stream.concat(Stream.of("cc", "gcc", "clang"), versioned).toList();
  }
}
