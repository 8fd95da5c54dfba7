package dev.unknot.cli;

import static dev.unknot.cli.Project.CYCLE;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Real builds under {@code capture}, and what {@code check} makes of them. */
class CaptureTest {
  private static final String MAKEFILE =
      """
      CC = gcc
      CFLAGS = -O2 -g -Iinclude -MMD -Wall -Werror -Wlogical-op -fconserve-stack -mindirect-branch=keep
      app: main.o forward.o backward.o
      \t$(CC) -o $@ $^ -pthread
      """;

  @TempDir Path parent;
  private Project project;

  @BeforeEach
  void writeTheProject() throws IOException {
    project = Project.in(parent);
    // The flag for indirect branches exists on x86 only.
    boolean x86 = System.getProperty("os.arch").equals("amd64");
    project.write("Makefile", x86 ? MAKEFILE : MAKEFILE.replace("-mindirect-branch=keep", ""));
  }

  @ParameterizedTest
  @ValueSource(strings = {"preload", "path"})
  void makeWithGccBuildsTheSameFilesAndSaysTheSame(String method) throws IOException {
    String state = "cat build.log; ls; cksum app *.o *.d";
    project.shell("make >build.log 2>&1");
    String plain = project.shell(state);
    project.shell("rm app *.o *.d");

    String summary = project.captured("make", "--intercept", method);

    assertThat(project.shell(state)).isEqualTo(plain);
    assertThat(summary)
        .contains("captured 3 of 3 units in .unknot", "1 executable", "-fconserve-stack");
    assertThat(project.assertDeadlocks(".unknot")).contains("Checked 3 modules");
  }

  @Test
  void rebuildsAndCleaningAreFollowed() throws IOException {
    project.captured("make -j3");
    project.write("backward.c", Project.taking("backward", "a", "b"));
    assertThat(project.check(".unknot").err()).startsWith("backward.c: warning: it changed after");

    assertThat(project.captured("rm backward.o; make")).contains("3 of 3 units", "1 in this run");
    project.assertClean(".unknot");
    assertThat(project.folder().resolve(".unknot/units").toFile().list()).hasSize(3);

    assertThat(project.captured("rm app *.o")).contains("no C or C++ compile was seen");
    project.check(".unknot").assertRefused("the capture holds no unit");
  }

  @Test
  void whatWasNotCapturedIsNamedAndMakesTheCheckIncomplete() throws IOException {
    project.write("nested.c", "int outer(int x) { int inner(void) { return x; } return inner(); }");
    project.write("empty.s", "");
    project.shell("make forward.o");

    String summary =
        project.captured(
            "make main.o backward.o; gcc -c nested.c empty.s; gcc -o app *.o -pthread");

    assertThat(summary)
        .contains(
            "forward.o: warning: it was linked, but not compiled under `unknot capture`; clean",
            "nested.c: warning: clang does not compile it: ",
            "captured 2 of 4 units",
            "left out 1 unit in assembly");
    Run run = project.check(".unknot");
    assertThat(run.err()).contains("forward.o: error: ", "nested.c: error: ");
    assertThat(run.status()).isEqualTo(3);
  }

  @Test
  void theStatusIsTheBuilds() {
    assertThat(project.capture("make main.o; exit 200").status()).isEqualTo(200);
    assertThat(project.capture("gcc -c absent.c").status()).isEqualTo(1);
  }

  @Test
  void aFolderThatIsNotACaptureIsLeftAlone() {
    project.capture("true", "-o", "include").assertRefused("include: error: it holds other files");
    project.capture("true", "-o", "main.c").assertRefused("it is a file");
    Run.in(project.folder(), "capture make").assertRefused("goes after `--`");
    assertThat(project.folder().resolve("include").toFile().list()).containsExactly("locks.h");
  }

