package dev.unknot.symbolic.term;

import static java.util.Objects.requireNonNull;

import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Targets;
import dev.unknot.pointer.callgraph.Call;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A value as an expression over a function's parameters, globals and opaque values. A term that
 * denotes an address is an access path; equal terms are the same value.
 */
public final class Term {
  /** The version of a load from memory as it was when the function was entered. */
  public static final int ENTRY = 0;

  /** The version of a load from memory as the function leaves it. */
  public static final int EXIT = Integer.MAX_VALUE;

  /** Stands for the function's result, in what its exits tell callers. */
  public static final Term RESULT = new Term(Kind.RESULT, 64, 0, 0, null, List.of(), null);

  /** The shapes of a term. */
  public enum Kind {
    CONSTANT,
    /** The address of a global. */
    GLOBAL,
    PARAMETER,
    /** An instruction's result that is not expressed further, such as a phi or an allocation. */
    VALUE,
    /** What an address holds, in one version of memory. */
    LOAD,
    /** An address plus a constant. Offsets are always outermost. */
    OFFSET,
    /** An address plus an index times a stride. */
    INDEX,
    OPERATION,
    /** A term of a callee, during one call. */
    INNER,
    /** What a term was in some earlier round of its loop. */
    EARLIER,
    /** Any pointer with certain targets. It never denotes one value. */
    SOME,
    RESULT;

    /** Unlike an enum's own hash, the same in every run. */
    private final int hash = name().hashCode();
  }

  private final Kind kind;
  private final int bits;
  private final long number;
  private final long extra;
  private final @Nullable Object subject;
  private final List<Term> parts;
  private final @Nullable View view;
  private final int hash;
  private final int size;
  private final boolean exportable;
  private final boolean versioned;

  private Term(
      Kind kind,
      int bits,
      long number,
      long extra,
      @Nullable Object subject,
      List<Term> parts,
      @Nullable View view) {
    this.kind = kind;
    this.bits = bits;
    this.number = number;
    this.extra = extra;
    this.subject = subject;
    this.parts = parts;
    this.view = view;
    int code =
        (kind.hash * 31 + Long.hashCode(number)) * 31
            + (subject instanceof Op op ? op.name().hashCode() : Objects.hashCode(subject));
    int count = 1;
    boolean hasVersion = kind == Kind.LOAD && number != ENTRY;
    boolean visible =
        kind != Kind.VALUE
            && kind != Kind.INNER
            && kind != Kind.EARLIER
            && kind != Kind.SOME
            && !(hasVersion && number != EXIT);
    for (int i = 0; i < parts.size(); i++) {
      Term part = parts.get(i);
      code = code * 1_000_003 + part.hash;
      count += part.size;
      visible &= part.exportable;
      hasVersion |= part.versioned;
    }
    hash = code;
    size = count;
    exportable = visible;
    versioned = hasVersion;
  }

  private Term(Term same, @Nullable View view) {
    kind = same.kind;
    bits = same.bits;
    number = same.number;
    extra = same.extra;
    subject = same.subject;
    parts = same.parts;
    this.view = view;
    hash = same.hash;
    size = same.size;
    exportable = same.exportable;
    versioned = same.versioned;
  }

  public static Term constant(long value, int bits) {
    return new Term(
        Kind.CONSTANT, bits, Arithmetic.normalise(value, bits), 0, null, List.of(), null);
  }

  public static Term global(Global global) {
    return new Term(Kind.GLOBAL, 64, 0, 0, global, List.of(), null);
  }

  /** A parameter or an opaque instruction. */
  public static Term opaque(Global function, int value) {
    Kind kind = value < function.body().parameters() ? Kind.PARAMETER : Kind.VALUE;
    return new Term(kind, function.body().bits(value), value, 0, function, List.of(), null);
  }

  /** A load. Versions other than the entry and the exit belong to {@code function}. */
  public static Term load(Term address, int bits, @Nullable Global function, int version) {
    return new Term(
        Kind.LOAD,
        bits,
        version,
        0,
        version == ENTRY || version == EXIT ? null : function,
        List.of(address),
        null);
  }

  static Term inner(Call call, Term term) {
    return new Term(Kind.INNER, term.bits, 0, 0, call, List.of(term), term.view);
  }

  public static Term earlier(Term term) {
    return new Term(Kind.EARLIER, term.bits, 0, 0, null, List.of(term), term.view);
  }

  public static Term some(Targets targets, @Nullable View view) {
    return new Term(Kind.SOME, 64, 0, 0, targets, List.of(), view);
  }

  static Term operation(Op op, int bits, List<Term> operands) {
    return new Term(Kind.OPERATION, bits, 0, 0, op, operands, null);
  }

  public Term plus(long delta) {
    if (delta == 0) {
      return this;
    }
    if (kind == Kind.CONSTANT) {
      return constant(number + delta, bits);
    }
    long total = offset() + delta;
    return total == 0 ? base() : new Term(Kind.OFFSET, 64, total, 0, null, List.of(base()), null);
  }

  /** An element of the array at this address, which has {@code extent} bytes, or 0 if not known. */
  Term index(Term index, long stride, long extent) {
    if (index.kind == Kind.CONSTANT) {
      return plus(index.number * stride);
    }
    return new Term(Kind.INDEX, 64, stride, extent, null, List.of(base(), index), null)
        .plus(offset());
  }

