package dev.unknot.frontend.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Optional;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A folder of results, each named by a hash of all that it depends on, this build of Unknot
 * included. An entry appears whole or not at all, and one that is damaged is absent. Nothing here
 * ever fails.
 */
public final class Cache {
  public static final Cache NONE = new Cache(null, 0);

  /** Room for the lowered modules of several million lines. */
  private static final long MAX_BYTES = 2L << 30;

  private static final String LAYOUT = "v1";
  private static final Pattern ENTRY = Pattern.compile("[0-9a-f]{64}(\\.[0-9a-f]+\\.part)?");

  /** A partial file this old was left by a run that was killed. */
  private static final Duration ABANDONED = Duration.ofHours(1);

  private final @Nullable Path folder;
  private final long maxBytes;
  private final String build;
  private volatile boolean grown;

  Cache(@Nullable Path parent, long maxBytes) {
    String stamp = parent == null ? null : buildStamp();
    folder = parent == null || stamp == null ? null : parent.resolve(LAYOUT);
    build = stamp == null ? "" : stamp;
    this.maxBytes = maxBytes;
  }

  public static Cache in(Path folder) {
    return new Cache(folder, MAX_BYTES);
  }

  private static @Nullable String buildStamp() {
    try {
      Path code = Path.of(Cache.class.getProtectionDomain().getCodeSource().getLocation().toURI());
      if (Files.isRegularFile(code)) {
        byte[] jar = Files.readAllBytes(code);
        return jar.length + " " + checksum(jar, jar.length);
      }
      try (Stream<Path> files = Files.walk(code)) {
        return code + " " + files.mapToLong(file -> file.toFile().lastModified()).max().orElse(0);
      }
    } catch (IOException | UncheckedIOException | URISyntaxException unknown) {
      return null;
    }
  }

  public boolean isOn() {
    return folder != null;
  }

  /** The name of the entry for one kind of result of some content. */
  public String key(String kind, byte[] content) {
    try {
      MessageDigest digest = MessageDigest.getInstance("SHA-256");
      digest.update((build + " " + kind + " ").getBytes(UTF_8));
      return HexFormat.of().formatHex(digest.digest(content));
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  public Optional<byte[]> get(String key) {
    if (folder == null) {
      return Optional.empty();
    }
    Path file = folder.resolve(key);
    try {
      byte[] bytes = Files.readAllBytes(file);
      int length = bytes.length - Integer.BYTES;
      if (length < 0
          || ByteBuffer.wrap(bytes).getInt(length) != (checksum(bytes, length) ^ key.hashCode())) {
        return Optional.empty();
      }
      file.toFile().setLastModified(System.currentTimeMillis());
      return Optional.of(Arrays.copyOf(bytes, length));
    } catch (IOException absent) {
      return Optional.empty();
    }
  }

  public void put(String key, byte[] value) {
    if (folder == null) {
      return;
    }
    Path partial =
        folder.resolve(
            key + "." + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".part");
    byte[] bytes = Arrays.copyOf(value, value.length + Integer.BYTES);
    ByteBuffer.wrap(bytes).putInt(value.length, checksum(value, value.length) ^ key.hashCode());
    try {
      Files.createDirectories(folder);
      Files.move(Files.write(partial, bytes), folder.resolve(key), StandardCopyOption.ATOMIC_MOVE);
      grown = true;
    } catch (IOException unwritable) {
      partial.toFile().delete();
    }
  }

  /**
   * Removes the entries that were used longest ago, until the rest fit. Other files are left alone.
   */
  public void trim() {
    File[] files =
        folder == null || !grown
            ? null
            : folder.toFile().listFiles((parent, name) -> ENTRY.matcher(name).matches());
    if (files == null) {
      return;
    }
    record Entry(File file, long used) {}
    long room = maxBytes;
    long abandoned = System.currentTimeMillis() - ABANDONED.toMillis();
    for (Entry entry :
        Arrays.stream(files)
            .map(file -> new Entry(file, file.lastModified()))
            .sorted(Comparator.comparingLong(Entry::used).reversed())
            .toList()) {
      room -= entry.file.length();
      if (entry.file.getName().endsWith(".part") ? entry.used < abandoned : room < 0) {
        entry.file.delete();
      }
    }
  }

  private static int checksum(byte[] bytes, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, length);
    return (int) crc.getValue();
  }
}
