package dev.unknot.cli.console;

import dev.unknot.frontend.input.Progress;
import java.io.PrintStream;
import java.time.Duration;
import java.util.Locale;

/** One line on a terminal's standard error that is drawn over, and wiped on closing. */
public final class ProgressBar implements Progress, AutoCloseable {
  /** Work that ends sooner needs no bar. */
  private static final Duration DELAY = Duration.ofSeconds(1);

  private static final long PERIOD_MILLIS = 200;
  private static final int CELLS = 20;

  private final PrintStream err;
  private final long start = System.nanoTime();
  private String state = "";
  private int drawn;
  private boolean closed;

  public ProgressBar(Console console) {
    err = console.err();
    if (console.terminal().err()) {
      Thread ticker = new Thread(this::tick, "progress");
      ticker.setDaemon(true);
      ticker.start();
    }
  }

  @Override
  public synchronized void report(String activity, int done, int total) {
    int full = total == 0 ? 0 : (int) ((long) CELLS * done / total);
    state =
        activity + " [" + "#".repeat(full) + "-".repeat(CELLS - full) + "] " + done + "/" + total;
  }

  /** The clock keeps moving while one long step runs, which shows that the run is alive. */
  private synchronized void tick() {
    try {
      while (!closed) {
        Duration passed = Duration.ofNanos(System.nanoTime() - start);
        if (passed.compareTo(DELAY) >= 0 && !state.isEmpty()) {
          draw(
              String.format(
                  Locale.ROOT, "%s %d:%02d", state, passed.toMinutes(), passed.toSecondsPart()));
        }
        wait(PERIOD_MILLIS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void draw(String line) {
    err.print(line + " ".repeat(Math.max(0, drawn - line.length())) + "\r");
    err.flush();
    drawn = line.length();
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (drawn > 0) {
      draw("");
    }
  }
}
