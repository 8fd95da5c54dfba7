package dev.unknot.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.unknot.finding.Finding;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** Names a finding across runs. */
final class Fingerprint {
  /** The version rises whenever the same fault would get another value. */
  static final String KEY = "unknotIdentity/v1";

  private Fingerprint() {}

  static String of(Finding finding) {
    return HexFormat.of().formatHex(sha256(finding.rule().id() + "\n" + finding.identity()));
  }

  static byte[] sha256(String text) {
    try {
      return MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException("every JDK has SHA-256", impossible);
    }
  }
}
