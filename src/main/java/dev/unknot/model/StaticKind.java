package dev.unknot.model;

import java.util.Map;

/** Says that a lock of the struct {@code type} keeps its kind in the integer at {@code offset}. */
public record StaticKind(String type, long offset, Map<Long, LockKind> kinds) {}
