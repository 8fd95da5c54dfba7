package dev.unknot.frontend.llvm.lowering;

import static org.bytedeco.llvm.global.LLVM.LLVMConstIntGetZExtValue;
import static org.bytedeco.llvm.global.LLVM.LLVMExtractElement;
import static org.bytedeco.llvm.global.LLVM.LLVMExtractValue;
import static org.bytedeco.llvm.global.LLVM.LLVMGetAggregateElement;
import static org.bytedeco.llvm.global.LLVM.LLVMGetIndices;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMInsertElement;
import static org.bytedeco.llvm.global.LLVM.LLVMInsertValue;
import static org.bytedeco.llvm.global.LLVM.LLVMIsAConstantInt;
import static org.bytedeco.llvm.global.LLVM.LLVMIsConstant;
import static org.bytedeco.llvm.global.LLVM.LLVMLoad;
import static org.bytedeco.llvm.global.LLVM.LLVMStore;

import dev.unknot.ir.BodyBuilder;
import dev.unknot.ir.Op;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.Arrays;
import java.util.List;
import java.util.stream.LongStream;
import org.bytedeco.llvm.LLVM.LLVMValueRef;
import org.jspecify.annotations.Nullable;

/**
 * Takes apart the small structs and vectors that LLVM moves as one value, such as a pointer to a
 * member or two neighbouring pointers, so that each word keeps its identity.
 */
final class Bundles {
  private static final int MAX_WORDS = 4;

  private final ModuleFacts facts;
  private final BodyBuilder builder;
  private final Values values;
  private final Instructions instructions;

  /** The values that make up each bundle; -1 for those not set yet. */
  private final Long2ObjectOpenHashMap<int[]> known = new Long2ObjectOpenHashMap<>();

  Bundles(ModuleFacts facts, BodyBuilder builder, Values values, Instructions instructions) {
    this.facts = facts;
    this.builder = builder;
    this.values = values;
    this.instructions = instructions;
  }

  /** Lowers an instruction word by word, and says whether it was one to be lowered so. */
  boolean lower(int block, LLVMValueRef instruction, int opcode) {
    return switch (opcode) {
      case LLVMLoad -> load(block, instruction);
      case LLVMStore -> store(block, instruction);
      case LLVMExtractValue, LLVMExtractElement -> extract(instruction, opcode);
      case LLVMInsertValue, LLVMInsertElement -> insert(block, instruction, opcode);
      default -> false;
    };
  }

  /** The words of a bundle, or none if the value is not one. */
  private List<LlvmType.Part> layout(LLVMValueRef value) {
    LlvmType shape = facts.shapes.ofValue(value);
    if (!shape.isAggregate() || shape.size > (long) MAX_WORDS * Long.BYTES) {
      return List.of();
    }
    List<LlvmType.Part> parts =
        shape.kind == LlvmType.Kind.STRUCT
            ? shape.parts
            : LongStream.range(0, shape.size / Long.BYTES)
                .mapToObj(i -> new LlvmType.Part(i * Long.BYTES, shape.element()))
                .toList();
    return parts.stream().allMatch(part -> part.shape().bits == Long.SIZE) ? parts : List.of();
  }

  private int @Nullable [] words(LLVMValueRef bundle, int count) {
    if (count == 0 || LLVMIsConstant(bundle) == 0) {
      return known.get(bundle.address());
    }
    int[] words = new int[count];
    for (int i = 0; i < count; i++) {
      LLVMValueRef word = LLVMGetAggregateElement(bundle, i);
      words[i] = word == null ? -1 : values.of(word);
    }
    return words;
  }

  private int address(int block, int base, LlvmType.Part part) {
    if (part.offset() == 0) {
      return base;
    }
    int address = builder.add(block, Op.OFFSET, part.offset(), base);
    builder.setBits(address, builder.bits(base));
    builder.setFlag(address, BodyBuilder.Flag.POINTER);
    return address;
  }

  private boolean load(int block, LLVMValueRef load) {
    List<LlvmType.Part> parts = layout(load);
    int[] words = new int[parts.size()];
    for (int i = 0; i < words.length; i++) {
      int address = address(block, values.operand(load, 0), parts.get(i));
      words[i] = values.add(block, parts.get(i).shape(), Op.LOAD, Long.BYTES, address);
      instructions.describeAccess(words[i], load);
    }
    return words.length > 0 && define(block, load, words);
  }

  private boolean store(int block, LLVMValueRef store) {
    LLVMValueRef bundle = LLVMGetOperand(store, 0);
    List<LlvmType.Part> parts = layout(bundle);
    int[] words = words(bundle, parts.size());
    for (int i = 0; words != null && i < words.length; i++) {
      if (words[i] >= 0) {
        int address = address(block, values.operand(store, 1), parts.get(i));
        int value =
            values.add(block, parts.get(i).shape(), Op.STORE, Long.BYTES, address, words[i]);
        builder.setBits(value, 0);
        instructions.describeAccess(value, store);
      }
    }
    return words != null;
  }

  private boolean extract(LLVMValueRef instruction, int opcode) {
    LLVMValueRef bundle = LLVMGetOperand(instruction, 0);
    int[] words = words(bundle, layout(bundle).size());
    long index = position(instruction, opcode == LLVMExtractValue ? -1 : 1);
    if (words == null || index < 0 || index >= words.length || words[(int) index] < 0) {
      return false;
    }
    values.bind(instruction, words[(int) index]);
    return true;
  }

  private boolean insert(int block, LLVMValueRef instruction, int opcode) {
    int[] words = words(LLVMGetOperand(instruction, 0), layout(instruction).size());
    long index = position(instruction, opcode == LLVMInsertValue ? -1 : 2);
    if (words == null || index < 0 || index >= words.length) {
      return false;
    }
    int[] changed = words.clone();
    changed[(int) index] = values.operand(instruction, 1);
    return define(block, instruction, changed);
  }

  /** The index in an operand, or without one in the instruction itself; -1 if it varies. */
  private static long position(LLVMValueRef instruction, int operand) {
    if (operand < 0) {
      return LLVMGetIndices(instruction).get();
    }
    LLVMValueRef index = LLVMGetOperand(instruction, operand);
    return LLVMIsAConstantInt(index) == null ? -1 : LLVMConstIntGetZExtValue(index);
  }

  private boolean define(int block, LLVMValueRef instruction, int[] words) {
    known.put(instruction.address(), words);
    int[] set = Arrays.stream(words).filter(word -> word >= 0).toArray();
    instructions.aggregate(
        block, instruction, set.length == words.length ? Op.ALL_MEMBERS : 0, set);
    return true;
  }
}
