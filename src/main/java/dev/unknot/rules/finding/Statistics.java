package dev.unknot.rules.finding;

import java.time.Duration;
import java.util.Map;

/** Time per stage, and counts such as the graph's size, each in the order to print them. */
public record Statistics(Map<String, Duration> stages, Map<String, Long> counts) {}
