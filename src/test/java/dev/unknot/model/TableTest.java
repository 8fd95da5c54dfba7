package dev.unknot.model;

import static dev.unknot.model.Primitive.NONE;
import static dev.unknot.model.Primitive.RESULT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.unknot.model.Primitive.Success;
import dev.unknot.model.toml.FunctionRow;
import dev.unknot.model.toml.TableException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableTest {
  private static final String ROW = "version = 1\n\n[[function]]\nname = 'f'\n";

  private static Primitive row(String keys) throws TableException {
    return Table.parse(ROW + keys.replace("; ", "\n")).primitives().get(0);
  }

  private static void assertMistake(String toml, int line, String message) {
    TableException mistake =
        assertThrows(TableException.class, () -> Table.parse(toml.replace("; ", "\n")));
    assertThat(mistake).hasMessageContaining(message);
    assertThat(mistake.line()).isEqualTo(line);
  }

  @Test
  void aNameAndARoleAreEnoughForAPlainLock() throws TableException {
    Primitive lock = row("role = 'lock'");
    assertThat(lock.object()).isZero();
    assertThat(lock.blocking()).isTrue();
    assertThat(lock.timeout()).isEqualTo(NONE);
    assertThat(lock.mode()).isEqualTo(Mode.EXCLUSIVE);
    assertThat(lock.kind()).isEqualTo(LockKind.NORMAL);
    assertThat(lock.success()).isEqualTo(Success.ALWAYS);
  }

  @Test
  void defaultsDependOnTheRole() throws TableException {
    assertThat(row("role = 'wait'").mutex()).isEqualTo(1);
    assertThat(row("role = 'allocate'").object()).isEqualTo(RESULT);
    assertThat(row("role = 'spawn'; entry = 0").object()).isEqualTo(NONE);
    assertThat(row("role = 'ignore'").object()).isEqualTo(NONE);
  }

  @Test
  void readsPositionsAndKinds() throws TableException {
    assertThat(row("role = 'callback'; entry = 1; arguments = ['none', 2]").arguments())
        .containsExactly(NONE, 2);
    Primitive init = row("role = 'init'; object = 'result'; value = 0; kinds.0x10 = 'recursive'");
    assertThat(init.object()).isEqualTo(RESULT);
    assertThat(init.kinds()).isEqualTo(Map.of(16L, LockKind.RECURSIVE));
  }

  @Test
  void aListOfNamesGivesARowForEach() throws TableException {
    Table table = Table.parse("version = 1\n[[function]]\nname = ['a', 'b']\nrole = 'unlock'");
    assertThat(table.primitives()).extracting(Primitive::function).containsExactly("a", "b");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          role = lock                                  | 5 | not valid TOML
          role = 'lock'; role = 'unlock'               | 6 | not valid TOML
          role = 'lokc'                                | 5 | did you mean `lock`?
          role = 'semaphore_wait'                      | 5 | did you mean `semaphore-wait`?
          role = 'grab'                                | 5 | choose from lock, lock-all, unlock
          role = 1                                     | 5 | takes a word in quotes
          rol = 'lock'                                 | 5 | did you mean `role`?
          object = 0                                   | 3 | `role` is missing
          role = 'lock'; obejct = 0                    | 6 | did you mean `object`?
          role = 'lock'; object = '0'                  | 6 | for example object = 0
          role = 'lock'; object = -1                   | 6 | from 0 to 126
          role = 'lock'; object = 4294967296           | 6 | from 0 to 126
          role = 'lock'; object = 'result'             | 6 | must be an argument's position
          role = 'lock'; blocking = 'no'               | 6 | true or false
          role = 'lock'; blocking = false              | 3 | `success` is missing
          role = 'lock'; forever = 0                   | 3 | `timeout` is missing
          role = 'unlock'; mode = 'shared'             | 6 | `unlock` does not take `mode`
          role = 'spawn'                               | 3 | `entry` is missing
          role = 'set-kind'; value = 1                 | 3 | `kinds` is missing
          role = 'init'; value = 1; kinds.REC = 'x'    | 7 | `REC` is not a number
          role = 'lock'; [[function]]; name = 'f'; role = 'lock' | 7 | `f` is described twice
          role = 'lock'; [[functions]]                 | 6 | did you mean `function`?
          role = 'lock'; [[type]]; name = 't'          | 6 | `offset` is missing
          """)
  void aMistakeInARowGetsItsLineAndAdvice(String keys, int line, String message) {
    assertMistake(ROW + keys, line, message);
  }

  @Test
  void aMistakeInTheFileGetsItsLineAndAdvice() {
    assertMistake("", 1, "make version = 1 the first line");
    assertMistake("# ours; version = 2; [[future]]", 2, "upgrade Unknot");
    assertMistake("version = '1'", 1, "without quotes");
    assertMistake("version = 1; [function]; name = 'f'", 2, "[[function]]");
    assertMistake("version = 1; x = " + "[".repeat(100_000), 2, "not valid TOML");
  }

  @Test
  void theManualsExamplesParseAndEveryKeyIsInIt() throws IOException, TableException {
    String manual = Files.readString(Path.of("docs/configuration.md"));
    List<String> examples =
        Pattern.compile("(?s)```toml\n(.*?)```")
            .matcher(manual)
            .results()
            .map(m -> m.group(1))
            .toList();
    assertThat(examples).isNotEmpty();
    for (String example : examples) {
      Table.parse(example.startsWith("version") ? example : "version = 1\n" + example);
    }
    for (Role role : Role.values()) {
      String line =
          manual
              .lines()
              .filter(l -> l.startsWith("| `" + Spelling.of(role) + "`"))
              .findFirst()
              .orElseThrow();
      FunctionRow.keysOf(role).forEach(key -> assertThat(line).contains("`" + key + "`"));
    }
  }
}
