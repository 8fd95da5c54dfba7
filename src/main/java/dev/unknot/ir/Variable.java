package dev.unknot.ir;

import dev.unknot.ir.type.Type;

/**
 * A source variable of a function. The same value may have several.
 *
 * @param value the variable's value, or its address if {@code inMemory}
 * @param library whether it belongs to inlined code of the standard library
 */
public record Variable(int value, String name, Type type, boolean inMemory, boolean library) {}
