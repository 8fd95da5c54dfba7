package dev.unknot.frontend.capture;

import static java.util.Objects.requireNonNull;

import dev.unknot.frontend.capture.Capture.Compiled;
import dev.unknot.frontend.capture.Capture.Input;
import dev.unknot.frontend.capture.Capture.Link;
import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.InputProblem;
import dev.unknot.frontend.input.Part;
import dev.unknot.frontend.input.Target;
import dev.unknot.frontend.input.Target.Group;
import dev.unknot.frontend.input.Target.Use;
import dev.unknot.frontend.input.binary.Digest;
import dev.unknot.frontend.input.binary.Slice;
import dev.unknot.frontend.input.command.Invocation.Product;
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
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** The programs of a capture: its executables, its libraries, and what was never linked. */
public final class Targets {
  private final CaptureFolder folder;
  private final Map<String, Compiled> units = new LinkedHashMap<>();
  private final Map<Path, Link> links = new LinkedHashMap<>();
  private final Map<String, Optional<Part>> parts = new HashMap<>();
  private final List<Target> targets = new ArrayList<>();
  private final List<InputProblem> problems = new ArrayList<>();
  private final Set<Path> unseenLibraries = new TreeSet<>();
  private final List<Compiled> taken = new ArrayList<>();

  /** With a name, takes only the executables and libraries of that name. */
  public Targets(CaptureFolder folder, String wanted) throws BadInputException {
    this.folder = folder;
    Capture capture = folder.read();
    if (capture.units().stream().allMatch(u -> u.bitcode().isEmpty() && u.problem() == null)) {
      throw new BadInputException(
          "the capture holds no unit", "clean the build, and run it under `unknot capture`");
    }
    capture.units().forEach(unit -> units.put(unit.id(), unit));
    capture.links().forEach(link -> links.put(link.output(), link));
    if (wanted.isEmpty()) {
      addAll();
    } else {
      addNamed(wanted);
    }
  }

  public List<Target> targets() {
    return targets;
  }

  public List<InputProblem> problems() {
    return problems;
  }

  public List<InputProblem> warnings() {
    List<Path> sources =
        taken.parallelStream()
            .filter(Targets::hasChanged)
            .map(Compiled::source)
            .distinct()
            .toList();
    List<InputProblem> warnings = new ArrayList<>();
    for (Path library : unseenLibraries) {
      warnings.add(
          new InputProblem(
              library,
              "it is linked, but was not built under `unknot capture`, so its code is not checked",
              "if it is the project's own, clean the build and capture all of it"));
    }
    if (sources.isEmpty()) {
      return warnings;
    }
    String subject = sources.size() == 1 ? "it" : "it and " + (sources.size() - 1) + " more";
    warnings.add(
        new InputProblem(
            sources.get(0),
            subject + " changed after the capture, so the report is of the earlier code",
            "run the build under `unknot capture` again"));
    return warnings;
  }

  private void addNamed(String wanted) throws BadInputException {
    String name = wanted.replaceFirst("^\\./", "");
    List<Link> named =
        links.values().stream().filter(link -> folder.name(link.output()).equals(name)).toList();
    if (named.isEmpty()) {
      named =
          links.values().stream()
              .filter(link -> Target.isCalled(link.output().toString(), name))
              .toList();
    }
    if (named.isEmpty() && !links.isEmpty()) {
      List<String> names = links.keySet().stream().map(folder::name).toList();
      throw new BadInputException(
          "the capture has no program `" + wanted + "`", "choose from " + String.join(", ", names));
    }
    if (links.isEmpty()) {
      addAll();
    }
    named.forEach(link -> add(link, inputsOf(link)));
  }

