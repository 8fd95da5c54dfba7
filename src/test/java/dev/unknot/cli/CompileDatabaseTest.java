package dev.unknot.cli;

import static dev.unknot.cli.Project.CYCLE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CompileDatabaseTest {
  private static final String NAME = "build/compile_commands.json";

  private static final String ENTRIES =
      """
      [{"directory": "ROOT/build", "file": "../main.c",
        "command": "ccache /usr/bin/gcc -I'ROOT/include' -fconserve-stack -MD -MF main.d -o main.o -c ../main.c"},
       {"directory": "..", "file": "forward.c", "output": "forward.o",
        "arguments": ["gcc-12", "@build/flags.rsp", "-std=gnu99", "-save-temps", "-c", "forward.c"]},
       {"directory": "ROOT", "file": "ROOT/backward.c", "command": "cc -Iinclude -c backward.c"},
       {"directory": "ROOT", "file": "backward.c", "command": "cc -Iinclude -O2 -fPIC -c backward.c"},
       {"directory": "ROOT", "file": "backward.c", "command": "cc -Iinclude -DORDERED -c backward.c"},
       {"directory": "ROOT", "file": "start.S", "command": "cc -c start.S"},
       {"directory": "ROOT", "file": "fast.asm", "command": "nasm -f elf64 fast.asm"}
      """;

  @TempDir Path parent;
  private Project project;

  @BeforeEach
  void writeTheProject() throws IOException {
    project = Project.in(parent);
    project.write("build/flags.rsp", "\"-DUNUSED=two words\"\r\n@build/more.rsp");
    project.write("build/more.rsp", "-isystem include");
  }

  private String database(String moreEntries) {
    return (ENTRIES + moreEntries + "]\n").replace("ROOT", project.folder().toString());
  }

  @Test
  void everyFormOfEntryIsCompiledOnceAndWritesNothing() throws IOException {
    project.write(NAME, database(""));
    String before = project.shell("find .");

    assertThat(project.assertDeadlocks(NAME)).contains("Checked 3 modules");

    assertThat(project.shell("find .")).isEqualTo(before);
    project.assertClean("build -- -DORDERED");
  }

  @Test
  void theEncodingMakesNoDifference() throws IOException {
    Path file = project.write(NAME, database(""));
    String expected = project.assertDeadlocks(NAME);
    String windows = database("").replace("\n", "\r\n");
    for (Charset charset : List.of(UTF_8, UTF_16, UTF_16LE, ISO_8859_1)) {
      Files.writeString(file, (charset.equals(UTF_8) ? "\uFEFF" : "") + windows, charset);
      assertThat(project.assertDeadlocks(NAME)).isEqualTo(expected);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-16", "UTF-16LE", "x-UTF-32LE-BOM"})
  void aWideSourceIsCompiledButAWideHeaderIsExplained(String encoding) throws IOException {
    String sources = "main.c forward.c backward.c -- -Iinclude";
    String clean = project.assertDeadlocks(sources);

    Path source = project.folder().resolve("forward.c");
    Files.writeString(source, Files.readString(source), Charset.forName(encoding));
    assertThat(project.assertDeadlocks(sources)).isEqualTo(clean);

    Path header = project.folder().resolve("include/locks.h");
    Files.writeString(header, Files.readString(header), Charset.forName("UTF-16"));
    assertThat(project.check(sources).err()).contains("locks.h", "save that file as UTF-8");
  }

  @Test
  void aBadEntryCostsOnlyItself() throws IOException {
    project.write("broken.c", "int f(void) { return }");
    project.write("loop.rsp", "@loop.rsp");
    project.write(
        NAME,
        database(
            """
            ,{"directory": "ROOT", "file": "broken.c", "command": "cc -c broken.c"}
            ,{"directory": "ROOT", "file": "gone.c", "command": "cc -c gone.c"}
            ,{"directory": "ROOT", "file": "a.c", "command": "cc @loop.rsp -c a.c"}
            ,{"directory": "ROOT", "file": "b.c", "command": "cc @gone.rsp -c b.c"}
            """));
    Run run = project.check(NAME);
    assertThat(run.err())
        .contains(
            "broken.c: error: clang does not compile it: ",
            "gone.c: error: the compile database names it",
            "a.c: error: its response files nest",
            "b.c: error: its response file gone.rsp cannot be read")
        .hasLineCount(4);
    assertThat(run.out()).contains(CYCLE);
    assertThat(run.status()).isEqualTo(3);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          [{"directory": "."                                    | not valid JSON: line 1
          []                                                    | no entry for a C or C++ file
          [] []                                                 | more follows
          {"a": 1}                                              | expected an array
          [3]                                                   | expected an object with "directory"
          [{"directory": ".", "file": "a.c"}]                   | neither "arguments" nor "command"
          [{"directory": ".", "file": "a.c", "command": "c '"}] | unclosed '
          [{"directory": ".", "file": "a.c", "arguments": "c"}] | expected an array
          """)
  void aBrokenDatabaseIsExplained(String json, String cause) throws IOException {
    project.write(NAME, json);
    project.check(NAME).assertRefused(cause);
  }

  @Test
  void deepNestingIsRefused() throws IOException {
    project.write(NAME, "[".repeat(100_000));
    project.check(NAME).assertRefused("nests more than 64 deep");
  }
}
