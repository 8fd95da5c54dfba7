package dev.unknot.frontend.llvm;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.ir.Printer;
import dev.unknot.ir.Symbol;
import dev.unknot.ir.Unit;
import dev.unknot.ir.WellFormed;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Lowers the programs of one test class with one worker, and checks that each is well formed. */
final class Lowering implements AutoCloseable {
  private final NativeFiles natives = new NativeFiles();
  private final Worker worker = new Worker(natives);

  /** A unit, with ways to look into it. */
  record Result(Unit unit) {
    /** The last symbol with this name in the source or for the linker. */
    Symbol symbol(String name) {
      return unit.symbols().stream()
          .filter(symbol -> symbol.name().equals(name) || symbol.sourceName().equals(name))
          .reduce((earlier, later) -> later)
          .orElseThrow(() -> new AssertionError(name + " is not in\n" + Printer.print(unit)));
    }

    String text(String name) {
      return Printer.print(unit, symbol(name));
    }

    /** A symbol's code or data, without its heading, parameters, locations and indentation. */
    String code(String name) {
      return text(name)
          .lines()
          .skip(1)
          .filter(line -> !line.contains("= parameter"))
          .map(line -> line.replaceFirst("  ; .*", "").strip() + "\n")
          .collect(Collectors.joining());
    }

    List<String> structs() {
      return unit.structs().stream().map(Printer::print).toList();
    }
  }

  Result ir(String text) throws Exception {
    return lower(("target datalayout = \"e-i64:64\"\n" + text).getBytes(UTF_8));
  }

  /** Compiles with a command such as "clang-19 -x c -g". */
  Result source(String command, String text) throws Exception {
    List<String> words = new ArrayList<>(List.of(command.split(" ", -1)));
    words.addAll(List.of("-w", "-c", "-emit-llvm", "-o", "-", "-"));
    Process clang =
        new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    try (var in = clang.getOutputStream()) {
      in.write(text.getBytes(UTF_8));
    }
    byte[] bitcode = clang.getInputStream().readAllBytes();
    assertThat(clang.waitFor()).isZero();
    return lower(bitcode);
  }

  private Result lower(byte[] module) throws Exception {
    return new Result(WellFormed.check(worker.lower("test", module)));
  }

  @Override
  public void close() {
    worker.close();
    natives.close();
  }
}