  @Test
  void cmakeIsCapturedThoughItWasConfiguredWithAbsolutePathsBefore() throws IOException {
    project.write("quiet.cpp", "int main() { return 0; }");
    project.write(
        "CMakeLists.txt",
        """
        cmake_minimum_required(VERSION 3.16)
        project(demo C CXX)
        include_directories(include)
        add_library(locks SHARED forward.c backward.c)
        set_target_properties(locks PROPERTIES VERSION 1.2.3)
        target_precompile_headers(locks PRIVATE include/locks.h)
        add_executable(one main.c)
        add_executable(two main.c)
        add_executable(quiet quiet.cpp)
        target_link_libraries(one locks pthread)
        target_link_libraries(two locks pthread)
        """);
    project.shell("cmake -S . -B build -DCMAKE_BUILD_TYPE=Release");

    assertThat(project.captured("cmake --build build -j2"))
        .contains("captured 5 of 5 units", "3 executables and 1 library");

    assertThat(project.assertDeadlocks(".unknot"))
        .contains("note: found in `build/one`, `build/two`", "3 of 3 checked");
    assertThat(project.assertDeadlocks(".unknot --program two")).contains("Checked 3 modules");
    project.assertClean(".unknot --program build/quiet");
    project.check(".unknot --program three").assertRefused("choose from build/liblocks.so.1.2.3,");
  }

  @Test
  void mesonIsCapturedThroughCcacheHitsWithoutItsProbes() throws IOException {
    project.write(
        "meson.build",
        """
        project('demo', 'c')
        meson.get_compiler('c').has_function('abort')
        headers = include_directories('include')
        locks = static_library('locks', 'forward.c', 'backward.c', include_directories: headers)
        executable('app', 'main.c', include_directories: headers, link_with: locks,
                   dependencies: dependency('threads'))
        """);
    String ccache = "export CCACHE_DIR=\"$PWD/cache\" CC='ccache clang-19'; ";
    assertThat(project.captured(ccache + "meson setup build")).contains("no C or C++ compile");
    project.shell(ccache + "ninja -C build; ninja -C build clean");

    assertThat(project.captured(ccache + "ninja -C build")).contains("captured 3 of 3 units");

    assertThat(project.assertDeadlocks(".unknot")).doesNotContain("programs");
  }

  @Test
  void autotoolsWithLibtoolAreCapturedWithoutTheirProbes() throws IOException {
    // Libtool itself cannot work in a folder with a space in its name.
    Project plain = Project.at(parent.resolve("plain"));
    plain.write(
        "configure.ac",
        """
        AC_INIT([demo], [1])
        AC_CONFIG_AUX_DIR([aux])
        AM_INIT_AUTOMAKE([foreign])
        AC_PROG_CC
        LT_INIT
        AC_CONFIG_FILES([Makefile])
        AC_OUTPUT
        """);
    plain.write(
        "Makefile.am",
        """
        AM_CPPFLAGS = -I$(srcdir)/include
        noinst_LTLIBRARIES = libhalf.la
        libhalf_la_SOURCES = backward.c
        lib_LTLIBRARIES = liblocks.la
        liblocks_la_SOURCES = forward.c
        liblocks_la_LIBADD = libhalf.la
        bin_PROGRAMS = app
        app_SOURCES = main.c
        app_LDADD = liblocks.la -lpthread
        """);
    plain.shell("autoreconf --install");

    assertThat(plain.captured("./configure; make -j2"))
        .contains("1 executable")
        .doesNotContain("warning");

    assertThat(plain.assertDeadlocks(".unknot"))
        .contains("Checked 3 modules")
        .doesNotContain("programs");
  }

