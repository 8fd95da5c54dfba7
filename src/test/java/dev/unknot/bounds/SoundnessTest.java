package dev.unknot.bounds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.harness.Batch;
import dev.unknot.harness.Route;
import dev.unknot.harness.Source;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * No run of a random program goes round more often than its printed bound says. {@code
 * -Dunknot.seed=S -Dunknot.count=N} chooses the programs.
 */
class SoundnessTest {
  private static final long FIRST_SEED = Long.getLong("unknot.seed", 1);
  private static final int COUNT = Integer.getInteger("unknot.count", 60);

  /**
   * Prints "function n m", then "line rounds" for each loop that ran. A run is cut off when it is
   * long or nears an overflow; its rounds so far must still be within the bounds.
   */
  private static final String RUNNER =
      """
      #include <setjmp.h>
      #include <stdio.h>
      #include <stdlib.h>
      static jmp_buf stop;
      static int rounds[1 << 20], ran[64], loops, total, luck;
      int coin(void) { return rand() % 4 < luck; }
      void tick(int line, int a, int b, int c) {
        if (total++ > 4000 || abs(a) > 9999 || abs(b) > 9999 || abs(c) > 9999) longjmp(stop, 1);
        if (rounds[line]++ == 0) ran[loops++] = line;
      }
      static void run(const char *name, int (*function)(int, int)) {
        static const int sizes[] = {-5, 0, 1, 2, 3, 8, 17};
        for (int i = 0; i < 7 * 7 * 5; i++) {
          luck = i / 49;
          loops = total = 0;
          if (!setjmp(stop)) function(sizes[i % 7], sizes[i / 7 % 7]);
          printf("%s %d %d", name, sizes[i % 7], sizes[i / 7 % 7]);
          for (int k = 0; k < loops; rounds[ran[k++]] = 0) printf(" %d %d", ran[k], rounds[ran[k]]);
          puts("");
        }
      }
      """;

  @TempDir Path work;

  @Test
  void noRunExceedsItsBound() throws IOException {
    String text = LoopPrograms.text(FIRST_SEED, COUNT);
    Map<String, LoopBounds.Entry> functions = new HashMap<>();
    Batch.load(List.of(Source.c(text)), Route.CLANG_19, work)
        .bounds(0)
        .forEach(entry -> functions.put(entry.name(), entry));
    Map<String, String> exceeded = new TreeMap<>();
    Set<String> reached = new HashSet<>();
    for (String run : runs(text)) {
      String[] words = run.split(" ", -1);
      LoopBounds.Entry function = functions.get(words[0]);
      Map<String, Long> sizes =
          Map.of("n", Long.parseLong(words[1]), "m", Long.parseLong(words[2]));
      Map<Integer, Long> rounds = new HashMap<>();
      for (int i = 3; i < words.length; i += 2) {
        rounds.put(Integer.parseInt(words[i]), Long.parseLong(words[i + 1]));
      }
      Map<String, Long> claims =
          new HashMap<>(
              Map.of(function.bound(), rounds.values().stream().mapToLong(Long::longValue).sum()));
      function
          .loops()
          .forEach(
              loop -> claims.merge(loop.bound(), rounds.getOrDefault(loop.line(), 0L), Math::max));
      claims.remove(Formulas.UNBOUNDED);
      claims.forEach(
          (bound, counted) -> {
            long stated = Formula.evaluate(bound, sizes);
            if (counted > stated) {
              exceeded.putIfAbsent(
                  function.name(),
                  counted
                      + " rounds for "
                      + sizes
                      + " exceed "
                      + bound
                      + " in\n"
                      + listing(text, function.name()));
            } else if (counted == stated && counted > 3) {
              reached.add(function.name());
            }
          });
    }
    assertThat(exceeded.values().stream().limit(3))
        .as("exceeded in %s", exceeded.keySet())
        .isEmpty();
    // Neither "unbounded" everywhere nor a huge bound may pass.
    assertThat(reached.size())
        .as("functions with a bound that some run reaches")
        .isGreaterThanOrEqualTo(COUNT / 3);
  }

  private static String listing(String text, String name) {
    int start = text.indexOf("int helper" + name.substring(1) + "(");
    int end = text.indexOf("int helper", start + 1);
    return text.substring(start, end < 0 ? text.length() : end);
  }

  private List<String> runs(String text) throws IOException {
    String calls =
        LongStream.range(FIRST_SEED, FIRST_SEED + COUNT)
            .mapToObj(LoopPrograms::name)
            .map(name -> "run(\"" + name + "\", " + name + ");")
            .collect(Collectors.joining("\n"));
    Files.writeString(work.resolve("runner.c"), text + RUNNER + "int main(void) {" + calls + "}");
    Process process =
        new ProcessBuilder("sh", "-c", "clang-19 -w runner.c -o runner && ./runner")
            .directory(work.toFile())
            .redirectErrorStream(true)
            .start();
    String out = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.onExit().join().exitValue()).as(out).isZero();
    return out.lines().toList();
  }
}
