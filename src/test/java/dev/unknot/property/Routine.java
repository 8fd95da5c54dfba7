package dev.unknot.property;

import java.util.List;

/** A function. Calls refer to it directly, so main stands for the whole program. */
record Routine(String name, List<Value.Parameter> parameters, List<Statement> body) {}
