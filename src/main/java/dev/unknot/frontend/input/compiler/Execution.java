package dev.unknot.frontend.input.compiler;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.frontend.input.binary.Slice;
import dev.unknot.frontend.llvm.Subprocess;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A finished run of a tool that reads all its input before it writes. */
@SuppressWarnings("ArrayRecordComponent") // Never compared or shared.
public record Execution(int status, byte[] output, String errors) {
  private static final Duration VERSION_TIME = Duration.ofSeconds(30);

  public static Execution of(ProcessBuilder command, byte[] input, Duration limit)
      throws IOException {
    Subprocess tool = new Subprocess(command);
    Execution run;
    try (tool) {
      run =
          tool.within(
              limit,
              process -> {
                try (OutputStream in = process.getOutputStream()) {
                  in.write(input);
                } catch (IOException endedEarly) {
                  // Its status and its errors say why.
                }
                byte[] output = process.getInputStream().readNBytes(Slice.MAX_BYTES);
                return new Execution(process.waitFor(), output, "");
              });
    }
    String errors = tool.overran() ? "stopped after " + limit.toSeconds() + " s" : tool.errors();
    return new Execution(run.status(), run.output(), errors);
  }

  /** The major version that an LLVM tool gives when asked with this option, or 0. */
  static int majorVersion(Path tool, String option) throws IOException {
    String text = of(new ProcessBuilder(tool.toString(), option), new byte[0], VERSION_TIME).text();
    Matcher major = Pattern.compile("(?:^|version )(\\d{1,3})").matcher(text);
    return major.find() ? Integer.parseInt(major.group(1)) : 0;
  }

  String text() {
    return new String(output, UTF_8);
  }

  public String firstError() {
    return errors
        .lines()
        .filter(line -> line.contains("error: "))
        .findFirst()
        .or(() -> errors.lines().findFirst())
        .map(line -> line.startsWith("./") ? line.substring(2) : line)
        .orElse("the tool ended with status " + status);
  }
}
