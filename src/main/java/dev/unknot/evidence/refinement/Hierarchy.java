package dev.unknot.evidence.refinement;

import static java.util.Objects.requireNonNull;

import dev.unknot.concurrency.context.CallingContext;
import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.concurrency.context.Trace;
import dev.unknot.concurrency.lock.LockClass;
import dev.unknot.ir.Global;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import dev.unknot.ir.type.View;
import dev.unknot.pointer.Memory;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.pointer.demand.Links;
import dev.unknot.symbolic.term.Aliases;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Tells when objects of one type are always locked the same way along their links, parent before
 * child. A structure is taken to have no cycle unless its links are each other's inverse.
 */
final class Hierarchy {

  /** That one lock's object is reached from the other's through a field. */
  private record Descent(Field link, boolean fromHeld) {}

  private final Terms terms;
  private final Memory memory;
  private final Aliases aliases;
  private final Links links;
  private final Map<Occurrence, Optional<Descent>> known = new HashMap<>();

  Hierarchy(Terms terms) {
    this.terms = terms;
    memory = terms.memory();
    aliases = terms.aliases();
    links = new Links(memory);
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
    Term wanted = frame.subject().root();
    for (Links.Assignment store : links.assignments(function)) {
      if (store.from() != store.to()
          && terms.of(function, store.to()).erased().root().equals(wanted)
          && fromHolder
              .liftPath(terms.of(function, store.from()), terms)
              .root()
              .equals(held.root())) {
        return store.link();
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
              && !links.leadsDown(first);
      return sideways ? null : first;
    }
    return root.is(Term.Kind.VALUE) ? container(from, root.site()) : null;
  }

  /** The field of an object that a call is given to look in, and that new objects are put into. */
  private @Nullable Field container(Term object, Site lookup) {
    return memory.escapes().isFresh(lookup)
        ? null
        : memory.calls().at(lookup).stream()
            .filter(call -> call.kind() == Call.Kind.PLAIN)
            .flatMap(
                call -> IntStream.range(0, call.arguments()).mapToObj(i -> terms.argument(call, i)))
            .filter(Objects::nonNull)
            .map(Term::erased)
            .map(given -> given.is(Term.Kind.LOAD) ? given.part(0) : given)
            .filter(address -> address.root().equals(object.root()))
            .flatMap(address -> Stream.ofNullable(memory.layouts().field(address.view())))
            .filter(links::collects)
            .findFirst()
            .orElse(null);
  }

  private boolean areOpposed(Descent one, Descent other) {
    if (one.link.equals(other.link)) {
      return one.fromHeld != other.fromHeld || links.mayBeMutual(one.link);
    }
    boolean inverse =
        links.areInverse(one.link, other.link)
            || links.leadsUp(one.link) != links.leadsUp(other.link);
    return inverse == (one.fromHeld == other.fromHeld);
  }
}
