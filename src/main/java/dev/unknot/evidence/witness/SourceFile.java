package dev.unknot.evidence.witness;

/** A file as the debug info names it, which reports shorten. */
public record SourceFile(String path) {}
