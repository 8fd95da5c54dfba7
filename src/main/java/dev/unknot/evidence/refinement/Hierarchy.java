package dev.unknot.evidence.refinement;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockClass;
import dev.unknot.ir.Body;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Shapes;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Memory;
import dev.unknot.symbolic.term.Aliases;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Tells when objects of one type are always locked the same way along their links, parent before
 * child. A structure is taken to have no cycle unless its links are each other's inverse.
 */
final class Hierarchy {
  private static final Pattern UPWARD =
      Pattern.compile("(?i)parent|prev|owner|father|mother|pred|back|container|(^|_)up($|_)");
  private static final Pattern DOWNWARD =
      Pattern.compile("(?i)child|kid|sub|member|item|entr|next|head|first");
  private static final Pattern MUTUAL =
      Pattern.compile("(?i)peer|other|partner|twin|mate($|_)|friend|neighbo|buddy|spouse|opposite");

  /** That one lock's object is reached from the other's through a field. */
  private record Descent(Field link, boolean fromHeld) {}

  private record Assignment(int from, Field link, int to) {}

  private final Terms terms;
  private final Memory memory;
  private final Aliases aliases;
  private final Map<Occurrence, Optional<Descent>> known = new HashMap<>();
  private @Nullable Set<Set<Field>> inverses;

  Hierarchy(Terms terms) {
    this.terms = terms;
    memory = terms.memory();
    aliases = terms.aliases();
  }

  boolean isOneWay(List<Occurrence> ring) {
    List<Descent> descents =
        ring.stream()
            .flatMap(
                one ->
                    known
                        .computeIfAbsent(one, unused -> Optional.ofNullable(descent(one)))
                        .stream())
            .toList();
    LockClass family = ring.get(0).subject().ids().get(0).family();
    return descents.size() == ring.size()
        && ring.stream()
            .allMatch(
                one -> one.subject().ids().stream().anyMatch(id -> id.family().equals(family)))
        && descents.stream()
            .allMatch(one -> descents.stream().noneMatch(other -> areOpposed(one, other)));
  }

  /**
   * Whether one thread goes down a link, and the others too wait only for what that link leads to.
   */
  boolean followsOneLink(List<Occurrence> ring) {
    return ring.stream()
        .map(this::descent)
        .filter(Objects::nonNull)
        .anyMatch(
            down ->
                down.fromHeld
                    && !areOpposed(down, down)
                    && ring.stream()
                        .allMatch(
                            one ->
                                one.trace().frames().stream()
                                    .flatMap(frame -> aliases.choices(frame.subject()).stream())
                                    .map(Term::root)
                                    .anyMatch(
                                        root ->
                                            root.is(Term.Kind.LOAD)
                                                && down.link.equals(
                                                    memory.layouts().field(root.part(0).view())))));
  }

  private @Nullable Descent descent(Occurrence occurrence) {
    Trace.Hold hold = requireNonNull(occurrence.holding().hold());
    for (int depth = hold.depth(); depth <= occurrence.trace().depth(); depth++) {
      Trace frame = occurrence.trace().frame(depth);
      Term held = frame.pathOf(hold);
      // Of `next ? next : self`, only the other object can be waited for.
      List<Term> wanted =
          aliases.choices(frame.subject()).stream()
              .map(Term::erased)
              .filter(choice -> !choice.equals(held))
              .toList();
      Field down = link(held, wanted.size() == 1 ? wanted.get(0) : frame.subject());
      Field up = link(frame.subject(), held);
      if (down != null || up != null) {
        return new Descent(down != null ? down : requireNonNull(up), down != null);
      }
    }
    Trace holder = occurrence.trace().frame(hold.depth());
    for (Trace frame : holder.frames()) {
      Field made =
          linkMade(frame, holder.calls().above(holder.depth() - frame.depth()), hold.held().path());
      if (made != null) {
        return new Descent(made, true);
      }
    }
    return null;
  }

  /**
   * The field of the held lock's object in which a frame stores the object whose lock it waits for.
   */
  private @Nullable Field linkMade(Trace frame, CallingContext fromHolder, Term held) {
    Global function = frame.function();
    Body body = function.body();
    Term wanted = frame.subject().root();
    for (Assignment store : assignments(function)) {
      if (body.op(store.to) != Op.CONSTANT
          && store.from != store.to
          && terms.of(function, store.to).erased().root().equals(wanted)
          && fromHolder
              .liftPath(terms.of(function, store.from), terms)
              .root()
              .equals(held.root())) {
        return store.link;
      }
    }
    return null;
  }

  /** The field of {@code from}'s object through which {@code to} is reached, if it is. */
  private @Nullable Field link(Term from, Term to) {
    Term root = to.root();
    if (root.is(Term.Kind.LOAD)) {
      Term address = root.part(0);
      if (address.root().equals(from.root())) {
        return memory.layouts().field(address.view());
      }
      Field first = link(from, address);
      // By way of another struct, as in `worker->pool->workers[i]`, siblings reach each other.
      View via =
          first == null ? null : memory.layouts().pointee(new View(first.member().type(), 0));
      boolean sideways =
          first != null
              && via != null
              && via.type() instanceof Type.Named
              && !via.type().equals(first.owner().type())
              && !DOWNWARD.matcher(first.member().name()).find();
      return sideways ? null : first;
    }
    return null;
  }

  private boolean areOpposed(Descent one, Descent other) {
    if (one.link.equals(other.link)) {
      return one.fromHeld != other.fromHeld
          || MUTUAL.matcher(one.link.member().name()).find()
          || inverses().contains(Set.of(one.link));
    }
    boolean inverse =
        inverses().contains(Set.of(one.link, other.link))
            || UPWARD.matcher(one.link.member().name()).find()
                != UPWARD.matcher(other.link.member().name()).find();
    return inverse == (one.fromHeld == other.fromHeld);
  }

  /** The fields that some function sets as {@code a->one = b; b->other = a}. */
  private Set<Set<Field>> inverses() {
    if (inverses == null) {
      Set<Set<Field>> found = new HashSet<>();
      for (List<Global> component : memory.calls().components()) {
        for (Global function : component) {
          Set<Assignment> all = assignments(function);
          for (Assignment one : all) {
            all.stream()
                .filter(other -> other.from == one.to && other.to == one.from && one.from != one.to)
                .forEach(other -> found.add(Set.copyOf(List.of(one.link, other.link))));
          }
        }
      }
      inverses = found;
    }
    return inverses;
  }

  private Set<Assignment> assignments(Global function) {
    Body body = function.body();
    Set<Assignment> found = new LinkedHashSet<>();
    for (int value = body.start(0); value < body.size(); value++) {
      Field link =
          body.op(value) == Op.STORE && body.isPointer(body.operand(value, 1))
              ? memory.layouts().field(memory.shapes().view(function, body.operand(value, 0)))
              : null;
      if (link != null) {
        found.add(
            new Assignment(
                Shapes.root(body, body.operand(value, 0)), link, body.operand(value, 1)));
      }
    }
    return found;
  }
}
