package dev.unknot.frontend.input.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.frontend.input.BadInputException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InvocationTest {
  private static final Path FOLDER = Path.of("/absent");

  private static Invocation parse(String command) throws BadInputException {
    return Invocation.parse(Words.split(command), FOLDER);
  }

  @Test
  void wordsAreSplitAsByAShell() throws BadInputException {
    assertThat(Words.split("a\\ b 'c\\' \"d\\\"\\n\" -DX=\\\"y\\\" '' $HOME\\\n!"))
        .containsExactly("a b", "c\\", "d\"\\n", "-DX=\"y\"", "", "$HOME!");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          gcc -O2 -g0 -Wall -flto -fPIC -fsanitize=thread -fwrapv | -fwrapv
          gcc -MD -MF a.d -MT a.o -Wp,-MMD,b.d,-DX -D Y           | -D Y -DX
          gcc -ffile-prefix-map=/a=. --coverage -isystem dir      | -isystem dir
          clang -fplugin=p.so -Xclang -load -Xclang p.so -B dir   | ''
          clang -Xclang -include-pch -Xclang h.pch -include h.h   | -Xclang -include -Xclang h.h
          X=1 ccache aarch64-linux-gnu-gcc-12 -std=c11            | --target=aarch64-linux-gnu -std=c11
          musl-gcc -m32 && rm -f x                                | -m32
          """)
  void onlyFlagsThatBearOnMeaningAreKept(String command, String flags) throws BadInputException {
    assertThat(String.join(" ", parse(command).flags())).isEqualTo(flags);
  }

  @ParameterizedTest
  @CsvSource({
    "cc -c a.c, OBJECTS",
    "cc -E a.c, NOTHING",
    "cc -v, NOTHING",
    "cc -x c -c -, NOTHING",
    "cc a.o, EXECUTABLE",
    "'cc -Wl,-shared a.o', SHARED_LIBRARY",
    "ld -r a.o b.o, OBJECT",
    "llvm-ar-19 qc l.a a.o, ARCHIVE",
    "ar x l.a, NOTHING"
  })
  void theProductIsKnown(String command, Invocation.Product product) throws BadInputException {
    assertThat(parse(command).product()).isEqualTo(product);
  }

  @Test
  void operandsKeepTheirOrderAndTheStateOfTheLinker() throws BadInputException {
    assertThat(
            parse("g++ a.c -Wl,--whole-archive w.a -Wl,--no-whole-archive,-Bstatic -lz -x c b.in")
                .operands())
        .containsExactly(
            new Invocation.Source(FOLDER.resolve("a.c"), "c++"),
            new Invocation.File(FOLDER.resolve("w.a"), true),
            new Invocation.Library(List.of("libz.a"), false),
            new Invocation.Source(FOLDER.resolve("b.in"), "c"));
  }
}
