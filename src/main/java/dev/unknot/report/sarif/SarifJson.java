package dev.unknot.report.sarif;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.report.Printable;
import dev.unknot.report.Sources;
import java.io.IOException;
import java.util.HexFormat;

/** Writes SARIF's small objects, with nesting in the code that mirrors nesting in the file. */
final class SarifJson {
  static final String SOURCE_ROOT = "%SRCROOT%";

  private final JsonGenerator json;
  private final Sources sources;

  /** Writes the inside of an object or array. */
  interface Content {
    void write() throws IOException;
  }

  /** Writes the fields of the object that stands for an item. */
  interface Item<T> {
    void write(T item) throws IOException;
  }

  SarifJson(JsonGenerator json, Sources sources) {
    this.json = json;
    this.sources = sources;
  }

  void object(Content fields) throws IOException {
    json.writeStartObject();
    fields.write();
    json.writeEndObject();
  }

  void object(String name, Content fields) throws IOException {
    json.writeFieldName(name);
    object(fields);
  }

  void array(String name, Content elements) throws IOException {
    json.writeArrayFieldStart(name);
    elements.write();
    json.writeEndArray();
  }

  <T> void objects(String name, Iterable<T> items, Item<T> fields) throws IOException {
    json.writeArrayFieldStart(name);
    for (T item : items) {
      object(() -> fields.write(item));
    }
    json.writeEndArray();
  }

  /** An array of one object. */
  void single(String name, Content fields) throws IOException {
    array(name, () -> object(fields));
  }

  void strings(String name, String... values) throws IOException {
    json.writeFieldName(name);
    json.writeArray(values, 0, values.length);
  }

  void field(String name, String value) throws IOException {
    json.writeStringField(name, value);
  }

  void field(String name, int value) throws IOException {
    json.writeNumberField(name, value);
  }

  void field(String name, boolean value) throws IOException {
    json.writeBooleanField(name, value);
  }

  void message(String text) throws IOException {
    object("message", () -> field("text", literal(text)));
  }

  /** The fields of a location object, as far as they are known. */
  void location(Frame frame) throws IOException {
    if (!frame.file().isEmpty()) {
      object("physicalLocation", () -> physicalLocation(frame));
    }
    if (!frame.function().isEmpty()) {
      single(
          "logicalLocations",
          () -> {
            field("fullyQualifiedName", Printable.of(frame.function()));
            field("kind", "function");
          });
    }
  }

  private void physicalLocation(Frame frame) throws IOException {
    String path = sources.belowRootOrAbsolute(frame.file());
    object(
        "artifactLocation",
        () -> {
          field("uri", uri(path));
          if (!path.startsWith("/")) {
            field("uriBaseId", SOURCE_ROOT);
          }
        });
    if (frame.line() > 0) {
      object(
          "region",
          () -> {
            field("startLine", frame.line());
            if (frame.column() > 0) {
              field("startColumn", column(frame));
            }
          });
    }
  }

  /** Compilers count a column in bytes, and SARIF in UTF-16 code units. */
  private int column(Frame frame) {
    byte[] line = sources.line(frame).orElse("").getBytes(UTF_8);
    int before = frame.column() - 1;
    return before > line.length ? frame.column() : new String(line, 0, before, UTF_8).length() + 1;
  }

  static String uri(String path) {
    StringBuilder uri = new StringBuilder(path.startsWith("/") ? "file://" : "");
    for (byte b : path.getBytes(UTF_8)) {
      if (b > 0 && (Character.isLetterOrDigit(b) || "/-._~".indexOf(b) >= 0)) {
        uri.append((char) b);
      } else {
        uri.append('%').append(HexFormat.of().withUpperCase().toHexDigits(b));
      }
    }
    return uri.toString();
  }

  /** Text for a message, in which nothing reads as a placeholder or a link. */
  static String literal(String text) {
    return text.contains("](") ? withoutBrackets(text) : withoutBraces(Printable.of(text));
  }

  /** A link to the related location with this id. */
  static String link(String text, int id) {
    return "[" + withoutBrackets(text) + "](" + id + ")";
  }

  private static String withoutBrackets(String text) {
    return withoutBraces(Printable.of(text))
        .replace("\\", "\\\\")
        .replace("[", "\\[")
        .replace("]", "\\]");
  }

  private static String withoutBraces(String text) {
    return text.replace("{", "{{").replace("}", "}}");
  }
}
