package dev.unknot.check.race;

import dev.unknot.check.Certainty;
import dev.unknot.check.shared.Use;
import dev.unknot.lock.Occurrence;

/** Two uses that nothing orders, with their occurrences. */
record Race(Use first, Occurrence one, Use second, Occurrence other, Certainty certainty) {}
