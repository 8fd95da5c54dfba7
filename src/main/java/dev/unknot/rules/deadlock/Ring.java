package dev.unknot.rules.deadlock;

import dev.unknot.concurrency.context.Occurrence;
import dev.unknot.evidence.Certainty;
import java.util.List;

/** Occurrences that can deadlock together: each waits for the lock that the next one holds. */
record Ring(List<Occurrence> occurrences, Certainty certainty) {}
