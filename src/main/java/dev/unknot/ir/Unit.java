package dev.unknot.ir;

import dev.unknot.ir.type.Struct;
import java.util.List;
import java.util.Map;

/**
 * One lowered LLVM module: the unit of caching and of parallel loading.
 *
 * @param name what to call it in messages
 * @param aliases further linker names of defined symbols, with the symbol's index
 */
public record Unit(
    String name,
    boolean hasDebugInfo,
    List<Symbol> symbols,
    Map<String, Integer> aliases,
    List<Struct> structs) {}
