package dev.unknot.frontend.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A command that a build ran with success, and the variables by which it found headers. */
record Step(
    Path directory,
    String headers,
    String cHeaders,
    String cxxHeaders,
    String sdk,
    List<String> command) {
  private static final int COMMAND_FIELD = 5;

  /** Reads the message of intercept.c. */
  static Step decode(byte[] message) throws IOException {
    List<String> fields = List.of(new String(message, UTF_8).split("\0", -1));
    if (fields.size() < COMMAND_FIELD + 2) {
      throw new IOException("a tool was stopped while it reported");
    }
    return new Step(
        Path.of(fields.get(0)),
        fields.get(1),
        fields.get(2),
        fields.get(3),
        fields.get(4),
        fields.subList(COMMAND_FIELD, fields.size() - 1));
  }

  /** The flags that have the effect of the variables. */
  List<String> headerFlags(String language) {
    List<String> flags = new ArrayList<>();
    addFolders("-I", headers, flags);
    addFolders("-isystem", language.contains("++") ? cxxHeaders : cHeaders, flags);
    addFolders("-isysroot", sdk, flags);
    return flags;
  }

  private static void addFolders(String option, String folders, List<String> flags) {
    if (!folders.isEmpty()) {
      for (String folder : folders.split(":", -1)) {
        flags.addAll(List.of(option, folder.isEmpty() ? "." : folder));
      }
    }
  }
}
