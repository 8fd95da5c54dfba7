package dev.unknot.report.view;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.ThreadContext;
import dev.unknot.concurrency.context.ThreadContexts;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Body;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Layouts;
import dev.unknot.ir.type.Struct;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.model.Primitive;
import dev.unknot.model.Role;
import dev.unknot.pointer.Place;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Says which queue a call works on, and what it sends. Handles are integers, which points-to sets
 * do not follow, so a handle is traced to its opening through terms and through the cell that keeps
 * it.
 */
final class Messages {
  private static final int MAX_MEMBERS = 8;

  private final Terms terms;
  private final Narrator narrator;

  /** The queues whose handles are kept in each place. */
  private final Map<Place, Set<String>> kept = new HashMap<>();

  /** The queues that each result of an opening stands for, in the terms of its thread's lineage. */
  private final Map<Term, Set<String>> results = new HashMap<>();

  Messages(Terms terms, Narrator narrator, ThreadContexts contexts) {
    this.terms = terms;
    this.narrator = narrator;
    for (Call open : terms.memory().calls().calls()) {
      for (ThreadContext context :
          open.is(Role.QUEUE_OPEN) ? contexts.of(open.caller()) : List.<ThreadContext>of()) {
        opened(open, context);
      }
    }
  }

  /** Follows a new handle to where it is stored, out through the functions that return it. */
  private String opened(Call open, ThreadContext context) {
    Primitive row = requireNonNull(open.primitive());
    Map<Term, String> cells = new LinkedHashMap<>();
    List<Term> handles = new ArrayList<>();
    Term output = row.object() >= 0 ? terms.argument(open, row.object()) : null;
    if (output != null) {
      cells.put(context.lift(output), narrator.lockName(open.caller(), output));
    }
    Site result = open.site();
    for (ThreadContext at = context; output == null && at != null; ) {
      Term handle = terms.of(result.function(), result.value());
      handles.add(at.lift(handle));
      Body body = result.body();
      boolean returned = false;
      for (int value = result.value(); value < body.size(); value++) {
        int operand =
            body.op(value) == Op.STORE
                ? 1
                : body.op(value) == Op.RETURN ? body.operandCount(value) - 1 : -1;
        boolean carries =
            operand >= 0
                && terms
                    .aliases()
                    .choices(terms.of(result.function(), body.operand(value, operand)))
                    .contains(handle);
        returned |= carries && operand == 0;
        if (carries && operand == 1) {
          Term cell = terms.of(result.function(), body.operand(value, 0));
          cells.put(at.lift(cell), narrator.lockName(result.function(), cell));
        }
      }
      ThreadContext.Entry entry = returned ? at.entry() : null;
      result = entry == null ? result : entry.call().site();
      at = entry == null ? null : entry.caller();
    }
    String name = name(open, context, cells.values().stream().findFirst().orElse(null), result);
    handles.forEach(handle -> results.computeIfAbsent(handle, unused -> new TreeSet<>()).add(name));
    cells
        .keySet()
        .forEach(
            cell ->
                terms
                    .aliases()
                    .targets(cell)
                    .places()
                    .forEach(
                        place -> kept.computeIfAbsent(place, unused -> new TreeSet<>()).add(name)));
    return name;
  }

  /** A name or key that the program spells out, or else where the handle is kept or made. */
  private String name(Call open, ThreadContext context, @Nullable String cell, Site result) {
    Term given = terms.argument(open, requireNonNull(open.primitive()).value());
    Term key = given == null ? null : context.lift(given);
    String text = key == null ? null : text(key);
    if (text != null) {
      return text;
    } else if (key != null && key.is(Term.Kind.CONSTANT) && key.number() != 0) {
      return "key " + key.number(); // Key 0 is IPC_PRIVATE, a new queue each time.
    }
    Frame made = Narrator.frame(result);
    return cell != null ? cell : "the queue made in " + made.function() + " at line " + made.line();
  }

  private static @Nullable String text(Term pointer) {
    return pointer.is(Term.Kind.GLOBAL) ? pointer.owner().symbol().text() : null;
  }

  Set<String> queues(Call call, ThreadContext context) {
    if (call.is(Role.QUEUE_OPEN)) {
      return Set.of(opened(call, context));
    }
    Term own = terms.argument(call, requireNonNull(call.primitive()).object());
    Set<String> names = new TreeSet<>();
    for (Term choice : own == null ? Set.<Term>of() : terms.aliases().choices(own)) {
      Term handle = context.lift(choice);
      while (handle.is(Term.Kind.OPERATION) && handle.op().isCast()) {
        handle = handle.part(0);
      }
      names.addAll(results.getOrDefault(handle, Set.of()));
      // A queue can also be an object that is passed by its address.
      Term cell = handle.is(Term.Kind.LOAD) ? handle.part(0) : handle;
      for (Place place : terms.aliases().targets(cell).places()) {
        kept.forEach((other, queues) -> names.addAll(other.overlaps(place) ? queues : Set.of()));
      }
    }
    String expression = own == null ? null : narrator.wording(call.caller()).value(own);
    return !names.isEmpty()
        ? names
        : Set.of(
            expression != null
                ? expression
                : own == null ? "a queue" : narrator.lockName(call.caller(), own));
  }

  /** The constants that a send may carry. */
  List<String> sent(Call send, ThreadContext context) {
    Primitive row = requireNonNull(send.primitive());
    Term given = terms.argument(send, row.value());
    if (given == null) {
      return List.of();
    }
    String text = text(context.lift(given));
    if (text != null) {
      return List.of("\"" + text + "\"");
    } else if (!row.indirect()) {
      return constants(given, context);
    }
    Layouts layouts = terms.memory().layouts();
    View view = layouts.best(context.lift(given).view(), given.view());
    Struct struct = view == null || view.offset() != 0 ? null : layouts.struct(view.type());
    if (struct == null) {
      return view == null ? List.of("?") : read(send, given, layouts.leaf(view), context);
    }
    return List.of(
        struct.members().stream()
            .limit(MAX_MEMBERS)
            .map(
                member ->
                    member.name()
                        + " = "
                        + String.join(
                            " | ",
                            read(
                                send,
                                given
                                    .plus(member.offset())
                                    .seenAs(new View(struct.type(), member.offset())),
                                member.type(),
                                context)))
            .collect(Collectors.joining(", ", "{", "}")));
  }

  private List<String> read(Call send, Term address, Type type, ThreadContext context) {
    boolean number = type instanceof Type.Scalar && type.size() > 0 && type.size() <= Long.BYTES;
    return number
        ? constants(terms.read(send.site(), address, (int) type.size() * Byte.SIZE), context)
        : List.of("?");
  }

  private List<String> constants(Term value, ThreadContext context) {
    return terms.aliases().choices(value).stream()
        .map(choice -> context.liftValue(choice))
        .map(choice -> choice.is(Term.Kind.CONSTANT) ? Long.toString(choice.number()) : "?")
        .distinct()
        .toList();
  }
}
