package dev.unknot.ir;

/** What the source says an address points at: a byte offset within an object of some type. */
public record View(Type type, long offset) {}
