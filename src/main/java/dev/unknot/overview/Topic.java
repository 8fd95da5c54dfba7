package dev.unknot.overview;

import dev.unknot.finding.Frame;
import java.util.List;
import java.util.function.Function;

/** One view of a program. */
public interface Topic {
  /** The view as lines of text, given the wording of a place. */
  List<String> text(Function<Frame, String> place);

  Diagram diagram();
}
