package dev.unknot.evidence.execution.state;

import dev.unknot.evidence.execution.code.Access;
import dev.unknot.evidence.execution.code.Code;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.symbolic.smt.Expr;
import dev.unknot.symbolic.smt.Exprs;
import dev.unknot.symbolic.term.Range;
import dev.unknot.symbolic.term.Term;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads memory by going back through a path's writes. What nothing wrote is filled in as it is
 * read, and pointers that the path has not made equal are taken to lead to different objects.
 */
public final class Heap {
  /** The version of the memory that keeps its value while threads run. */
  private static final String SETTLED = "settled";

  /** The last read of an address, from which the next need go back no further. */
  private record Reading(
      Cell cell, @Nullable Write latest, Source start, Datum found, List<Datum> aims) {}

  private final Map<Expr, Reading> readings = new HashMap<>();
  private final Code code;
  private final Exprs exprs;
  private final BiPredicate<Write.Forget, Cell> ignored;
  private final Map<Expr, Cell> cells = new HashMap<>();

  /** For an index times its stride, the offsets that its array has room for. */
  private final Map<Expr, Range> extents = new HashMap<>();

  private int passedWrites;

  /** A cell keeps its value over the code that is {@code ignored} for it. */
  Heap(Code code, Exprs exprs, BiPredicate<Write.Forget, Cell> ignored) {
    this.code = code;
    this.exprs = exprs;
    this.ignored = ignored;
  }

  /** How many writes all reads have looked at. */
  int passedWrites() {
    return passedWrites;
  }

  /** Notes the offsets that an index into an array can add to an address. */
  public void confine(Expr offset, Range room) {
    extents.put(offset, room);
  }

  /** What a part of an address can be while it stays in its array. */
  public Range extent(Expr offset) {
    return extents.getOrDefault(offset, Range.between(-Integer.MAX_VALUE, Integer.MAX_VALUE));
  }

  /** The cell that an unknown value was read from, if it was. */
  public @Nullable Cell cellOf(Expr unknown) {
    return cells.get(unknown);
  }

  /** The pointers that an address was reached through, nearest first. */
  public List<Expr> links(Expr address) {
    List<Expr> links = new ArrayList<>(List.of(address.root()));
    for (Cell link = cellOf(address.root()); link != null; link = cellOf(link.root())) {
      links.add(link.root());
    }
    return links;
  }

  /**
   * What a cell holds after some writes. It adds to {@code passed} the writes that another path may
   * aim at it.
   */
  public Datum read(Cell cell, @Nullable Write latest, Source start, List<Datum> passed) {
    Expr constant =
        cell.root().name() instanceof Global global && cell.address().base() == cell.root()
            ? initial(global, cell)
            : null;
    if (constant != null) {
      return Datum.fixed(constant);
    }
    Reading known = readings.get(cell.address());
    known =
        known != null
                && Arrays.equals(known.cell.access().regions(), cell.access().regions())
                && known.cell.access().isField() == cell.access().isField()
                && known.cell.bytes() == cell.bytes()
                && known.start.equals(start)
            ? known
            : null;
    List<Datum> aims = new ArrayList<>(0);
    Datum found = null;
    for (Write write = latest; found == null; write = write == null ? null : write.before()) {
      passedWrites++;
      if (known != null && write == known.latest) {
        aims.addAll(known.aims);
        found = known.found;
      } else {
        found = write == null ? unwritten(cell, start) : written(write, cell, start, aims);
      }
    }
    readings.put(cell.address(), new Reading(cell, latest, start, found, aims));
    passed.addAll(aims);
    return found;
  }

  private @Nullable Datum written(Write write, Cell cell, Source start, List<Datum> aims) {
    Expr root = cell.root();
    if (write instanceof Write.Store store) {
      if (root.name() instanceof Access
          ? store.cell().access().sharesRegion(cell.access())
          : store.root() == root && overlaps(store.cell(), cell)) {
        return stored(store, cell, start);
      }
      if (store.aim() != null && (store.root() == root || mayBeAimed(store.cell(), cell))) {
        aims.add(store.aim());
      }
    } else if (write instanceof Write.Forget forget) {
      Source.Origin origin = forget.effect().apply(cell);
      if (origin != null && !ignored.test(forget, cell)) {
        return found(
            cell, unknown(forget.source().as(origin), cell), write, List.of(write.event()));
      }
      if (!cell.access().isField() && !forget.event().sources.isEmpty()) {
        aims.add(forget.event());
      }
    }
    return null;
  }

