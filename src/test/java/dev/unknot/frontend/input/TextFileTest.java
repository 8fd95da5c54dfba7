package dev.unknot.frontend.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextFileTest {
  private static final String TEXT = "# größe\nversion = 1\n";

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "ISO-8859-1"})
  void everyEncodingAndLineEndingReadsAlike(String name) throws IOException {
    Charset charset = Charset.forName(name);
    for (String mark : name.startsWith("UTF") ? List.of("", "\uFEFF") : List.of("")) {
      for (String ending : List.of("\n", "\r\n", "\r")) {
        Path file =
            Files.writeString(folder.resolve("f"), mark + TEXT.replace("\n", ending), charset);
        assertThat(TextFile.read(file, 1)).isEqualTo(TEXT);
      }
    }
  }

  @Test
  void aStrayByteLeavesTheRestAsUtf8() throws IOException {
    Path file = Files.writeString(folder.resolve("f"), TEXT);
    Files.write(file, new byte[] {(byte) 0xe9}, StandardOpenOption.APPEND);
    assertThat(TextFile.read(file, 1)).isEqualTo(TEXT + "é");
  }

  @Test
  void refusesAFilePastTheLimit() throws IOException {
    Path file = Files.writeString(folder.resolve("f"), "x".repeat((1 << 20) + 1));
    assertThatIOException().isThrownBy(() -> TextFile.read(file, 1)).withMessageContaining("1 MB");
  }
}
