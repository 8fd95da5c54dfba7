package dev.unknot.frontend.input;

/** Hears how far long work has come. Any thread may call it. */
public interface Progress {
  Progress UNSEEN = (activity, done, total) -> {};

  void report(String activity, int done, int total);
}