  private Datum unwritten(Cell cell, Source start) {
    ThreadVariable own = cell.threadVariable();
    Expr first =
        own != null
                && own.thread().beginsThread
                && cell.address().base() == cell.root()
                && code.memory().writes().seesAllWrites(own.global())
            ? value(
                code.terms()
                    .loads()
                    .initializer(
                        Term.global(own.global()).plus(cell.address().offset()), cell.bits()),
                cell)
            : null;
    if (first != null) {
      return found(cell, first, null, List.of());
    }
    boolean settled =
        !cell.access().isUntracked() && !cell.access().any(code.memory().writes()::isLate);
    return found(cell, unknown(settled ? SETTLED : start, cell), null, List.of());
  }

  private static boolean mayBeAimed(Cell stored, Cell read) {
    return stored.access().sharesRegion(read.access())
        || (stored.access().isUntracked() && !read.access().isField());
  }

  private boolean overlaps(Cell stored, Cell read) {
    if (stored.address().base() != read.address().base()) {
      return stored.access().mayOverlap(read.access()) && span(stored).meets(span(read));
    }
    long delta = read.address().offset() - stored.address().offset();
    return delta < stored.bytes() && delta + read.bytes() > 0;
  }

  /** The bytes of its object that a cell can lie in. */
  private Range span(Cell cell) {
    long low = cell.address().offset();
    long high = low + cell.bytes() - 1;
    for (Expr part = cell.address().base(); part.is(Op.ADD); part = part.left()) {
      low += extent(part.right()).min();
      high += extent(part.right()).max();
    }
    return Range.between(low, high);
  }

  private Datum stored(Write.Store store, Cell cell, Source start) {
    Cell written = store.cell();
    Expr value = store.event().value;
    long delta = cell.address().offset() - written.address().offset();
    boolean covered =
        written.address().base() == cell.address().base()
            && delta >= 0
            && delta + cell.bytes() <= written.bytes()
            && written.bytes() != Cell.REST;
    List<Datum> sources = new ArrayList<>(List.of(store.event()));
    Expr result =
        switch (store.kind()) {
          case VALUE ->
              !covered
                  ? null
                  : cell.bytes() == written.bytes()
                      ? value
                      : part(value, written.bits(), delta, cell.bits());
          case FILL ->
              (covered || (written.bytes() == Cell.REST && delta >= 0))
                      && value.isConstant()
                      && (value.number() == 0 || value.number() == -1)
                  ? value
                  : null;
          case COPY -> {
            Datum copied =
                covered
                    ? read(cell.at(exprs.plus(value, delta)), store.before(), start, sources)
                    : null;
            Stream.ofNullable(copied).forEach(sources::add);
            yield copied == null ? null : copied.value;
          }
          case UNKNOWN -> null;
        };
    return found(cell, result == null ? unknown(store.source(), cell) : result, store, sources);
  }

  private @Nullable Expr part(Expr word, int bits, long offset, int wanted) {
    return bits == 0 || wanted == 0
        ? null
        : exprs.cast(
            Op.TRUNC,
            bits,
            wanted,
            exprs.apply(Op.LSHR, bits, word, exprs.constant(offset * Byte.SIZE)));
  }

  private Expr unknown(Object version, Cell cell) {
    Expr value = exprs.lookup(version, cell.address(), cell.bits(), cell.values());
    cells.putIfAbsent(value, cell);
    return value;
  }

  private static Datum found(Cell cell, Expr value, @Nullable Write write, List<Datum> sources) {
    Datum datum =
        new Datum(Datum.Kind.CELL, value, write == null ? 0 : write.event().time, sources);
    datum.subject = cell;
    return datum;
  }

  private @Nullable Expr initial(Global global, Cell cell) {
    return value(
        code.terms()
            .loads()
            .initialValue(Term.global(global).plus(cell.address().offset()), cell.bits()),
        cell);
  }

  private @Nullable Expr value(@Nullable Term initial, Cell cell) {
    return initial == null || cell.bits() == 0
        ? null
        : initial.is(Term.Kind.CONSTANT)
            ? exprs.constant(initial.number())
            : exprs.plus(exprs.global(initial.base().owner()), initial.offset());
  }

  /** A cell that every write to some regions changes, in whatever object. */
  public Cell everyCellOf(Access regions) {
    return new Cell(exprs.symbol(regions, Range.ALL), Cell.REST, 0, regions, Range.ALL);
  }
}
