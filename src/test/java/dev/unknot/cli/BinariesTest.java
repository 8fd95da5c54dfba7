package dev.unknot.cli;

import static dev.unknot.cli.Project.CYCLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.frontend.input.Loaded;
import dev.unknot.frontend.input.Loader;
import dev.unknot.frontend.input.Progress;
import dev.unknot.frontend.input.compiler.SearchPath;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Objects, archives, libraries and executables as inputs, and how their symbols link. */
class BinariesTest {
  /** Does what wllvm does: writes bitcode beside each object, and puts its path in a section. */
  private static final String AS_WLLVM =
      """
      for unit in main forward backward; do
        clang-19 -g -Iinclude -c -emit-llvm $unit.c -o .$unit.o.bc
        gcc -fPIC -Iinclude -c $unit.c
        echo "$PWD/.$unit.o.bc" >path
        objcopy --add-section .llvm_bc=path $unit.o
      done
      """;

  @TempDir Path parent;
  private Project project;

  @BeforeEach
  void writeTheProject() throws IOException {
    project = Project.in(parent);
  }

  @Test
  void everyProductOfWllvmIsRead() throws IOException {
    project.shell(
        AS_WLLVM
            + """
            gcc *.o -o app -pthread
            gcc -shared forward.o backward.o -o liblocks.so
            cp backward.o a-member-with-a-long-name.o
            ar rc plain.a forward.o a-member-with-a-long-name.o
            ar rcT thin.a forward.o backward.o
            ar rcT nested.a plain.a
            llvm-ar-19 --format=bsd rc bsd.a forward.o a-member-with-a-long-name.o
            """);
    String expected = project.assertDeadlocks("app");
    for (String library : List.of("liblocks.so", "plain.a", "thin.a", "nested.a", "bsd.a", "app")) {
      assertThat(project.assertDeadlocks("main.o " + library)).isEqualTo(expected);
    }
    assertThat(project.assertDeadlocks(".")).isEqualTo(expected);
    assertThat(project.assertDeadlocks("plain.a")).contains("exported functions");
  }

  @Test
  void missingBitcodeIsNamedOrFoundInTheStore() throws IOException {
    project.shell(
        AS_WLLVM
            + """
            gcc *.o -o app -pthread
            ar rcT thin.a forward.o backward.o
            rm backward.o
            mkdir store
            mv .main.o.bc store/$(printf %s "$PWD/.main.o.bc" | sha256sum | cut -c-64)
            """);
    Run run = project.check("app");
    assertThat(run.err())
        .startsWith(".main.o.bc: error: app names this")
        .contains("WLLVM_BC_STORE");
    assertThat(run.status()).isEqualTo(3);
    assertThat(project.check("thin.a").err()).startsWith("thin.a: error: member backward.o: ");

    Path folder = project.folder();
    String store = folder.resolve("store").toString();
    Loaded loaded =
        Loader.load(
            new Loader.Request(
                List.of(folder.resolve("app")),
                List.of(),
                folder,
                "",
                store,
                SearchPath.ofEnvironment(),
                1),
            Progress.UNSEEN);
    assertThat(loaded.problems()).isEmpty();
    assertThat(loaded.units()).hasSize(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          clang-14 -fembed-bitcode             | gcc *.o -o all -pthread
          clang-22 -fembed-bitcode             | gcc *.o -o all -pthread
          clang-19 -flto                       | llvm-ar-19 rc all *.o
          clang-19 -flto=thin -fsplit-lto-unit | llvm-ar-19 rcT all *.o
          clang-19 -flto -ffat-lto-objects     | ar rc all *.o
          clang-19 -emit-llvm                  | llvm-cat-19 -b *.bc -o all
          clang-22 -flto=thin -O2              | mkdir all; mv *.o all
          """)
  void bitcodeInsideBinariesIsRead(String compiler, String pack) throws IOException {
    project.shell(compiler + " -g -Iinclude -c *.c; " + pack);
    assertThat(project.assertDeadlocks("all")).contains("Checked 3 modules");
  }

  @ParameterizedTest
  @CsvSource({"arm64-apple-macos11", "i386-linux-gnu", "powerpc64-linux-gnu"})
  void objectsOfOtherMachinesAreRead(String target) throws IOException {
    project.write(
        "bare.c",
        """
        int pthread_mutex_lock(void *);
        long lock[8];
        int main(void) { pthread_mutex_lock(lock); return pthread_mutex_lock(lock); }
        """);
    project.shell("clang-19 -g -fembed-bitcode -c bare.c --target=" + target);
    assertThat(project.check("bare.o").out()).contains("[double-lock]");
  }

  @Test
  void aBinaryWithoutBitcodeIsExplained() throws IOException {
    project.shell(
        """
        gcc -Iinclude *.c -o app -pthread; head -c 2000 app >cut
        gcc -Iinclude -flto -c main.c
        clang-19 -g -Iinclude -flto -c forward.c backward.c
        llvm-ar-19 rcS mixed.a main.o forward.o backward.o; head -c 500 mixed.a >cut.a
        """);
    project
        .check("app")
        .assertRefused("app: error: it is machine code or an archive with no bitcode");
    project.check("main.o").assertRefused("GCC's LTO");
    project.check("cut").assertRefused("cut short");
    project.check("cut.a").assertRefused("cut short");
    Run mixed = project.check("mixed.a");
    assertThat(mixed.err()).startsWith("mixed.a: warning: no bitcode in member main.o;");
    assertThat(mixed.out()).contains(CYCLE);
  }

  @Test
  void strongBeatsWeakAndTheFirstDuplicateWins() throws IOException {
    String ordered = Project.taking("backward", "a", "b");
    project.write("ordered.c", ordered);
    project.write("weak.c", ordered.replace("void *", "__attribute__((weak)) void *"));
    project.shell("clang-19 -w -g -Iinclude -flto -c *.c; llvm-ar-19 rc lib.a backward.o");

    project.assertDeadlocks("main.o forward.o weak.o backward.o");
    project.assertDeadlocks("main.o forward.o backward.o ordered.o");
    project.assertClean("main.o forward.o ordered.o backward.o");
    // A weak definition is enough to keep the linker out of an archive.
    project.assertClean("main.o forward.o weak.o lib.a");
  }

  @Test
  void staticsOfOneNameStayApart() throws IOException {
    for (String name : List.of("forward", "backward")) {
      String locking =
          name.equals("forward") ? Project.taking(name, "x", "y") : Project.taking(name, "y", "x");
      project.write(name + ".c", "#include <pthread.h>\nstatic pthread_mutex_t x, y;\n" + locking);
    }
    project.assertClean("main.c forward.c backward.c -- -Iinclude");
  }

  @Test
  void severalMainsAreSeveralProgramsThatPreferTheirNeighbours() throws IOException {
    project.shell(
        """
        mkdir racy safe; cc='clang-19 -g -Iinclude -c -emit-llvm'
        $cc forward.c
        $cc main.c -o racy/main.bc; $cc backward.c -o racy/backward.bc
        $cc main.c -o safe/main.bc; $cc backward.c -o safe/backward.bc -DORDERED
        """);
    assertThat(project.assertDeadlocks("."))
        .contains("found in `racy/main.bc`\n", "2 of 2 checked");
    project.assertClean(". --program safe/main.bc");
    project.check(". --program other").assertRefused("choose from racy/main.bc, safe/main.bc");
  }
}
