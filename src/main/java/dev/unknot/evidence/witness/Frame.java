package dev.unknot.evidence.witness;

/** One frame of a call stack. The file is empty, and line and column are 0, where not known. */
public record Frame(String function, String file, int line, int column) {}
