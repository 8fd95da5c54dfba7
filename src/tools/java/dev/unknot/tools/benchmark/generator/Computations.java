package dev.unknot.tools.benchmark.generator;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Random;

/** Writes the functions that take no lock, which are most of any real program. */
final class Computations {
  private static final List<String> FIELDS = List.of("weight", "limit", "used", "flags");
  private static final List<String> OPERATORS = List.of("+", "-", "^", "|");
  private static final int STATEMENT_KINDS = 9;

  private final Code code;
  private final Random random;
  private final List<String> written = new ArrayList<>();

  Computations(Code code, Random random) {
    this.code = code;
    this.random = random;
  }

  /** Writes functions that the last of them reaches, and returns its name. */
  String group(int size) {
    Deque<String> uncalled = new ArrayDeque<>();
    for (int i = 1; i <= size; i++) {
      List<String> callees = new ArrayList<>();
      while (!uncalled.isEmpty() && (i == size || random.nextInt(3) > 0)) {
        callees.add(uncalled.pop());
      }
      if (!written.isEmpty() && random.nextInt(3) == 0) {
        callees.add(written.get(random.nextInt(written.size())));
      }
      uncalled.push(function(callees));
    }
    return uncalled.pop();
  }

  private String function(List<String> callees) {
    String name = "@_compute_" + written.size();
    code.add(
        """

        /*
         * Derives a value from the item and the input.
         * The caller holds the item's lock.
         */
        static long
        $1(struct @_item *item, long input)
        {
            long value = input;
            int i;

        """,
        name);
    for (String callee : callees) {
      statement();
      code.add("    value += $1(item, value % $2);", callee, number());
    }
    for (int i = 2 + random.nextInt(4); i > 0; i--) {
      statement();
    }
    code.add("    return value;\n}");
    written.add(name);
    return name;
  }

  private void statement() {
    String template =
        switch (random.nextInt(STATEMENT_KINDS)) {
          case 0 ->
              """
                  /* Fold in the recent history. */
                  for (i = 0; i < HISTORY; i++) {
                      value $2= item->history[i] * item->$1;
                  }
              """;
          case 1 ->
              """
                  if (value > item->$1) {
                      /* Stay within bounds. */
                      value = $3;
                  }
              """;
          case 2 ->
              """
                  switch (input & 3) {
                  case 0:
                      value $2= input / $3;
                      break;
                  case 1:
                      item->$1 = value;
                      break;
                  default:
                      /* Nothing to adjust. */
                      break;
                  }
              """;
          case 3 ->
              """
                  if (input == $3) {
                      /* A reserved value. */
                      return -1;
                  }
              """;
          case 4 ->
              """
                  /* Scale down. */
                  while (value > $3) {
                      value >>= 1;
                  }
              """;
          case 5 ->
              """
                  /* Keep a record for later calls. */
                  buffer_put(&item->buffer,
                             value);
              """;
          case 6 ->
              """
                  {
                      const char *name = item->name;

                      /* The name's length counts too. */
                      value $2= (long)strlen(name);
                  }
              """;
          case 7 -> "    /* Remember it. */\n    item->$1 = value $2 input;";
          default -> "    value $2= (item->$1 + input) * $3;";
        };
    code.add(template, pick(FIELDS), pick(OPERATORS), number());
  }

  private String pick(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private int number() {
    return 2 + random.nextInt(998);
  }
}
