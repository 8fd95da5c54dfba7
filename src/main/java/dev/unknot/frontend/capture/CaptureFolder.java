package dev.unknot.frontend.capture;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.unknot.frontend.capture.Capture.Compiled;
import dev.unknot.frontend.capture.Capture.Input;
import dev.unknot.frontend.capture.Capture.Link;
import dev.unknot.frontend.input.BadInputException;
import dev.unknot.frontend.input.InputProblem;
import dev.unknot.frontend.input.Json;
import dev.unknot.frontend.input.Target;
import dev.unknot.frontend.input.binary.Digest;
import dev.unknot.frontend.input.command.Invocation.Product;
import dev.unknot.frontend.input.command.Words;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * A capture on disk: an index, and bitcode files named by their digests. Paths below the folder's
 * parent are stored relative to it, so a project can move together with its capture.
 */
public record CaptureFolder(Path path) {
  public static final String DEFAULT_NAME = ".unknot";
  public static final String INDEX = "capture.json";

  /** Raise this with any change that an earlier Unknot would misread. */
  static final int VERSION = 1;

  private static final String FORMAT = "unknot-capture";
  private static final String UNITS = "units";
  private static final String START_OVER = "delete the folder, and capture a clean build";

  Path base() {
    return path.getParent() == null ? path : path.getParent();
  }

  Path bitcode(String digest) {
    return path.resolve(UNITS).resolve(digest + ".bc");
  }

  /** How the index spells a path. */
  String name(Path file) {
    return (file.startsWith(base()) ? base().relativize(file) : file).toString();
  }

  Capture read() throws BadInputException {
    Json index = Json.read(path.resolve(INDEX), START_OVER);
    if (!index.textOr("format", "").equals(FORMAT)) {
      throw new BadInputException("its " + INDEX + " is not Unknot's", "name another folder");
    }
    String version = index.get("version").text();
    if (!version.equals(String.valueOf(VERSION))) {
      throw new BadInputException(
          "the capture has format version " + version + ", and this Unknot reads " + VERSION,
          "use the Unknot that wrote it, or " + START_OVER);
    }
    List<Compiled> units = new ArrayList<>();
    for (Json unit : index.get("units").items()) {
      units.add(readUnit(unit));
    }
    Set<String> ids = units.stream().map(Compiled::id).collect(Collectors.toSet());
    List<Link> links = new ArrayList<>();
    for (Json json : index.get("links").items()) {
      Link link = readLink(json);
      if (!ids.containsAll(link.units())) {
        throw json.wrong("a link names a unit that the capture lacks");
      }
      links.add(link);
    }
    return new Capture(units, links);
  }

  private Compiled readUnit(Json unit) throws BadInputException {
    Path source = pathAt(unit, "source");
    String bitcode = unit.textOr("bitcode", "");
    if (!bitcode.matches("[0-9a-f]*")) {
      throw unit.wrong("the name of a unit's bitcode is not a digest");
    }
    return new Compiled(
        unit.get("id").text(),
        source,
        unit.textOr("sourceDigest", ""),
        pathAt(unit, "object"),
        unit.textOr("objectDigest", ""),
        bitcode,
        unit.has("cause")
            ? new InputProblem(source, unit.get("cause").text(), unit.get("remedy").text())
            : null);
  }

  private Link readLink(Json link) throws BadInputException {
    List<Input> inputs = new ArrayList<>();
    for (Json input : link.get("inputs").items()) {
      inputs.add(
          new Input(
              pathAt(input, "file"),
              constant(input.get("use"), Target.Use.values()),
              input.get("units").texts()));
    }
    return new Link(
        pathAt(link, "output"),
        constant(link.get("kind"), Product.values()),
        link.textOr("digest", ""),
        link.textOr("vanished", "").equals("true"),
        inputs);
  }

  private Path pathAt(Json object, String key) throws BadInputException {
    return Words.path(base(), object.get(key).text());
  }

  private static <E extends Enum<E>> E constant(Json word, E[] constants) throws BadInputException {
    for (E constant : constants) {
      if (spelling(constant).equals(word.text())) {
        return constant;
      }
    }
    throw word.wrong("`" + word.text() + "` is unknown");
  }

  private static String spelling(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Keeps a module, and returns its digest. */
  String store(byte[] module) throws IOException {
    String digest = Digest.of(module);
    replace(bitcode(digest), module);
    return digest;
  }

  /** Replaces the index, and then deletes the bitcode that it no longer names. */
  void write(Capture capture) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (JsonGenerator out = new JsonFactory().createGenerator(bytes).useDefaultPrettyPrinter()) {
      out.writeStartObject();
      out.writeStringField("format", FORMAT);
      out.writeNumberField("version", VERSION);
      out.writeArrayFieldStart("units");
      for (Compiled unit : capture.units()) {
        writeUnit(unit, out);
      }
      out.writeEndArray();
      out.writeArrayFieldStart("links");
      for (Link link : capture.links()) {
        writeLink(link, out);
      }
      out.writeEndArray();
      out.writeEndObject();
      out.writeRaw('\n');
    }
    replace(path.resolve(INDEX), bytes.toByteArray());
    Set<Path> named =
        capture.units().stream().map(unit -> bitcode(unit.bitcode())).collect(Collectors.toSet());
    Path units = Files.createDirectories(path.resolve(UNITS));
    try (DirectoryStream<Path> files = Files.newDirectoryStream(units, "*.{bc,part}")) {
      for (Path file : files) {
        if (!named.contains(file)) {
          Files.deleteIfExists(file);
        }
      }
    }
  }

  private void writeUnit(Compiled unit, JsonGenerator out) throws IOException {
    out.writeStartObject();
    out.writeStringField("id", unit.id());
    out.writeStringField("source", name(unit.source()));
    writeIfAny("sourceDigest", unit.sourceDigest(), out);
    out.writeStringField("object", name(unit.object()));
    writeIfAny("objectDigest", unit.objectDigest(), out);
    writeIfAny("bitcode", unit.bitcode(), out);
    InputProblem problem = unit.problem();
    if (problem != null) {
      out.writeStringField("cause", problem.cause());
      out.writeStringField("remedy", problem.remedy());
    }
    out.writeEndObject();
  }

  private void writeLink(Link link, JsonGenerator out) throws IOException {
    out.writeStartObject();
    out.writeStringField("output", name(link.output()));
    out.writeStringField("kind", spelling(link.product()));
    writeIfAny("digest", link.digest(), out);
    if (link.vanished()) {
      out.writeBooleanField("vanished", true);
    }
    out.writeArrayFieldStart("inputs");
    for (Input input : link.inputs()) {
      out.writeStartObject();
      out.writeStringField("file", name(input.file()));
      out.writeStringField("use", spelling(input.use()));
      out.writeFieldName("units");
      out.writeArray(input.units().toArray(String[]::new), 0, input.units().size());
      out.writeEndObject();
    }
    out.writeEndArray();
    out.writeEndObject();
  }

  private static void writeIfAny(String key, String value, JsonGenerator out) throws IOException {
    if (!value.isEmpty()) {
      out.writeStringField(key, value);
    }
  }

  private static void replace(Path file, byte[] content) throws IOException {
    Files.createDirectories(file.getParent());
    // One capture at a time writes to a folder, so the thread makes the name unique.
    Path partial = file.resolveSibling(Thread.currentThread().getName() + ".part");
    try {
      Files.write(partial, content);
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}
