package dev.unknot.tools.benchmark;

/** The empty Java program that start-up is compared with. */
public final class Empty {
  private Empty() {}

  public static void main(String[] args) {}
}
