package dev.unknot.frontend.input;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CacheSizeTest {
  @Test
  void theEntriesUsedLongestAgoGoFirstAndOtherFilesStay(@TempDir Path folder) throws IOException {
    Cache cache = new Cache(folder, 250);
    List<String> keys = Stream.of("a", "b", "c").map(kind -> cache.key(kind, new byte[0])).toList();
    for (String key : keys) {
      cache.put(key, new byte[100]);
      assertThat(
              folder
                  .resolve("v1")
                  .resolve(key)
                  .toFile()
                  .setLastModified(1000L * (keys.indexOf(key) + 1)))
          .isTrue();
    }
    Path other = Files.write(folder.resolve("v1/notes.txt"), new byte[1000]);
    Path abandoned =
        Files.write(folder.resolve("v1").resolve(keys.get(0) + ".1f.part"), new byte[1]);
    assertThat(abandoned.toFile().setLastModified(0)).isTrue();
    assertThat(cache.get(keys.get(0))).isPresent();
    cache.trim();
    assertThat(keys.stream().map(key -> cache.get(key).isPresent()))
        .containsExactly(true, false, true);
    assertThat(other).exists();
    assertThat(abandoned).doesNotExist();
  }

  @Test
  void anEntryUnderAnotherNameIsAbsent(@TempDir Path folder) throws IOException {
    Cache cache = Cache.in(folder);
    String one = cache.key("unit", new byte[] {1});
    String other = cache.key("unit", new byte[] {2});
    cache.put(one, new byte[] {42});
    Files.copy(folder.resolve("v1").resolve(one), folder.resolve("v1").resolve(other));
    assertThat(cache.get(other)).isEmpty();
  }
}
