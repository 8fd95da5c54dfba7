package dev.unknot.frontend.input.binary;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DamageTest {
  @TempDir private Path folder;

  private static int modulesIn(Path archive) throws IOException {
    int modules = 0;
    for (Archive.Member member : Archive.members(Slice.of(archive))) {
      if (member.content() != null && ObjectFile.is(member.content())) {
        for (Slice section : ObjectFile.read(member.content()).named(".llvmbc", "__bitcode")) {
          modules += Bitstream.modules(section).size();
        }
      }
    }
    return modules;
  }

  @Test
  void aDamagedContainerFailsOnlyWithAnIoException() throws IOException {
    String script =
        """
        echo 'int x = 1;' >a.c
        clang-19 -fembed-bitcode -c a.c -o an-object-in-elf-format.o --target=x86_64-linux-gnu
        clang-19 -fembed-bitcode -c a.c -o mach.o --target=arm64-apple-macos11
        llvm-ar-19 --format=gnu rc all.a *.o
        """;
    Process build = new ProcessBuilder("sh", "-ec", script).directory(folder.toFile()).start();
    assertThat(build.onExit().join().exitValue()).isZero();
    Path archive = folder.resolve("all.a");
    assertThat(modulesIn(archive)).isEqualTo(2);

    byte[] sound = Files.readAllBytes(archive);
    Random random = new Random(1);
    int refused = 0;
    for (int i = 0; i < 2000; i++) {
      byte[] damaged =
          Arrays.copyOf(sound, i % 10 == 0 ? 1 + random.nextInt(sound.length) : sound.length);
      for (int n = 0; n < 4; n++) {
        damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
      }
      Files.write(archive, damaged);
      try {
        modulesIn(archive);
      } catch (IOException expected) {
        refused++;
      }
    }
    assertThat(refused).isBetween(200, 1999);
  }
}
