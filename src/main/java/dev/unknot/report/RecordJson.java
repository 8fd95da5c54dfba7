package dev.unknot.report;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.SourceFile;
import dev.unknot.model.Spelling;
import java.io.IOException;
import java.io.StringWriter;
import java.io.Writer;
import java.lang.reflect.RecordComponent;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes records, lists and maps as JSON. Text is made {@link Printable}, and files get their short
 * names.
 */
public final class RecordJson {
  private final Sources sources;
  private final Map<Class<?>, RecordComponent[]> components = new HashMap<>();
  private final Set<Frame> frames = new HashSet<>();
  private final Map<String, String> names = new HashMap<>();

  public RecordJson(Sources sources) {
    this.sources = sources;
  }

  void writeIndented(Object value, Writer out) throws IOException {
    try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
      write(value, json.disable(JsonGenerator.Feature.AUTO_CLOSE_TARGET).useDefaultPrettyPrinter());
    }
    out.write('\n');
  }

  public String compact(Object value) throws IOException {
    StringWriter out = new StringWriter();
    try (JsonGenerator json = new JsonFactory().createGenerator(out)) {
      write(value, json);
    }
    return out.toString();
  }

  /** The frames that have been written so far. */
  public Set<Frame> frames() {
    return frames;
  }

  public String name(String file) {
    return names.computeIfAbsent(file, sources::name);
  }

  private void write(@Nullable Object value, JsonGenerator json) throws IOException {
    if (value instanceof Frame frame) {
      frames.add(frame);
      writeRecord(
          new Frame(frame.function(), name(frame.file()), frame.line(), frame.column()), json);
    } else if (value instanceof SourceFile file) {
      write(name(file.path()), json);
    } else if (value instanceof Record fields) {
      writeRecord(fields, json);
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        json.writeFieldName(Printable.of(String.valueOf(entry.getKey())));
        write(entry.getValue(), json);
      }
      json.writeEndObject();
    } else if (value instanceof Collection<?> items) {
      json.writeStartArray();
      for (Object item : items) {
        write(item, json);
      }
      json.writeEndArray();
    } else if (value instanceof Enum<?> constant) {
      json.writeString(Spelling.of(constant));
    } else {
      json.writeObject(value instanceof String text ? Printable.of(text) : value);
    }
  }

  private void writeRecord(Record fields, JsonGenerator json) throws IOException {
    json.writeStartObject();
    for (RecordComponent field :
        components.computeIfAbsent(fields.getClass(), Class::getRecordComponents)) {
      json.writeFieldName(field.getName());
      try {
        write(field.getAccessor().invoke(fields), json);
      } catch (ReflectiveOperationException hidden) {
        throw new IllegalStateException(hidden);
      }
    }
    json.writeEndObject();
  }
}
