package dev.unknot.check;

import dev.unknot.finding.Analysis;
import dev.unknot.ir.Program;
import dev.unknot.model.Models;

/** The analysis from a linked program to findings. */
public final class Checker {
  private Checker() {}

  public static Analysis run(Program program, Models models, Request request) {
    throw new UnsupportedOperationException("the analysis is not built yet");
  }
}
