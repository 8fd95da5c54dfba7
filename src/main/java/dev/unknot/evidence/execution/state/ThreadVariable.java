package dev.unknot.evidence.execution.state;

import dev.unknot.ir.Global;

/** The name of one thread's copy of a thread-local variable. */
public record ThreadVariable(Global global, Scope thread) {}
