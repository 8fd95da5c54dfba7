package dev.unknot.report.view;

import dev.unknot.evidence.witness.Frame;
import dev.unknot.rules.atomicity.Contracts;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** The pairs of calls that are to be made under one lock. */
public record ContractView(List<Contracts.Contract> contracts) implements Topic {
  @Override
  public List<String> text(Function<Frame, String> place) {
    List<String> lines = new ArrayList<>();
    for (Contracts.Contract contract : contracts) {
      lines.add(
          contract.first()
              + ", then "
              + contract.second()
              + (contract.declared() ? " (declared)" : ""));
      Topic.addRow(lines, "under", String.join(", ", contract.locks()));
      Topic.addRow(
          lines,
          "implied at",
          String.join(", ", contract.impliedAt().stream().map(place).toList()));
    }
    return lines.isEmpty() ? List.of("No contracts.") : lines;
  }

  @Override
  public Diagram diagram() {
    Diagram.Builder diagram = new Diagram.Builder();
    for (Contracts.Contract contract : contracts) {
      diagram.edge(
          diagram.node(contract.first(), Diagram.Kind.CALL, null),
          diagram.node(contract.second(), Diagram.Kind.CALL, null),
          String.join(", ", contract.locks()),
          Diagram.Style.PLAIN);
    }
    return diagram.build();
  }
}