  /**
   * Executables come first, and the large before the small. A library counts only if it has a
   * source that no library before it has, which passes over the static twin of a shared library.
   * Whether executables use all of it is known only once its symbols are loaded.
   */
  private void addAll() {
    Map<Link, List<Input>> inputs = new LinkedHashMap<>();
    links.values().forEach(link -> inputs.put(link, inputsOf(link)));
    List<Map.Entry<Link, List<Input>>> ordered = new ArrayList<>(inputs.entrySet());
    ordered.sort(
        Comparator.<Map.Entry<Link, List<Input>>, Product>comparing(e -> e.getKey().product())
            .thenComparing(e -> e.getValue().stream().mapToInt(i -> i.units().size()).sum())
            .reversed());
    Set<Path> covered = new HashSet<>();
    Set<Path> inLibraries = new HashSet<>();
    for (Map.Entry<Link, List<Input>> entry : ordered) {
      List<Path> sources =
          entry.getValue().stream()
              .flatMap(input -> input.units().stream())
              .map(id -> unit(id).source())
              .toList();
      covered.addAll(sources);
      if (entry.getKey().product() == Product.EXECUTABLE || inLibraries.addAll(sources)) {
        add(entry.getKey(), entry.getValue());
      }
    }
    List<String> unlinked =
        units.values().stream()
            .sorted(Comparator.comparing(Compiled::object))
            .filter(unit -> covered.add(unit.source()))
            .map(Compiled::id)
            .toList();
    if (!unlinked.isEmpty()) {
      Group group = group(new Input(folder.path(), Use.OBJECTS, unlinked));
      targets.add(new Target("unlinked objects", Target.Kind.UNLINKED, List.of(group)));
    }
  }

  /** A link's inputs, with those of the captured shared libraries that it loads in their place. */
  private List<Input> inputsOf(Link link) {
    List<Input> inputs = new ArrayList<>();
    addInputs(link, false, new HashSet<>(Set.of(link.output())), inputs);
    return inputs;
  }

  private void addInputs(Link link, boolean shared, Set<Path> seen, List<Input> inputs) {
    for (Input input : link.inputs()) {
      Link library = input.use() == Use.SHARED ? links.get(input.file()) : null;
      if (library == null && input.use() == Use.SHARED && input.file().startsWith(folder.base())) {
        unseenLibraries.add(input.file());
      } else if (library != null && seen.add(library.output())) {
        addInputs(library, true, seen, inputs);
      } else if (shared && input.use() == Use.OBJECTS) {
        inputs.add(new Input(input.file(), Use.SHARED, input.units()));
      } else {
        inputs.add(input);
      }
    }
  }

  private void add(Link link, List<Input> inputs) {
    targets.add(
        new Target(
            link.output().toString(),
            link.product() == Product.EXECUTABLE ? Target.Kind.EXECUTABLE : Target.Kind.LIBRARY,
            inputs.stream().map(this::group).toList()));
  }

  private Group group(Input input) {
    List<Part> found = new ArrayList<>();
    for (String id : input.units()) {
      parts.computeIfAbsent(id, key -> partOf(unit(key))).ifPresent(found::add);
    }
    return new Group(input.file(), input.use(), found);
  }

  private Compiled unit(String id) {
    return requireNonNull(units.get(id));
  }

  private Optional<Part> partOf(Compiled unit) {
    if (unit.problem() != null) {
      problems.add(unit.problem());
    }
    if (unit.bitcode().isEmpty()) {
      return Optional.empty();
    }
    taken.add(unit);
    try {
      Slice bitcode = Slice.of(folder.bitcode(unit.bitcode()));
      return Optional.of(new Part.Stored(unit.source(), "", List.of(bitcode), unit.bitcode()));
    } catch (IOException missing) {
      problems.add(BadInputException.lostFromCapture().problemWith(unit.source()));
      return Optional.empty();
    }
  }

  private static boolean hasChanged(Compiled unit) {
    try {
      return Files.isRegularFile(unit.source())
          && !Digest.of(Slice.of(unit.source())).equals(unit.sourceDigest());
    } catch (IOException unreadable) {
      return false;
    }
  }
}
