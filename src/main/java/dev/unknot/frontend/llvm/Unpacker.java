package dev.unknot.frontend.llvm;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.nio.channels.FileChannel;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/** Copies files out of jars into a folder that other runs may be filling or using meanwhile. */
final class Unpacker {
  private record Source(JarFile jar, JarEntry entry) {}

  private final Map<String, Source> files = new LinkedHashMap<>();

  void add(String name, JarURLConnection resource) throws IOException {
    files.put(name, new Source(resource.getJarFile(), resource.getJarEntry()));
  }

  void addTree(String prefix, JarURLConnection folder) throws IOException {
    JarFile jar = folder.getJarFile();
    String root = folder.getEntryName();
    for (JarEntry entry : Collections.list(jar.entries())) {
      if (!entry.isDirectory() && entry.getName().startsWith(root)) {
        files.put(prefix + entry.getName().substring(root.length()), new Source(jar, entry));
      }
    }
  }

  /** Writes the files that are missing or cut short, and returns the folder. */
  Path unpack(Path folder) throws IOException {
    if (!missing(folder).isEmpty()) {
      fill(folder);
    }
    return folder;
  }

  private List<Map.Entry<String, Source>> missing(Path folder) {
    List<Map.Entry<String, Source>> missing = new ArrayList<>();
    for (Map.Entry<String, Source> file : files.entrySet()) {
      File copy = folder.resolve(file.getKey()).toFile();
      if (!copy.isFile() || copy.length() != file.getValue().entry().getSize()) {
        missing.add(file);
      }
    }
    return missing;
  }

  /**
   * The lock makes other runs wait, and lets each reuse the partial file of one that was killed.
   */
  private void fill(Path folder) throws IOException {
    Files.createDirectories(folder);
    // A file lock belongs to the whole process, so its threads need another.
    synchronized (Unpacker.class) {
      try (FileChannel lock =
          FileChannel.open(
              folder.resolve(".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
        lock.lock();
        for (Map.Entry<String, Source> file : missing(folder)) {
          copy(file.getValue(), folder.resolve(".partial"), folder.resolve(file.getKey()));
        }
      }
    }
  }

  private static void copy(Source source, Path partial, Path target) throws IOException {
    try (InputStream in = source.jar().getInputStream(source.entry())) {
      Files.copy(in, partial, StandardCopyOption.REPLACE_EXISTING);
      Files.setPosixFilePermissions(partial, PosixFilePermissions.fromString("rwxr-xr-x"));
      Files.createDirectories(target.getParent());
      Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
      try (DirectoryStream<Path> children = Files.newDirectoryStream(path)) {
        for (Path child : children) {
          delete(child);
        }
      }
    }
    Files.deleteIfExists(path);
  }
}
