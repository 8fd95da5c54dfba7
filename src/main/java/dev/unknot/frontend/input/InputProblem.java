package dev.unknot.frontend.input;

import java.nio.file.Path;

/**
 * Why an input was left out. Both texts are phrases without a final full stop. The cause may quote
 * the input or a compiler, so it can hold any character and span lines.
 */
public record InputProblem(Path file, String cause, String remedy) {}
