package dev.unknot.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Unknot as a process behind its launcher: locales, terminals and signals. */
@Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ProcessTest {
  private static final String LAUNCHER =
      """
      #!/usr/bin/env bash
      set -Eeuo pipefail
      source "$LIBRARY"
      use_archives /nonexistent
      launch "$CLASSES" "$@"
      """;

  @TempDir Path parent;
  @TempDir Path temporary;
  private Project project;
  private final Map<String, String> environment = new HashMap<>();

  @BeforeEach
  void writeTheProject() throws IOException {
    project = Project.in(parent);
    assertThat(project.write("unknot", LAUNCHER).toFile().setExecutable(true)).isTrue();
    environment.put(
        "LIBRARY", Path.of("src/main/dist/lib/launch.bash").toAbsolutePath().toString());
    environment.put("CLASSES", System.getProperty("java.class.path"));
    environment.put("JAVA_HOME", System.getProperty("java.home"));
    environment.put("TMPDIR", temporary.toString());
    environment.put("TERM", "xterm");
    environment.put("NO_COLOR", "");
  }

  private Process start(String... arguments) throws IOException {
    List<String> command = new ArrayList<>(List.of("./unknot"));
    command.addAll(List.of(arguments));
    return project.start(command, environment);
  }

  @Test
  void anyLocaleWillDoAndTheBuildKeepsItsOwn() throws IOException {
    environment.put("LC_ALL", "POSIX");
    Run capture =
        project.finish(
            start("capture", "--", "sh", "-c", "echo $LC_ALL; cc -Iinclude *.c -pthread; exit 77"));
    assertThat(capture.out()).isEqualTo("POSIX\n");
    assertThat(capture.status()).isEqualTo(77);

    environment.putAll(Map.of("LC_ALL", "", "LANG", "xx_XX.ISO-8859-1"));
    Run check = project.finish(start("check", project.folder() + "/.unknot"));
    assertThat(check.out())
        .contains(Project.CYCLE, "|     pthread_mutex_lock(")
        .doesNotContain("\033");
    assertThat(check.status()).isEqualTo(1);
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void colourNeedsATerminalAndYieldsToNoColor() throws IOException {
    List<String> onTerminal =
        List.of("script", "-qec", "./unknot check *.c -- -Iinclude", "/dev/null");
    assertThat(project.finish(project.start(onTerminal, environment)).out())
        .contains("\033[1;31merror: ");
    environment.put("NO_COLOR", "1");
    assertThat(project.finish(project.start(onTerminal, environment)).out())
        .contains(Project.CYCLE)
        .doesNotContain("\033");
  }

  @Test
  void longWorkDrawsABarOnATerminalAndASignalLeavesNothingBehind() throws Exception {
    // Clang waits for ever on a header that is a pipe.
    project.shell("mkfifo pipe.h; echo '#include \"pipe.h\"' >stuck.c");
    environment.put("UNKNOT_JAVA_OPTS", "-Dunknot.terminals=err");
    Process launcher = start("check", "stuck.c");
    while (!Files.readString(project.folder().resolve("errors.log")).contains("Loading [")
        || launcher.descendants().count() < 3) {
      Thread.sleep(100);
    }
    List<ProcessHandle> started = launcher.descendants().toList();

    launcher.toHandle().destroy();

    Run run = project.finish(launcher);
    assertThat(run.status()).isEqualTo(128 + 15);
    assertThat(run.err()).doesNotContain("error");
    assertThat(started).noneMatch(ProcessHandle::isAlive);
    assertThat(temporary).isEmptyDirectory();
  }

  @Test
  void anInterruptedCaptureKeepsWhatWasCompiled() throws IOException {
    Process launcher =
        start("capture", "--", "sh", "-c", "cc -Iinclude -c *.c; echo; exec sleep 600");
    assertThat(launcher.getInputStream().read()).isEqualTo('\n');
    project.capture("true").assertRefused("another capture is writing to it");

    launcher.toHandle().destroy();

    assertThat(project.finish(launcher).status()).isEqualTo(128 + 15);
    assertThat(temporary).isEmptyDirectory();
    project.assertDeadlocks(".unknot");
  }

  @Test
  void theManPageAndTheCompletionKnowTheOptions() throws IOException {
    Manual.main(new String[] {project.folder().toString()});

    assertThat(project.folder().resolve("unknot.1"))
        .content()
        .contains(".SS capture", "\\-\\-program NAME");
    project.write(
        "try.bash",
        """
        source unknot.bash
        COMP_WORDS=(unknot check --format s) COMP_CWORD=3 COMP_LINE='unknot check --format s'
        _complete_unknot
        echo "${COMPREPLY[@]}"
        """);
    assertThat(project.shell("bash try.bash").strip()).isEqualTo("sarif");
  }
}
