package dev.unknot.frontend.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A value from a JSON file, which names its line when it is not what was expected. */
public final class Json {
  /** The compile database of a browser is about 300 MB. */
  private static final int MAX_MEGABYTES = 1024;

  /** Our files nest four deep. */
  private static final int MAX_NESTING = 64;

  private final int line;
  private final String remedy;
  private @Nullable String text;
  private @Nullable List<Json> items;
  private @Nullable Map<String, Json> fields;

  private Json(int line, String remedy) {
    this.line = line;
    this.remedy = remedy;
  }

  /** The remedy goes with every complaint about the file's content. */
  public static Json read(Path file, String remedy) throws BadInputException {
    // Databases that are joined from clang's -MJ fragments end in a comma.
    JsonFactory factory =
        JsonFactory.builder().enable(JsonReadFeature.ALLOW_TRAILING_COMMA).build();
    try (JsonParser parser = factory.createParser(TextFile.read(file, MAX_MEGABYTES))) {
      parser.nextToken();
      Json value = parse(parser, 0, remedy);
      if (parser.nextToken() != null) {
        throw new Json(lineOf(parser), remedy).wrong("more follows the end of the JSON");
      }
      return value;
    } catch (JsonProcessingException e) {
      String place = e.getLocation() == null ? "" : "line " + e.getLocation().getLineNr() + ": ";
      String reason =
          e.getOriginalMessage().replaceFirst("(?s)( \\((start marker|for |not rec).*|\n.*)", "");
      throw new BadInputException("it is not valid JSON: " + place + reason, remedy);
    } catch (IOException e) {
      throw BadInputException.unreadable(e);
    }
  }

  private static int lineOf(JsonParser parser) {
    return parser.currentTokenLocation().getLineNr();
  }

  private static Json parse(JsonParser parser, int depth, String remedy)
      throws IOException, BadInputException {
    Json value = new Json(lineOf(parser), remedy);
    if (depth > MAX_NESTING) {
      throw value.wrong("the JSON nests more than " + MAX_NESTING + " deep");
    }
    JsonToken token = parser.currentToken();
    if (token == JsonToken.START_ARRAY) {
      value.items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        value.items.add(parse(parser, depth + 1, remedy));
      }
    } else if (token == JsonToken.START_OBJECT) {
      value.fields = new HashMap<>();
      for (String key = parser.nextFieldName(); key != null; key = parser.nextFieldName()) {
        if (parser.nextToken() != JsonToken.VALUE_NULL) {
          value.fields.put(key, parse(parser, depth + 1, remedy));
        }
      }
    } else if (token != null && token != JsonToken.VALUE_NULL) {
      value.text = parser.getText();
    }
    return value;
  }

  public BadInputException wrong(String what) {
    return new BadInputException("line " + Math.max(line, 1) + ": " + what, remedy);
  }

  public boolean has(String key) {
    return fields != null && fields.containsKey(key);
  }

  public Json get(String key) throws BadInputException {
    Json field = fields == null ? null : fields.get(key);
    if (field == null) {
      throw wrong("expected an object with \"" + key + "\"");
    }
    return field;
  }

  /** A string, or a number or truth value as it is written. */
  public String text() throws BadInputException {
    if (text == null || text.indexOf('\0') >= 0) {
      throw wrong("expected a string without null characters");
    }
    return text;
  }

  public String textOr(String key, String otherwise) throws BadInputException {
    return has(key) ? get(key).text() : otherwise;
  }

  public List<Json> items() throws BadInputException {
    if (items == null) {
      throw wrong("expected an array");
    }
    return items;
  }

  public List<String> texts() throws BadInputException {
    List<String> texts = new ArrayList<>();
    for (Json item : items()) {
      texts.add(item.text());
    }
    return texts;
  }
}
