package dev.unknot.tools.accuracy;

import dev.unknot.cli.console.UserError;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** A program of the corpus, with its rows of the ledger by fingerprint. */
record Program(
    String name, String version, boolean tuned, List<String> options, Map<String, Label> labels) {

  /** A reader's verdict on a finding. A program's findings with equal causes share one fault. */
  record Label(String rule, String place, boolean right, String cause) {}

  static List<Program> read(Path data) throws UserError {
    Map<String, Program> programs = new LinkedHashMap<>();
    for (Row row : Row.read(data.resolve("programs.tsv"), "program version tuned options")) {
      Program program =
          new Program(
              row.name("program"),
              row.text("version"),
              row.flag("tuned"),
              row.words("options"),
              new LinkedHashMap<>());
      row.require(
          programs.put(program.name, program) == null,
          "the program is listed twice; remove one row");
    }
    String header = "program version fingerprint rule place label cause reason";
    for (Row row : Row.read(data.resolve("ledger.tsv"), header)) {
      Program program = programs.get(row.name("program"));
      if (program == null) {
        throw new UserError(row.place(), "the program is unknown; add it to programs.tsv");
      }
      program.addLabel(row);
    }
    return List.copyOf(programs.values());
  }

  private void addLabel(Row row) throws UserError {
    row.require(
        row.text("version").equals(version),
        "programs.tsv has version " + version + "; label the finding again at that version");
    String fingerprint = row.get("fingerprint", "[0-9a-f]{64}", "all 64 digits from the SARIF");
    String verdict =
        row.get(
            "label",
            "right|wrong-witness|false|undecided",
            "right, wrong-witness, false or undecided");
    Label label =
        new Label(row.name("rule"), row.text("place"), verdict.equals("right"), row.name("cause"));
    row.require(!row.words("reason").isEmpty(), "the label has no reason; give it in a sentence");
    row.require(
        labels.put(fingerprint, label) == null, "the finding is labelled twice; remove one row");
  }
}
