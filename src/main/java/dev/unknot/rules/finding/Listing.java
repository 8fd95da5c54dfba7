package dev.unknot.rules.finding;

import dev.unknot.evidence.witness.Frame;
import java.util.List;
import java.util.function.Function;

/** A record that is its own JSON, and can also be read as text. */
public interface Listing {
  /** The lines of text, given the wording of a place. */
  List<String> text(Function<Frame, String> place);
}
