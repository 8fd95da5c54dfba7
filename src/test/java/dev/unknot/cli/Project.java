package dev.unknot.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * A small C project. Its deadlock needs three files: main.c starts the threads, and forward.c and
 * backward.c take two locks in opposite orders, unless backward.c is compiled with -DORDERED.
 */
record Project(Path folder) {
  static final String CYCLE = "[lock-order-cycle]";

  /** The folder's name has a space and a letter outside ASCII, as users' folders do. */
  static Project in(Path parent) throws IOException {
    return at(parent.resolve("my projé"));
  }

  static Project at(Path folder) throws IOException {
    Project project = new Project(Files.createDirectories(folder).toRealPath());
    project.write(
        "include/locks.h",
        """
        #include <pthread.h>
        extern pthread_mutex_t a, b;
        void *forward(void *), *backward(void *);
        """);
    project.write(
        "main.c",
        """
        #include "locks.h"
        int main(void) {
            pthread_t one, two;
            pthread_create(&one, 0, forward, 0);
            pthread_create(&two, 0, backward, 0);
            pthread_join(one, 0);
            return pthread_join(two, 0);
        }
        """);
    project.write("forward.c", taking("forward", "a", "b") + "pthread_mutex_t a, b;\n");
    project.write(
        "backward.c",
        "#ifdef ORDERED\n"
            + taking("backward", "a", "b")
            + "#else\n"
            + taking("backward", "b", "a")
            + "#endif\n");
    return project;
  }

  static String taking(String function, String first, String second) {
    return """
        #include "locks.h"
        void *%s(void *unused) {
            pthread_mutex_lock(&%s);
            pthread_mutex_lock(&%s);
            pthread_mutex_unlock(&%3$s);
            pthread_mutex_unlock(&%2$s);
            return unused;
        }
        """
        .formatted(function, first, second);
  }

  Path write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text);
  }

  /** Runs a script that has to succeed, and returns its output. */
  String shell(String script) throws IOException {
    Run run = finish(start(List.of("sh", "-ec", script), Map.of()));
    assertThat(run.status()).as(script + "\n" + run.err()).isZero();
    return run.out();
  }

  Run check(String arguments) {
    return Run.in(folder, "check " + arguments);
  }

  /** The build's own output goes to build.log, since a test has no standard output to lend. */
  Run capture(String script, String... options) {
    List<String> words = new ArrayList<>(List.of("capture"));
    words.addAll(List.of(options));
    words.addAll(List.of("--", "sh", "-ec", "exec >build.log 2>&1 </dev/null; " + script));
    return Run.of(folder, console -> Main.run(words.toArray(String[]::new), console));
  }

  /** A capture whose build has to succeed. Returns the summary. */
  String captured(String script, String... options) throws IOException {
    Run run = capture(script, options);
    assertThat(run.status()).as(run.err() + Files.readString(folder.resolve("build.log"))).isZero();
    return run.err();
  }

  /** Checks that the one deadlock is found, with its source, and that nothing is amiss. */
  String assertDeadlocks(String arguments) {
    Run run = check(arguments);
    assertThat(run.err()).isEmpty();
    assertThat(run.out()).containsOnlyOnce(CYCLE).contains("|     pthread_mutex_lock(");
    assertThat(run.status()).isEqualTo(1);
    return run.out();
  }

  void assertClean(String arguments) {
    Run run = check(arguments);
    assertThat(run.err()).isEmpty();
    assertThat(run.out()).startsWith("No findings.");
  }

  Process start(List<String> command, Map<String, String> environment) throws IOException {
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().putAll(environment);
    Process process = builder.redirectError(folder.resolve("errors.log").toFile()).start();
    process.getOutputStream().close();
    return process;
  }

  Run finish(Process process) throws IOException {
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    int status = process.onExit().join().exitValue();
    return new Run(
        status, out, new String(Files.readAllBytes(folder.resolve("errors.log")), UTF_8));
  }
}
