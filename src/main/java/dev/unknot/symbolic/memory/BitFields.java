package dev.unknot.symbolic.memory;

import dev.unknot.ir.Body;
import dev.unknot.ir.ControlFlow;
import dev.unknot.ir.Global;
import dev.unknot.ir.Op;
import dev.unknot.ir.Site;
import dev.unknot.symbolic.term.Arithmetic;
import dev.unknot.symbolic.term.Term;
import dev.unknot.symbolic.term.Terms;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Keeps what is known of some bits of a word across stores that change only its other bits. */
public record BitFields(Terms terms) {
  /**
   * What {@code (word >> shift) & mask} reads as its word: the oldest version with the same bits
   * there.
   */
  public @Nullable Term operandOfMask(Global function, int and) {
    Body body = function.body();
    int source = body.operand(and, 0);
    boolean shifted = body.op(source) == Op.LSHR && body.op(body.operand(source, 1)) == Op.CONSTANT;
    int load = shifted ? body.operand(source, 0) : source;
    if (body.op(body.operand(and, 1)) != Op.CONSTANT
        || body.op(load) != Op.LOAD
        || body.isVolatile(load)) {
      return null;
    }
    long shift = shifted ? body.immediate(body.operand(source, 1)) : 0;
    long mask = Arithmetic.unsigned(body.immediate(body.operand(and, 1)) << shift, body.bits(load));
    Term address = terms.of(function, body.operand(load, 0));
    Cell cell = terms.loads().cell(function, address, body.bits(load));
    if (!address.base().equals(address.root())
        || !(cell.isOnStack() || address.base().is(Term.Kind.PARAMETER))) {
      return null;
    }
    BitSet changes = (BitSet) cell.handOffs.clone();
    cell.writers.stream().filter(writer -> !keeps(body, writer, mask)).forEach(changes::set);
    if (cell.writers.stream().allMatch(changes::get)) {
      return null;
    }
    Term word =
        terms.read(new Site(function, sameSince(function, load, changes)), address, cell.bits);
    return shifted
        ? Arithmetic.apply(Op.LSHR, cell.bits, List.of(word, Term.constant(shift, cell.bits)))
        : word;
  }

  /** Whether a store writes back what it has just read, with only other bits set or cleared. */
  private static boolean keeps(Body body, int store, long mask) {
    if (body.op(store) != Op.STORE) {
      return false;
    }
    int value = body.operand(store, 1);
    while ((body.op(value) == Op.AND || body.op(value) == Op.OR)
        && body.op(body.operand(value, 1)) == Op.CONSTANT) {
      long constant = body.immediate(body.operand(value, 1));
      if (((body.op(value) == Op.AND ? ~constant : constant) & mask) != 0) {
        return false;
      }
      value = body.operand(value, 0);
    }
    return body.op(value) == Op.LOAD
        && body.operand(value, 0) == body.operand(store, 0)
        && body.blockOf(value) == body.blockOf(store)
        && IntStream.range(value + 1, store).allMatch(between -> body.op(between).isBinary());
  }

  /** The first instruction that dominates another with none of the changes between the two. */
  private int sameSince(Global function, int instruction, BitSet changes) {
    Body body = function.body();
    ControlFlow flow = terms.memory().shapes().flow(function);
    for (int at = instruction; ; ) {
      int block = body.blockOf(at);
      int last = changes.previousSetBit(at - 1);
      if (last >= body.start(block)) {
        return last + 1;
      } else if (block == 0
          || flow.region(block).stream()
              .anyMatch(
                  other -> changes.previousSetBit(body.terminator(other)) >= body.start(other))) {
        return body.start(block);
      }
      at = body.terminator(flow.dominator(block));
    }
  }
}