  /** The same term with what the source says it points at, which equality ignores. */
  public Term seenAs(@Nullable View other) {
    return Objects.equals(other, view) ? this : new Term(this, other);
  }

  /** This load, from the same address in another view. */
  public Term through(Term address) {
    return new Term(kind, bits, number, extra, subject, List.of(address), null);
  }

  /** This term with {@code change} applied to its parts, simplified. Inner terms are left whole. */
  public Term map(UnaryOperator<Term> change) {
    if (parts.isEmpty() || kind == Kind.INNER || kind == Kind.EARLIER) {
      return this;
    }
    Term[] changed = new Term[parts.size()];
    boolean same = true;
    for (int i = 0; i < changed.length; i++) {
      changed[i] = change.apply(parts.get(i));
      same &= changed[i].isSame(parts.get(i));
    }
    if (same) {
      return this;
    }
    Term made =
        switch (kind) {
          case OFFSET -> changed[0].plus(number);
          case INDEX -> changed[0].index(changed[1], number, extra);
          case OPERATION -> Arithmetic.apply(op(), bits, List.of(changed));
          default ->
              new Term(
                  kind,
                  bits,
                  number,
                  extra,
                  subject,
                  List.of(changed[0].seenAs(parts.get(0).view)),
                  null);
        };
    return view == null ? made : made.seenAs(view);
  }

  /** This term with {@code replacement} wherever it has {@code part}. */
  public Term replace(Term part, Term replacement) {
    return equals(part) ? replacement : map(other -> other.replace(part, replacement));
  }

  @SuppressWarnings("ReferenceEquality") // Unlike equality, identity covers the views too.
  private boolean isSame(Term other) {
    return this == other;
  }

  /** The access path without memory versions: a lock keeps its name while other code runs. */
  public Term erased() {
    if (!versioned) {
      return this;
    }
    if (kind == Kind.LOAD) {
      return load(part(0).erased(), bits, null, ENTRY).seenAs(view);
    }
    return kind == Kind.EARLIER ? earlier(part(0).erased()) : map(Term::erased);
  }

  /** Whether this term or a part passes the test. Inner and earlier terms count as leaves. */
  public boolean mentions(Predicate<Term> test) {
    if (test.test(this)) {
      return true;
    }
    for (int i = 0; i < parts.size() && kind != Kind.INNER && kind != Kind.EARLIER; i++) {
      if (parts.get(i).mentions(test)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the term denotes one value, so that equal terms are the same value. */
  public boolean isDefinite() {
    return exportable || !mentions(part -> part.kind == Kind.SOME || part.kind == Kind.EARLIER);
  }

  /** Whether callers can make sense of it, since it needs nothing that is local to its function. */
  public boolean isExportable() {
    return exportable;
  }

  /** Whether this is what some address holds as the function ends. */
  public boolean isOutput() {
    return kind == Kind.LOAD && number == EXIT;
  }

  public Kind kind() {
    return kind;
  }

  public boolean is(Kind other) {
    return kind == other;
  }

  public int bits() {
    return bits;
  }

  /** A constant's value, a parameter's index, a value's number, a stride, or a load's version. */
  public long number() {
    return number;
  }

  /** The size in bytes of the array that an index selects from, or 0. */
  public long extent() {
    return extra;
  }

  public Term part(int index) {
    return parts.get(index);
  }

  /** The global that is addressed, or the function of a parameter or value. */
  public Global owner() {
    return (Global) requireNonNull(subject);
  }

  public Site site() {
    return new Site(owner(), (int) number);
  }

  public Op op() {
    return (Op) requireNonNull(subject);
  }

  public boolean is(Op op) {
    return subject == op;
  }

  public Call call() {
    return (Call) requireNonNull(subject);
  }

  public Targets targets() {
    return (Targets) requireNonNull(subject);
  }

  public @Nullable View view() {
    return view;
  }

  /** The number of nodes. */
  public int size() {
    return size;
  }

  /** The number of dereferences on the way to the address, not counting those of its indices. */
  public int loads() {
    return root().kind == Kind.LOAD ? 1 + root().part(0).loads() : 0;
  }

  /** The address without its constant offset. */
  public Term base() {
    return kind == Kind.OFFSET ? part(0) : this;
  }

  public long offset() {
    return kind == Kind.OFFSET ? number : 0;
  }

  /** The address without offsets and indices. */
  public Term root() {
    return kind == Kind.OFFSET || kind == Kind.INDEX ? part(0).root() : this;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Term term
            && hash == term.hash
            && kind == term.kind
            && number == term.number
            && bits == term.bits
            && Objects.equals(subject, term.subject)
            && parts.equals(term.parts));
  }

  @Override
  public int hashCode() {
    return hash;
  }

  @Override
  public String toString() {
    return switch (kind) {
      case CONSTANT -> Long.toString(number);
      case GLOBAL -> "&" + subject;
      case PARAMETER, VALUE -> (kind == Kind.VALUE ? "%" : "$") + number;
      case LOAD -> "*(" + part(0) + ")" + (number == ENTRY ? "" : "@" + number);
      case OFFSET -> part(0) + "+" + number;
      case INDEX -> part(0) + "[" + part(1) + "]";
      default -> (subject == null ? kind : subject) + parts.toString();
    };
  }
}