  @Test
  void anArchiveGivesOnlyTheMembersThatTheLinkerTook() throws IOException {
    project.captured(
        """
        gcc -Iinclude -c main.c forward.c
        gcc -Iinclude -c backward.c -o tmp.o; mv tmp.o racy.o
        gcc -Iinclude -c backward.c -DORDERED -o ordered.o
        ar rc libsafe.a forward.o ordered.o racy.o
        ld -r forward.o racy.o -o joined.o; ar rcT libracy.a joined.o
        gcc main.o -L. -lsafe -o safe -pthread
        gcc -Iinclude main.c libracy.a libsafe.a -o racy -pthread
        """);

    project.assertClean(".unknot --program safe");
    assertThat(project.assertDeadlocks(".unknot")).contains("note: found in `racy`\n");
  }

  @Test
  void aLibraryThatNoExecutableLinksIsAProgramAndAHandMadeProbeIsNot() throws IOException {
    project.captured(
        """
        echo 'int main(void) { return 0; }' >try.c; gcc try.c -o try; rm try try.c
        CPATH=include gcc -c forward.c backward.c; ar rc liblocks.a forward.o backward.o; rm *.o
        """);

    assertThat(project.assertDeadlocks(".")).contains("Checked 2 modules", "exported functions");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ar rc liblocks.a", "gcc -shared -o liblocks.so"})
  void aLibraryIsAProgramUnlessExecutablesUseAllOfIt(String pack) throws IOException {
    project.write("version.c", "int version(void) { return 1; }");
    project.write("other-system.c", "#ifdef OTHER_SYSTEM\nint other;\n#endif\n");
    project.write("tool.c", "int version(void); int main(void) { return version(); }");
    project.captured(
        """
        gcc -fPIC -Iinclude -c forward.c backward.c version.c other-system.c
        %s forward.o backward.o version.o other-system.o
        gcc tool.c -L. -llocks -o tool
        """
            .formatted(pack));

    assertThat(project.assertDeadlocks(".unknot")).contains("found in `liblocks.", "2 of 2");

    project.captured("gcc -Iinclude main.c -L. -llocks -pthread -o app");

    assertThat(project.assertDeadlocks(".unknot")).contains("found in `app`\n", "2 of 2");
  }

  @Test
  void aSharedLibraryIsKnownAfterACopyAndMissedIfItWasBuiltBefore() throws IOException {
    project.shell("echo 'int spare;' >spare.c; gcc -shared -fPIC spare.c -o libspare.so");
    project.captured(
        """
        gcc -shared -fPIC -Iinclude forward.c backward.c -o made.so; mv made.so liblocks.so
        gcc -Iinclude main.c -L. -llocks -lspare -pthread
        """);

    Run run = project.check(".unknot");
    assertThat(run.out()).contains(CYCLE, "Checked 3 modules");
    assertThat(run.err()).startsWith("libspare.so: warning: it is linked, but").hasLineCount(1);
  }

  @Test
  void aSanitisedProgramStillRunsDuringTheBuild() throws IOException {
    project.write("tool.c", "int main(void) { return 0; }");
    assertThat(
            project.captured("gcc -fsanitize=address tool.c; ASAN_OPTIONS=detect_leaks=0 ./a.out"))
        .contains("captured 1 of 1 unit");
  }

  @Test
  void theStoredCaptureOfVersionOneIsReadAndDamageIsExplained() throws IOException {
    Path stored = Path.of("src/test/resources/capture-v1").toAbsolutePath();
    project.shell("cp -R '" + stored + "' kept");
    assertThat(project.check("kept").out()).contains(CYCLE, "Checked 3 modules");

    Path index = project.folder().resolve("kept/capture.json");
    String text = Files.readString(index);
    Files.writeString(index, text.replace("\"version\" : 1", "\"version\" : 2"));
    project.check("kept").assertRefused("format version 2, and this Unknot reads 1");
    project.capture("true", "-o", "kept").assertRefused("format version 2");
    Files.writeString(index, text.substring(0, text.length() / 2));
    project.check("kept").assertRefused("not valid JSON");

    Files.writeString(index, text);
    project.shell("set -- kept/units/*; echo >>\"$1\"");
    assertThat(project.check("kept").err()).contains(".c: error: its bitcode in the capture is");
  }
}
