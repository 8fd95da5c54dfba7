package dev.unknot.model.toml;

import dev.unknot.model.Behaviour;
import dev.unknot.model.Primitive;
import dev.unknot.model.StaticKind;
import dev.unknot.model.Table;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.tomlj.Toml;
import org.tomlj.TomlParseError;
import org.tomlj.TomlParseResult;

/** From TOML text to a {@link Table}. */
public final class TableParser {
  private static final long VERSION = 1;

  private TableParser() {}

  /** The top of a file whose syntax, version and keys are right. */
  public static Fields open(String text) throws TableException {
    Fields file = new Fields(syntax(text), 1);
    // A newer file is likely to have newer keys too, and its version is the better complaint.
    long version = file.integer("version", VERSION);
    if (version != VERSION) {
      throw file.mistake(
          "version",
          "this Unknot reads version " + VERSION + " of the format, not " + version,
          version > VERSION ? "upgrade Unknot" : "write version = " + VERSION);
    }
    file.allowOnly(
        List.of(
            "version",
            "function",
            "result",
            "type",
            "options",
            "ignore",
            "order",
            "contract",
            "blocking"));
    file.require("version", "make version = " + VERSION + " the first line");
    return file;
  }

  public static Table parse(String text) throws TableException {
    Fields file = open(text);

    List<Primitive> primitives = new ArrayList<>();
    Set<String> unlessDefined = new TreeSet<>();
    Set<String> seen = new HashSet<>();
    for (Fields row : file.rows("function")) {
      for (Primitive primitive : FunctionRow.read(row)) {
        String name = primitive.function();
        if (!seen.add(name)) {
          throw row.mistake("name", "`" + name + "` is described twice", "keep one of the two");
        }
        if (row.flag(FunctionRow.UNLESS_DEFINED, false)) {
          unlessDefined.add(name);
        }
        primitives.add(primitive);
      }
    }
    List<StaticKind> staticKinds = new ArrayList<>();
    for (Fields row : file.rows("type")) {
      staticKinds.addAll(staticKinds(row));
    }
    List<Behaviour> behaviours = new ArrayList<>();
    for (Fields row : file.rows("result")) {
      behaviours.addAll(behaviours(row));
    }
    return new Table(primitives, unlessDefined, staticKinds, behaviours);
  }

  private static List<Behaviour> behaviours(Fields row) throws TableException {
    row.allowOnly(List.of("name", "values", "recovers", "least", "effects", "compares", "zeroed"));
    row.require("name", "say which function the row is for, as in name = \"my_try_lock\"");
    if (row.has("values") && row.has("least")) {
      throw row.mistake("least", "`values` already lists every result", "remove one of the two");
    }
    List<Behaviour> behaviours = new ArrayList<>();
    for (String name : row.names("name")) {
      behaviours.add(
          new Behaviour(
              name,
              row.integers("values"),
              row.integers("recovers"),
              row.integer("least", Long.MIN_VALUE),
              row.word("effects", Behaviour.Effects.ARGUMENTS),
              row.word("compares", Behaviour.Comparison.NOTHING),
              row.flag("zeroed", false)));
    }
    return behaviours;
  }

  private static TomlParseResult syntax(String text) throws TableException {
    TomlParseResult result = Toml.parse(text);
    if (result.hasErrors()) {
      TomlParseError error = result.errors().get(0);
      throw new TableException(
          error.position().line(),
          "not valid TOML (" + error.getMessage() + ")",
          "write one key = value on a line, with text in straight quotes and each row under its"
              + " own [[function]]");
    }
    return result;
  }

  private static List<StaticKind> staticKinds(Fields row) throws TableException {
    row.allowOnly(List.of("name", "offset", "kinds"));
    row.require("name", "say which struct the row is for, as in name = \"my_mutex\"");
    row.require("offset", "say at which byte the struct keeps its kind, as in offset = 16");
    row.require("kinds", "say what each number there means, as in kinds = { 1 = \"recursive\" }");
    long offset = row.integer("offset", 0);
    if (offset < 0) {
      throw row.mistake("offset", "`offset` is negative", "count bytes from the struct's start");
    }
    List<StaticKind> kinds = new ArrayList<>();
    for (String name : row.names("name")) {
      kinds.add(new StaticKind(name, offset, row.kinds("kinds")));
    }
    return kinds;
  }
}
