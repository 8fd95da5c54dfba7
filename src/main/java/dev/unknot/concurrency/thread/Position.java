package dev.unknot.concurrency.thread;

import dev.unknot.concurrency.context.CallingContext;

/** A thread at a call: the calls from its entry function on, the last being the one it is at. */
public record Position(ThreadInstance thread, CallingContext calls) {}
