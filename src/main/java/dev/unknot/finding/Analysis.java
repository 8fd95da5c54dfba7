package dev.unknot.finding;

import java.util.List;

/**
 * The result of checking a program.
 *
 * @param findings of every confidence, the most certain first
 * @param timedOut whether the time limit cut the analysis short
 */
public record Analysis(
    List<Finding> findings, Coverage coverage, Statistics statistics, boolean timedOut) {}
