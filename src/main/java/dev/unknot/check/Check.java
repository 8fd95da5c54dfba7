package dev.unknot.check;

import dev.unknot.finding.Finding;
import java.util.List;

/** The search for one rule's faults. */
public interface Check {
  List<Finding> run();
}
