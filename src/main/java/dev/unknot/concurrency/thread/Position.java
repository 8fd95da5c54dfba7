package dev.unknot.concurrency.thread;

import dev.unknot.pointer.callgraph.Call;
import java.util.List;

/** A thread at a call: the calls from its entry function on, the last being the one it is at. */
public record Position(ThreadInstance thread, List<Call> calls) {}
