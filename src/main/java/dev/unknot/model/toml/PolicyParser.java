package dev.unknot.model.toml;

import dev.unknot.model.Glob;
import dev.unknot.model.Policy;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** From the top of a TOML file to a {@link Policy}. */
public final class PolicyParser {
  private PolicyParser() {}

  public static Policy parse(Fields file) throws TableException {
    Fields options = file.table("options");
    List<Policy.Setting> settings = new ArrayList<>();
    for (String key : options.keys()) {
      settings.add(new Policy.Setting(key, options.texts(key), options.lineOf(key)));
    }
    List<Policy.Filter> filters = new ArrayList<>();
    for (Fields row : file.rows("ignore")) {
      filters.add(filter(row));
    }
    Set<Policy.Order> orders = new LinkedHashSet<>();
    for (Fields row : file.rows("order")) {
      addOrder(row, orders);
    }
    List<Policy.Contract> contracts = new ArrayList<>();
    for (Fields row : file.rows("contract")) {
      contracts.add(contract(row));
    }
    Map<String, String> blocking = new TreeMap<>();
    for (Fields row : file.rows("blocking")) {
      row.allowOnly(List.of("name", "on"));
      row.require("name", "say which functions block, as in name = [\"db_query\"]");
      String on = row.has("on") ? String.join(" ", row.names("on")) : "I/O";
      row.names("name").forEach(name -> blocking.put(name, on));
    }
    return new Policy(settings, filters, List.copyOf(orders), contracts, blocking);
  }

  private static Policy.Filter filter(Fields row) throws TableException {
    row.allowOnly(List.of("paths", "functions", "rules", "reason"));
    if (!row.has("functions")) {
      row.require(
          "paths", "say what to ignore, as in paths = [\"vendor\"] or functions = [\"test_*\"]");
    }
    return new Policy.Filter(
        optional(row, "paths").stream()
            .map(path -> new Glob(path.replaceAll("^\\./|/$", "")))
            .toList(),
        optional(row, "functions").stream().map(Glob::new).toList(),
        optional(row, "rules"),
        String.join(" ", row.texts("reason")),
        row.lineOf(row.has("paths") ? "paths" : "functions"));
  }

  private static List<String> optional(Fields row, String key) throws TableException {
    return row.has(key) ? row.names(key) : List.of();
  }

  /** Keeps the orders closed under transitivity, so that a contradiction shows at its own row. */
  private static void addOrder(Fields row, Set<Policy.Order> orders) throws TableException {
    row.allowOnly(List.of("locks"));
    row.require(
        "locks", "list them outermost first, as in locks = [\"table_lock\", \"row::lock\"]");
    List<String> locks = row.names("locks");
    if (locks.size() < 2) {
      throw row.mistake("locks", "an order needs two locks or more", "list them outermost first");
    }
    for (int i = 1; i < locks.size(); i++) {
      String first = locks.get(i - 1);
      String second = locks.get(i);
      if (first.equals(second)
          || orders.contains(new Policy.Order(/* first= */ second, /* second= */ first))) {
        throw row.mistake(
            "locks",
            "`" + first + "` comes both before and after `" + second + "`",
            "make the rows agree, and name each lock once in a row");
      }
      List<String> before = new ArrayList<>(List.of(first));
      List<String> after = new ArrayList<>(List.of(second));
      for (Policy.Order known : orders) {
        if (known.second().equals(first)) {
          before.add(known.first());
        } else if (known.first().equals(second)) {
          after.add(known.second());
        }
      }
      before.forEach(outer -> after.forEach(inner -> orders.add(new Policy.Order(outer, inner))));
    }
  }

  private static Policy.Contract contract(Fields row) throws TableException {
    row.allowOnly(List.of("calls", "reject"));
    String example =
        "name two functions in the order of their calls, as in calls = [\"find\", \"insert\"]";
    row.require("calls", example);
    List<String> calls = row.names("calls");
    if (calls.size() != 2) {
      throw row.mistake("calls", "a contract has two calls, not " + calls.size(), example);
    }
    return new Policy.Contract(calls.get(0), calls.get(1), row.flag("reject", false));
  }
}
