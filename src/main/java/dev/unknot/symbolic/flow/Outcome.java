package dev.unknot.symbolic.flow;

/** The caller's state after one way in which a call can end. */
public record Outcome<P>(Ending ending, State<P> state) {}
