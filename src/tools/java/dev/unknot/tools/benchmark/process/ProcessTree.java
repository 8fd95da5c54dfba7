package dev.unknot.tools.benchmark.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Follows the memory and CPU time of a process and its descendants through Linux's /proc. */
public final class ProcessTree {
  private static final Path PROC = Path.of("/proc");

  /** The kernel's USER_HZ, which is the same on every architecture that Unknot runs on. */
  private static final double TICKS_PER_SECOND = 100;

  // Fields of /proc/PID/stat, counted from the one after the command's name.
  private static final int PARENT = 1;
  private static final int OWN_TIME = 11;
  private static final int CHILDREN_TIME = 13;

  private static final Pattern RESIDENT = Pattern.compile("VmRSS:\\s*(\\d+) kB");
  private static final Pattern HIGHEST = Pattern.compile("VmHWM:\\s*(\\d+) kB");

  private final String root;

  /** As first seen, so that an orphan stays in the tree and strangers are read only once. */
  private final Map<String, String> parents = new HashMap<>();

  private final Map<String, Double> cpu = new HashMap<>();
  private long peakBytes;

  ProcessTree(long root) {
    this.root = Long.toString(root);
  }

  public static boolean isSupported() {
    return Files.isReadable(PROC.resolve("self/stat"));
  }

  /** The CPU time of the ended children of this JVM, and of all that they waited for. */
  static double endedChildrenCpu() {
    return seconds(stat("self"), CHILDREN_TIME);
  }

  void sample() {
    Set<String> live = new HashSet<>();
    for (String name : Objects.requireNonNullElse(PROC.toFile().list(), new String[0])) {
      if (Character.isDigit(name.charAt(0))) {
        live.add(name);
        parents.computeIfAbsent(name, ProcessTree::parentOf);
      }
    }
    long resident = 0;
    for (String pid : live) {
      if (contains(pid)) {
        String status = read(pid, "status");
        resident += bytes(RESIDENT, status);
        // One process's high-water mark catches a peak between two samples.
        peakBytes = Math.max(peakBytes, bytes(HIGHEST, status));
        cpu.merge(pid, seconds(stat(pid), OWN_TIME), Math::max);
      }
    }
    peakBytes = Math.max(peakBytes, resident);
  }

  long peakBytes() {
    return peakBytes;
  }

  /** Misses each process's last moments, but includes those that nobody waited for. */
  double sampledCpu() {
    return cpu.values().stream().mapToDouble(Double::doubleValue).sum();
  }

  private boolean contains(String pid) {
    String ancestor = pid;
    // Reused ids could make a loop.
    for (int i = 0; ancestor != null && i <= parents.size(); i++) {
      if (ancestor.equals(root)) {
        return true;
      }
      ancestor = parents.get(ancestor);
    }
    return false;
  }

  private static String parentOf(String pid) {
    String[] stat = stat(pid);
    return stat.length > PARENT ? stat[PARENT] : "";
  }

  private static String[] stat(String pid) {
    String text = read(pid, "stat");
    return text.substring(text.lastIndexOf(')') + 1).strip().split(" ", -1);
  }

  /** User time at the field, and system time after it. */
  private static double seconds(String[] stat, int field) {
    return stat.length <= field + 1
        ? 0
        : (Long.parseLong(stat[field]) + Long.parseLong(stat[field + 1])) / TICKS_PER_SECOND;
  }

  private static long bytes(Pattern field, String status) {
    Matcher found = field.matcher(status);
    return found.find() ? Long.parseLong(found.group(1)) * 1024 : 0;
  }

  private static String read(String pid, String file) {
    try {
      return Files.readString(PROC.resolve(pid).resolve(file), ISO_8859_1);
    } catch (IOException ended) {
      return "";
    }
  }
}
