package dev.unknot.frontend.llvm;

import java.io.File;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * LLVM's libraries and clang, unpacked from their jars on first use into the user's cache folder.
 * If that cannot be written, they go to a temporary folder that {@link #close} removes.
 */
public final class NativeFiles implements AutoCloseable {
  /** What the worker loads, in order. The system's loader finds the rest beside them. */
  static final List<String> JNI_LIBRARIES = List.of("libjnijavacpp.so", "libjniLLVM.so");

  /** The jar holds libLLVM.so and its kin, but they ask for each other by versioned names. */
  private static final String SONAME_SUFFIX = ".20.1";

  private static final String CLANG_HEADERS = "lib/clang/20/include/";

  private final Path cache;
  private @Nullable Path temporary;
  private @Nullable Path libraries;
  private @Nullable Path clang;
  private final Thread cleaner = new Thread(this::removeTemporary);

  /** Uses $XDG_CACHE_HOME/unknot, or else ~/.cache/unknot. */
  public NativeFiles() {
    this(userCache());
  }

  public NativeFiles(Path cache) {
    this.cache = cache;
  }

  public static Path userCache() {
    String named = System.getenv("XDG_CACHE_HOME");
    if (named != null && named.startsWith("/")) {
      return Path.of(named, "unknot");
    }
    String home = System.getenv("HOME");
    boolean usable = home != null && home.startsWith("/");
    return Path.of(usable ? home : System.getProperty("user.home"), ".cache", "unknot");
  }

  /** Elsewhere, JavaCPP's slower loader unpacks the libraries, and sources need a system clang. */
  public static boolean areSupported() {
    return System.getProperty("os.name").equals("Linux");
  }

  /** The folder of the libraries. */
  synchronized Path libraries() throws IOException {
    if (libraries == null) {
      libraries = unpack("lib", libraryFiles());
    }
    return libraries;
  }

  /** The bundled clang. Its own folder is its resource folder, and it finds LLVM in ../lib. */
  public synchronized Path clang() throws IOException {
    if (clang == null) {
      Unpacker files = new Unpacker();
      files.add("clang", resource("llvm", "clang"));
      files.add("libclang-cpp.so" + SONAME_SUFFIX, resource("llvm", "libclang-cpp.so"));
      files.addTree("include/", resource("llvm", CLANG_HEADERS));
      Path folder = unpack("bin", files);
      libraryFiles().unpack(folder.resolveSibling("lib"));
      clang = folder.resolve("clang");
    }
    return clang;
  }

  private static Unpacker libraryFiles() throws IOException {
    Unpacker files = new Unpacker();
    files.add("libjnijavacpp.so", resource("javacpp", "libjnijavacpp.so"));
    files.add("libjniLLVM.so", resource("llvm", "libjniLLVM.so"));
    for (String name : List.of("libLLVM.so", "libLTO.so", "libRemarks.so")) {
      files.add(name + SONAME_SUFFIX, resource("llvm", name));
    }
    return files;
  }

  private Path unpack(String part, Unpacker files) throws IOException {
    // The jar's name holds the version and the platform.
    String jar = new File(resource("llvm", "libjniLLVM.so").getJarFile().getName()).getName();
    Path relative = Path.of(jar.substring(0, jar.lastIndexOf('.')), part);
    if (temporary == null) {
      try {
        if (cache.isAbsolute()) {
          return files.unpack(cache.resolve(relative));
        }
      } catch (IOException notWritable) {
        // The temporary folder will do.
      }
      temporary = Files.createTempDirectory("unknot").toAbsolutePath();
      Runtime.getRuntime().addShutdownHook(cleaner);
    }
    return files.unpack(temporary.resolve(relative));
  }

  private static JarURLConnection resource(String library, String name) throws IOException {
    String machine = System.getProperty("os.arch");
    String platform =
        "linux-"
            + switch (machine) {
              case "amd64" -> "x86_64";
              case "aarch64" -> "arm64";
              default -> machine;
            };
    URL url =
        NativeFiles.class.getResource("/org/bytedeco/" + library + "/" + platform + "/" + name);
    if (url != null && url.openConnection() instanceof JarURLConnection entry) {
      return entry;
    }
    throw new IOException("this build has no " + name + " for " + platform);
  }

  private void removeTemporary() {
    try {
      if (temporary != null) {
        Unpacker.delete(temporary);
      }
    } catch (IOException e) {
      // The work is done, and the system clears its temporary folder in time.
    }
  }

  @Override
  public synchronized void close() {
    if (temporary != null) {
      removeTemporary();
      Runtime.getRuntime().removeShutdownHook(cleaner);
    }
  }
}
