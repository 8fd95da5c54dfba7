package dev.unknot.symbolic.term;

import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Variable;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.callgraph.CallGraph;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts terms into the words of the source, using one function's variables. */
public final class Wording {
  private static final Map<Op, String> OPERATORS =
      Map.ofEntries(
          Map.entry(Op.ADD, "+"),
          Map.entry(Op.SUB, "-"),
          Map.entry(Op.MUL, "*"),
          Map.entry(Op.SDIV, "/"),
          Map.entry(Op.UDIV, "/"),
          Map.entry(Op.SREM, "%"),
          Map.entry(Op.UREM, "%"),
          Map.entry(Op.AND, "&"),
          Map.entry(Op.OR, "|"),
          Map.entry(Op.XOR, "^"),
          Map.entry(Op.SHL, "<<"),
          Map.entry(Op.LSHR, ">>"),
          Map.entry(Op.ASHR, ">>"),
          Map.entry(Op.EQ, "=="),
          Map.entry(Op.SLT, "<"),
          Map.entry(Op.ULT, "<"));

  private static final int MAX_INDEX_LENGTH = 24;
  private static final String THIS = "this->";

  private final Layouts layouts;
  private final CallGraph calls;
  private final Map<Term, Variable> variables = new HashMap<>();

  public Wording(Terms terms, Global function) {
    this(terms, function, function.body().variables());
  }

  /** Uses only the names that the function's callers know: its parameters, and globals. */
  public static Wording ofParameters(Terms terms, Global function) {
    Body body = function.body();
    return new Wording(
        terms,
        function,
        body.variables().stream()
            .filter(variable -> variable.value() < body.parameters())
            .toList());
  }

  private Wording(Terms terms, Global function, List<Variable> named) {
    layouts = terms.memory().layouts();
    calls = terms.memory().calls();
    for (Variable variable : named) {
      Term term = terms.of(function, variable.value()).erased();
      if (!variable.library()
          && !variable.name().isEmpty()
          && !variable.name().startsWith("__")
          && (variable.inMemory() || !(variable.type() instanceof Type.Named))
          && !term.is(Term.Kind.CONSTANT)) {
        // Of `void *arg` and `struct job *job = arg`, the typed one is what the code goes on to
        // use.
        variables.merge(
            term,
            variable,
            (old, next) -> pointee(old) == null && pointee(next) != null ? next : old);
      }
    }
  }

  private @Nullable View pointee(Variable variable) {
    return variable.inMemory()
        ? layouts.start(variable.type())
        : variable.type() instanceof Type.Pointer pointer ? layouts.start(pointer.target()) : null;
  }

  /** The object at an address, going no deeper than a type that {@code whole} accepts. */
  public @Nullable String object(Term address, Predicate<Type> whole) {
    Term path = address.erased();
    View own = path.view();
    Term anchor =
        own == null || path.root().is(Term.Kind.GLOBAL) ? path.root() : path.plus(-own.offset());
    // `locks[i]` says more than a local pointer to that element does.
    if (!variables.containsKey(anchor)
        || (path.base().is(Term.Kind.INDEX) && (own == null || whole.test(own.type())))) {
      anchor = path.root();
    }
    Variable variable = anchor.is(Term.Kind.GLOBAL) ? null : variables.get(anchor);
    boolean direct = anchor.is(Term.Kind.GLOBAL) || (variable != null && variable.inMemory());
    String start =
        anchor.is(Term.Kind.GLOBAL)
            ? anchor.owner().name()
            : variable != null ? variable.name() : value(anchor);
    long offset = path.offset() - anchor.offset();
    View view =
        anchor.is(Term.Kind.GLOBAL)
            ? layouts.start(anchor.owner().symbol().type())
            : variable != null ? pointee(variable) : anchor.view();
    view = view == null || offset < 0 ? null : new View(view.type(), offset);
    if (own != null && own.offset() == offset) {
      view = layouts.best(view, own);
    }
    if (start == null || (view == null && offset != 0)) {
      return null;
    }
    List<Term> indices = new ArrayList<>();
    for (Term at = path.base();
        at.is(Term.Kind.INDEX) && !at.equals(anchor.base());
        at = at.part(0).base()) {
      indices.add(at);
    }
    return select(new StringBuilder(start), direct, view, indices, whole);
  }

