package dev.unknot.tools.benchmark;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import dev.unknot.tools.benchmark.process.BenchmarkException;
import dev.unknot.tools.benchmark.process.Processes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** Reads from a capture's index which bitcode was linked into what. */
final class CaptureIndex {
  static final String FILE = "capture.json";

  private final Path folder;
  private final Map<?, ?> index;
  private final Map<String, Path> units = new LinkedHashMap<>();

  CaptureIndex(Path folder) throws IOException {
    this.folder = folder;
    try (JsonParser parser = new JsonFactory().createParser(folder.resolve(FILE).toFile())) {
      parser.nextToken();
      index = read(parser) instanceof Map<?, ?> object ? object : Map.of();
    } catch (JsonProcessingException e) {
      throw new BenchmarkException(folder.resolve(FILE) + " is not JSON; capture the build again");
    }
    if (!text(index, "version").equals("1")) {
      throw new BenchmarkException(
          folder.resolve(FILE) + " is not a capture of version 1; capture the build again");
    }
    for (Object unit : items(index, "units")) {
      if (!text(unit, "bitcode").isEmpty()) {
        units.put(text(unit, "id"), unit(folder, text(unit, "bitcode")));
      }
    }
  }

  static Path unit(Path folder, String digest) {
    return folder.resolve("units").resolve(digest + ".bc");
  }

  List<Path> modules() {
    return units.values().stream().distinct().toList();
  }

  /** The modules of each link whose output's path ends with the name. */
  List<Path> modulesOf(String program, Processes processes)
      throws IOException, InterruptedException {
    Set<Path> modules = new LinkedHashSet<>();
    List<String> outputs = new ArrayList<>();
    for (Object link : items(index, "links")) {
      String output = text(link, "output");
      outputs.add(output.substring(output.lastIndexOf('/') + 1));
      if (Subject.isCalled(output, program)) {
        Set<Path> whole = new LinkedHashSet<>();
        Set<Path> members = new LinkedHashSet<>();
        for (Object input : items(link, "inputs")) {
          items(input, "units").stream()
              .map(id -> units.get(String.valueOf(id)))
              .filter(Objects::nonNull)
              .forEach((text(input, "use").equals("archive") ? members : whole)::add);
        }
        modules.addAll(Archives.link(whole, members, processes));
      }
    }
    if (modules.isEmpty()) {
      throw new BenchmarkException(
          "--program: %s links no `%s`; %s"
              .formatted(
                  folder,
                  program,
                  outputs.isEmpty()
                      ? "leave the option out"
                      : "choose from " + String.join(", ", outputs)));
    }
    return List.copyOf(modules);
  }

  private static String text(Object object, String key) {
    return object instanceof Map<?, ?> map && map.get(key) instanceof String text ? text : "";
  }

  private static List<?> items(Object object, String key) {
    return object instanceof Map<?, ?> map && map.get(key) instanceof List<?> list
        ? list
        : List.of();
  }

  /** The value at the parser's token, as maps, lists and strings. */
  private static Object read(JsonParser parser) throws IOException {
    if (parser.hasToken(JsonToken.START_OBJECT)) {
      Map<String, Object> object = new HashMap<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String key = parser.currentName();
        parser.nextToken();
        object.put(key, read(parser));
      }
      return object;
    } else if (parser.hasToken(JsonToken.START_ARRAY)) {
      List<Object> list = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        list.add(read(parser));
      }
      return list;
    }
    return parser.getValueAsString("");
  }
}
