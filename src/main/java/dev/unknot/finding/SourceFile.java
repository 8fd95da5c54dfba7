package dev.unknot.finding;

/** A file as the debug info names it, which reports shorten. */
public record SourceFile(String path) {}
