package dev.unknot.frontend.capture;

import dev.unknot.frontend.capture.Capture.Compiled;
import dev.unknot.frontend.capture.Capture.Link;
import dev.unknot.frontend.input.binary.Digest;
import dev.unknot.frontend.input.binary.Slice;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** A capture while a build adds to it, from many threads. */
final class BuildLog {
  private final Map<String, Compiled> units = new LinkedHashMap<>();
  private final Map<Path, Compiled> latestByObject = new HashMap<>();
  private final Map<String, List<Compiled>> byDigest = new HashMap<>();
  private final Map<Path, Link> links = new HashMap<>();
  private final Map<String, Link> linksByDigest = new HashMap<>();
  private final Set<String> newUnits = new HashSet<>();
  private final Set<Path> newLinks = new HashSet<>();

  BuildLog(Capture earlier) {
    earlier.units().forEach(this::add);
    earlier.links().forEach(this::add);
    newUnits.clear();
    newLinks.clear();
  }

  synchronized void add(Compiled unit) {
    units.remove(unit.id());
    units.put(unit.id(), unit);
    latestByObject.put(unit.object(), unit);
    byDigest.computeIfAbsent(unit.objectDigest(), digest -> new ArrayList<>()).add(0, unit);
    newUnits.add(unit.id());
  }

  synchronized void add(Link link) {
    links.put(link.output(), link);
    if (!link.digest().isEmpty()) {
      linksByDigest.put(link.digest(), link);
    }
    newLinks.add(link.output());
  }

  /** Where a shared library was linked, which differs from where it is if the build copied it. */
  Path originOf(Path library) throws IOException {
    synchronized (this) {
      if (links.containsKey(library)) {
        return library;
      }
    }
    String digest = Digest.of(Slice.of(library));
    synchronized (this) {
      Link original = linksByDigest.get(digest);
      return original == null ? library : original.output();
    }
  }

  /** The objects that an archive was last seen to hold. */
  synchronized List<Path> objectsIn(Path archive) {
    Link link = links.get(archive);
    return link == null
        ? List.of()
        : link.units().stream().map(id -> Objects.requireNonNull(units.get(id)).object()).toList();
  }

  /**
   * The units in an object, or none if it is unknown. Its content identifies it, since builds move,
   * copy and unpack objects. Failing that its likely paths do, since they also strip and edit them.
   */
  synchronized List<String> unitsIn(String digest, List<Path> likelyPaths) {
    List<Compiled> alike = byDigest.getOrDefault(digest, List.of());
    if (!alike.isEmpty()) {
      return List.of(
          alike.stream()
              .filter(unit -> likelyPaths.contains(unit.object()))
              .findFirst()
              .orElse(alike.get(0))
              .id());
    }
    if (linksByDigest.containsKey(digest)) {
      return linksByDigest.get(digest).units();
    }
    for (Path path : likelyPaths) {
      if (links.containsKey(path)) {
        return links.get(path).units();
      }
      if (latestByObject.containsKey(path)) {
        return List.of(latestByObject.get(path).id());
      }
    }
    return List.of();
  }

  synchronized boolean isNew(Compiled unit) {
    return newUnits.contains(unit.id());
  }

  /** What still stands: not what was cleaned away, replaced, or made only to try the compiler. */
  synchronized Capture settle() {
    List<Link> keptLinks = new ArrayList<>();
    Set<String> linked = new HashSet<>();
    for (Link link : links.values()) {
      boolean exists = Files.exists(link.output());
      boolean vanished = !exists && (link.vanished() || newLinks.contains(link.output()));
      if (exists || (vanished && hasOwnSource(link))) {
        keptLinks.add(
            new Link(link.output(), link.product(), link.digest(), vanished, link.inputs()));
        linked.addAll(link.units());
      }
    }
    keptLinks.sort(Comparator.comparing(Link::output));
    List<Compiled> keptUnits =
        units.values().stream().filter(u -> linked.contains(u.id()) || standsAlone(u)).toList();
    return new Capture(keptUnits, keptLinks);
  }

  /** A probe's source is deleted along with its output. */
  private boolean hasOwnSource(Link link) {
    return link.inputs().stream()
        .limit(1)
        .flatMap(input -> input.units().stream())
        .map(id -> Objects.requireNonNull(units.get(id)))
        .anyMatch(unit -> Files.exists(unit.source()) && (isNew(unit) || isLatest(unit)));
  }

  private boolean isLatest(Compiled unit) {
    return unit.equals(latestByObject.get(unit.object()));
  }

  private boolean standsAlone(Compiled unit) {
    return isLatest(unit)
        && !unit.objectDigest().isEmpty()
        && Files.exists(unit.source())
        && (isNew(unit) || Files.exists(unit.object()));
  }
}
