package dev.unknot.check.deadlock;

import dev.unknot.check.Certainty;
import dev.unknot.lock.Occurrence;
import java.util.List;

/** Occurrences that can deadlock together: each waits for the lock that the next one holds. */
record Ring(List<Occurrence> occurrences, Certainty certainty) {}
