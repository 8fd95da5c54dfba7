package dev.unknot.report.view;

import dev.unknot.concurrency.access.SharedData;
import dev.unknot.concurrency.context.ThreadContext;
import dev.unknot.concurrency.context.ThreadContexts;
import dev.unknot.evidence.witness.Frame;
import dev.unknot.evidence.witness.Narrator;
import dev.unknot.ir.Site;
import dev.unknot.model.Role;
import dev.unknot.pointer.callgraph.Call;
import dev.unknot.symbolic.term.Terms;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Which threads open, send to and receive from each message queue. */
public record QueueView(List<Entry> queues) implements Topic {
  /** One queue. */
  public record Entry(
      String name, List<Party> creators, List<Party> senders, List<Party> receivers) {}

  static boolean concerns(Call call) {
    return call.is(Role.QUEUE_OPEN) || call.is(Role.QUEUE_SEND) || call.is(Role.QUEUE_RECEIVE);
  }

  /** Also gives {@code events} a node for each operation on a queue. */
  public static QueueView of(
      Terms terms, Narrator narrator, Supplier<SharedData> shared, Map<Site, Diagram.Node> events) {
    List<Call> calls = terms.memory().calls().calls().stream().filter(QueueView::concerns).toList();
    if (calls.isEmpty()) {
      return new QueueView(List.of());
    }
    ThreadContexts contexts = shared.get().contexts();
    Messages messages = new Messages(terms, narrator, contexts);
    Map<String, Entry> queues = new TreeMap<>();
    for (Call call : calls) {
      Frame at = Narrator.frame(call.site());
      Set<String> names = new TreeSet<>();
      for (ThreadContext context : contexts.of(call.caller())) {
        String thread = narrator.purpose(context.thread()).name();
        for (String name : messages.queues(call, context)) {
          names.add(name);
          Entry queue =
              queues.computeIfAbsent(
                  name,
                  unused ->
                      new Entry(name, new ArrayList<>(), new ArrayList<>(), new ArrayList<>()));
          List<Party> parties =
              call.is(Role.QUEUE_OPEN)
                  ? queue.creators
                  : call.is(Role.QUEUE_SEND) ? queue.senders : queue.receivers;
          add(
              parties,
              new Party(
                  thread, at, call.is(Role.QUEUE_SEND) ? messages.sent(call, context) : List.of()));
        }
      }
      String verb =
          call.is(Role.QUEUE_OPEN)
              ? "open "
              : call.is(Role.QUEUE_SEND) ? "send to " : "receive from ";
      events.put(
          call.site(),
          new Diagram.Node(verb + String.join(" or ", names), Diagram.Kind.SIGNAL, at));
    }
    return new QueueView(List.copyOf(queues.values()));
  }

  private static void add(List<Party> parties, Party party) {
    for (int i = 0; i < parties.size(); i++) {
      Party known = parties.get(i);
      if (known.thread().equals(party.thread()) && known.at().equals(party.at())) {
        parties.set(
            i,
            new Party(
                known.thread(),
                known.at(),
                Stream.concat(known.values().stream(), party.values().stream())
                    .distinct()
                    .toList()));
        return;
      }
    }
    parties.add(party);
  }

  @Override
  public List<String> text(Function<Frame, String> place) {
    List<String> lines = new ArrayList<>();
    for (Entry queue : queues) {
      lines.add(queue.name);
      queue.creators.forEach(
          party -> Topic.addRow(lines, "opened by", Party.list(List.of(party), place)));
      queue.senders.forEach(
          party -> Topic.addRow(lines, "sent to by", Party.list(List.of(party), place)));
      queue.receivers.forEach(
          party -> Topic.addRow(lines, "received by", Party.list(List.of(party), place)));
    }
    return lines.isEmpty() ? List.of("No message queues.") : lines;
  }

  @Override
  public Diagram diagram() {
    Diagram.Builder diagram = new Diagram.Builder();
    queues.forEach(queue -> Party.connect(diagram, queue.senders, queue.name, queue.receivers));
    return diagram.build();
  }
}