  private String select(
      StringBuilder text,
      boolean direct,
      @Nullable View start,
      List<Term> indices,
      Predicate<Type> whole) {
    View view = start;
    boolean pointer = !direct;
    String owner = null;
    if (pointer
        && view != null
        && view.type().size() > 0
        && !(view.type() instanceof Type.Array)
        && ((view.offset() >= view.type().size() && !layouts.isFlexible(view.type()))
            || hasStride(indices, view.type().size()))) {
      view = new View(new Type.Array(view.type(), 0), view.offset());
    }
    for (; view != null && !whole.test(view.type()); view = layouts.enter(view)) {
      Field field = layouts.select(view);
      if (view.type() instanceof Type.Array array) {
        text.append('[').append(index(indices, array.element().size(), view.offset())).append(']');
        pointer = false;
      } else if (field != null
          && !field.member().name().isEmpty()
          && !field.member().name().startsWith("_M_")
          && !field.member().name().startsWith("__")) {
        owner = owner == null ? field.owner().type().name() : owner;
        text.append(pointer ? "->" : ".").append(field.member().name());
        pointer = false;
      }
    }
    String result = text.toString();
    if (!result.startsWith(THIS) || owner == null) {
      return result;
    }
    // A closure's members are the variables that it captured.
    return (owner.contains("::(anonymous") ? "" : withoutArguments(owner) + "::")
        + result.substring(THIS.length());
  }

  private static String withoutArguments(String type) {
    StringBuilder plain = new StringBuilder();
    int depth = 0;
    for (int i = 0; i < type.length(); i++) {
      char letter = type.charAt(i);
      depth += letter == '<' ? 1 : 0;
      if (depth == 0) {
        plain.append(letter);
      }
      depth -= letter == '>' && depth > 0 ? 1 : 0;
    }
    return plain.toString();
  }

  private static boolean hasStride(List<Term> indices, long stride) {
    return indices.stream().anyMatch(index -> index.number() == stride);
  }

  private String index(List<Term> indices, long stride, long offset) {
    for (Term index : indices) {
      if (index.number() == stride) {
        indices.remove(index);
        String text = value(index.part(1));
        return text == null || text.length() > MAX_INDEX_LENGTH ? "..." : text;
      }
    }
    return Long.toString(stride == 0 ? 0 : offset / stride);
  }

  /** A value as a source expression, or null if some part of it has no name. */
  public @Nullable String value(Term exact) {
    Term term = exact.erased();
    Variable variable = variables.get(term);
    if (variable != null && !variable.inMemory()) {
      return variable.name();
    }
    return switch (term.kind()) {
      case CONSTANT -> Long.toString(term.number());
      case LOAD -> {
        Field field = layouts.field(term.part(0).view());
        if (field != null && field.sharers().size() > 1) {
          yield null; // Which bit-field of a word is meant is not recorded.
        }
        String object = object(term.part(0), type -> false);
        yield object != null && object.equals(value(term.part(0))) ? "*" + object : object;
      }
      case EARLIER -> value(term.part(0));
      case RESULT -> "result";
      case VALUE -> {
        Call call = calls.only(term.site());
        yield call == null
                || call.callee().name().startsWith("_Z")
                || call.callee().name().contains("operator")
            ? null
            : call.callee().name() + (call.arguments() == 0 ? "()" : "(...)");
      }
      case OPERATION ->
          term.op().isCast() ? value(term.part(0)) : binary(term, OPERATORS.get(term.op()));
      default -> null;
    };
  }

  private @Nullable String binary(Term term, @Nullable String operator) {
    String left = operator == null ? null : operand(term.part(0));
    String right = operator == null ? null : operand(term.part(1));
    return left == null || right == null || left.equals(right)
        ? null
        : left + " " + operator + " " + right;
  }

  private @Nullable String operand(Term term) {
    String text = value(term);
    return text != null && text.contains(" ") ? "(" + text + ")" : text;
  }

  /** A fact as a source condition, or null if it has no short wording. */
  public @Nullable String condition(Facts.Fact fact) {
    Term term = fact.term();
    Range range = fact.range();
    if (term.is(Term.Kind.OPERATION) && term.op().isComparison()) {
      return binary(
          term, range.contains(1) ? OPERATORS.get(term.op()) : term.is(Op.EQ) ? "!=" : ">=");
    }
    String text = operand(term);
    Range excluded = range.complement();
    if (text == null
        || range.isFunctions()
        || excluded.isFunctions()
        || (term.is(Term.Kind.VALUE) && Terms.step(term.site()) != 0)) {
      return null;
    } else if (term.bits() == 1) {
      return range.contains(1) ? text : "!" + text;
    } else if (range.isSingle() || excluded.isSingle()) {
      long value = range.isSingle() ? range.min() : excluded.min();
      return text
          + (range.isSingle() ? " == " : " != ")
          + (value == 0 && term.view() != null ? "NULL" : Long.toString(value));
    }
    boolean oneSided =
        range.bounds().length == 2
            && (range.min() == Long.MIN_VALUE || range.max() == Long.MAX_VALUE);
    return !oneSided
        ? null
        : range.max() == Long.MAX_VALUE
            ? text + " > " + (range.min() - 1)
            : text + " < " + (range.max() + 1);
  }
}
