package dev.unknot.ir;

import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Shows a unit as text, for tests and debugging. Nothing reads the text back. */
public final class Printer {
  private final Unit unit;
  private final StringBuilder out = new StringBuilder();

  private Printer(Unit unit) {
    this.unit = unit;
  }

  /** The whole unit: structs, aliases, then symbols. */
  public static String print(Unit unit) {
    Printer printer = new Printer(unit);
    printer.line("unit " + unit.name() + (unit.hasDebugInfo() ? "" : " (no debug info)"));
    unit.structs().forEach(struct -> printer.line(print(struct)));
    unit.aliases()
        .forEach((name, index) -> printer.line("alias " + name + " = " + printer.address(index)));
    unit.symbols().forEach(printer::symbol);
    return printer.out.toString();
  }

  /** One symbol of the unit. Constants appear in place, and only other values have numbers. */
  public static String print(Unit unit, Symbol symbol) {
    Printer printer = new Printer(unit);
    printer.symbol(symbol);
    return printer.out.toString();
  }

  /** A struct on one line, with the offset of each member. */
  public static String print(Struct struct) {
    StringBuilder text = new StringBuilder(struct.union() ? "union " : "struct ");
    text.append(print(struct.type())).append(" {");
    for (Struct.Member member : struct.members()) {
      text.append(" +").append(member.offset()).append(' ').append(print(member.type()));
      text.append(member.name().isEmpty() ? "" : " ").append(member.name()).append(';');
    }
    return text.append(" }").toString();
  }

  /** A type. The sizes of structs and arrays are in bytes. */
  public static String print(Type type) {
    if (type instanceof Type.Pointer pointer) {
      return print(pointer.target()) + "*";
    }
    if (type instanceof Type.Array array) {
      return "[" + print(array.element()) + "]/" + array.size();
    }
    if (type instanceof Type.Named named) {
      return named.name() + "/" + named.size();
    }
    return type.equals(Type.UNKNOWN) ? "?" : ((Type.Scalar) type).name();
  }

  private void symbol(Symbol symbol) {
    out.append('@').append(symbol.name());
    if (!symbol.sourceName().equals(symbol.name())) {
      out.append(" \"").append(symbol.sourceName()).append('"');
    }
    out.append(": ").append(print(symbol.type())).append(' ').append(word(symbol.linkage()));
    symbol.traits().stream().sorted().forEach(trait -> out.append(' ').append(word(trait)));
    line(place(symbol.location()));
    for (Symbol.Datum datum : symbol.initializer()) {
      String base = datum.symbol() < 0 ? "" : address(datum.symbol()) + " + ";
      line("  +" + datum.offset() + " (" + datum.bytes() + " bytes) " + base + datum.value());
    }
    if (symbol.body() != null) {
      body(symbol.body());
    }
  }

  private void body(Body body) {
    for (int value = 0; value < body.start(0); value++) {
      if (body.op(value) != Op.CONSTANT && body.op(value) != Op.SYMBOL) {
        value(body, value);
      }
    }
    for (int block = 0; block < body.blocks(); block++) {
      line(" b" + block + ":");
      for (int value = body.start(block); value <= body.terminator(block); value++) {
        value(body, value);
      }
    }
    for (Variable variable : body.variables()) {
      out.append("  variable ").append(variable.name()).append(": ").append(print(variable.type()));
      out.append(variable.inMemory() ? " at " : " is ").append(operand(body, variable.value()));
      line(variable.library() ? " library" : "");
    }
  }

  private void value(Body body, int value) {
    Op op = body.op(value);
    int block = body.blockOf(value);
    List<String> words = new ArrayList<>(List.of("%" + value, "=", word(op)));
    for (int i = 0; i < body.operandCount(value); i++) {
      String from = op == Op.PHI ? "b" + body.predecessors(block)[i] + ":" : "";
      words.add(from + operand(body, body.operand(value, i)));
    }
    switch (op) {
      case PARAMETER, ALLOCA, LOAD, STORE, ATOMIC, OFFSET, INDEX ->
          words.add("#" + body.immediate(value));
      default -> {}
    }
    if (block >= 0 && value == body.terminator(block)) {
      for (int target : body.successors(block)) {
        words.add("b" + target);
      }
    }
    if (body.isPointer(value)) {
      words.add("ptr");
    } else if (body.bits(value) > 0) {
      words.add("i" + body.bits(value));
    }
    addIf(words, body.isVolatile(value), body.isAtomic(value) ? "atomic" : "volatile");
    addIf(words, body.hasNoSignedWrap(value), "nsw");
    addIf(words, body.neverUnwinds(value), "nounwind");
    addIf(words, !body.hint(value).equals(Type.UNKNOWN), "in " + print(body.hint(value)));
    line("  " + String.join(" ", words) + place(body.location(value)));
  }

  private static void addIf(List<String> words, boolean holds, String word) {
    if (holds) {
      words.add(word);
    }
  }

  private String operand(Body body, int value) {
    return switch (body.op(value)) {
      case CONSTANT -> Long.toString(body.immediate(value));
      case SYMBOL -> address((int) body.immediate(value));
      default -> "%" + value;
    };
  }

  private String address(int symbol) {
    return "@" + unit.symbols().get(symbol).name();
  }

  private static String place(Location location) {
    StringBuilder text = new StringBuilder();
    for (Location at = location; at != null && !at.file().isEmpty(); at = at.inlinedAt()) {
      text.append(text.isEmpty() ? "  ; " : " < ");
      text.append(at.file(), at.file().lastIndexOf('/') + 1, at.file().length());
      text.append(':').append(at.line()).append(':').append(at.column());
      text.append(at.function().isEmpty() ? "" : " ").append(at.function());
      text.append(at.library() ? " (library)" : "");
    }
    return text.toString();
  }

  private static String word(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  private void line(String text) {
    out.append(text).append('\n');
  }
}
