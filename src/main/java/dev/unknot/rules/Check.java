package dev.unknot.rules;

import dev.unknot.rules.finding.Finding;
import java.util.List;

/** The search for one rule's faults. */
public interface Check {
  List<Finding> run();
}
