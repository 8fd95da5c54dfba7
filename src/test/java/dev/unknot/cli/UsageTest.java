package dev.unknot.cli;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.cli.console.Failures;
import dev.unknot.rules.finding.Rule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletionException;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What the command line does before it reads any input. */
class UsageTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          chekc a.c                      | unknown command `chekc`; did you mean `check`?
          check                          | no input
          check -- a.c                   | no input
          check a.c --formt=sarif        | unknown option `--formt`; did you mean `--format`?
          check a.c -Iinclude            | compiler flags go after `--`
          check a.c --format pdf         | --format: `pdf` is unknown; choose from text, sarif
          check a.c --format text,html   | repeat the option for each format
          check a.c --format=text --format=html | two reports would go to one place
          check a.c --baseline none      | none: error: cannot use the baseline: there is no such file
          inspect thread a.c             | did you mean `threads`?
          inspect summary a.c            | `summary` takes a function
          inspect locks                  | no input
          check a.c --confidence hihg    | did you mean `high`?
          check a.c --rules all,leak     | --rules: `leak` is unknown; did you mean `lock-leak`?
          check a.c --jobs 0             | --jobs must be 1 or more
          check a.c --jobs many          | --jobs: 'many' is not
          check a.c --time-limit 0       | --time-limit must be more than 0
          check a.c --entry              | --entry
          check a.c --config none.toml   | none.toml: error: cannot read the configuration: no such file
          check a.c -o none/report       | none/report: error: cannot write the report: its folder
          check a.c -o .                 | it is a folder
          explain doublelock             | did you mean `double-lock`?
          explain lock-leak more         | unexpected argument `more`
          """)
  void wrongUsageGetsOneLine(String commandLine, String message) {
    Run.in(folder, commandLine).assertRefused(message);
  }

  @Test
  void anArgumentCannotControlTheTerminal() {
    Run.in(folder, "explain \033[2J").assertRefused("`\\x1b[2J`");
  }

  @Test
  void neverWritesOverAnInput() throws IOException {
    Path input = Files.writeString(folder.resolve("a.c"), "int x;");
    Run.in(folder, "check a.c -o ./a.c").assertRefused("it is also an input");
    assertThat(input).hasContent("int x;");
  }

  @Test
  void theNearestConfigurationIsReadInAnyEncoding() throws IOException {
    Files.writeString(folder.resolve("unknot.toml"), "version = 1\r\n\r\ntpye = []\r\n", UTF_16);
    Run.in(Files.createDirectories(folder.resolve("a/b")), "check a.c")
        .assertRefused("../../unknot.toml:3: error: unknown key `tpye`; did you mean `type`?");
  }

  @Test
  void helpAndVersionSucceedButNoCommandFails() {
    Run help = Run.in(folder, "--help");
    assertThat(help.status()).isZero();
    assertThat(help.out()).contains("check", "explain");
    assertThat(Run.in(folder, "")).isEqualTo(new Run(2, "", help.out()));
    assertThat(Run.in(folder, "--version").out()).matches("unknot \\d+\\.\\d+\\.\\d+\n");
  }

  @Test
  void theManualHasEveryOptionAndRule() throws IOException {
    String usage = Files.readString(Path.of("docs/usage.md"));
    assertThat(Pattern.compile("--[a-z-]+").matcher(Run.in(folder, "check --help").out()).results())
        .hasSizeGreaterThan(10)
        .allSatisfy(option -> assertThat(usage).contains(option.group()));
    String list = Run.in(folder, "explain").out();
    for (Rule rule : Rule.values()) {
      assertThat(list).contains(rule.id());
      assertThat(Path.of("docs/rules.md")).content().contains("## " + rule.id());
    }
  }

  private String reported(Throwable failure) {
    return Run.of(
            folder,
            console -> {
              Failures.report(failure, console);
              return 0;
            })
        .err();
  }

  @Test
  void aCrashGetsAShortMessage() {
    assertThat(reported(new CompletionException(new StackOverflowError())))
        .startsWith("unknot: error: internal error: java.lang.StackOverflowError (UsageTest.java:");
    assertThat(reported(new CompletionException(new OutOfMemoryError())))
        .startsWith("unknot: error: out of memory")
        .contains("-Xmx");
  }
}
