package dev.unknot.pointer.demand;

import dev.unknot.pointer.Memory;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The writes of a program, listed when a trace first reads memory. */
final class Writers {
  private final Memory memory;
  private final WriterContexts contexts;
  private @Nullable WriterIndex index;

  Writers(Memory memory, CallStrings strings) {
    this.memory = memory;
    contexts = new WriterContexts(memory, strings);
  }

  WriterIndex index() {
    if (index == null) {
      index = new WriterIndex(memory);
    }
    return index;
  }

  List<CallString> contextsOf(Writer writer) {
    return contexts.of(writer);
  }
}
