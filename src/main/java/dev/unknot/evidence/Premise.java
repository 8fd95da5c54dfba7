package dev.unknot.evidence;

/** An assumption as one finding makes it, in words that may name the finding's own objects. */
public record Premise(Assumption assumption, String sentence) {
  /** As a report prints it. */
  public String text() {
    return "assumes [" + assumption.id() + "] " + sentence;
  }
}
