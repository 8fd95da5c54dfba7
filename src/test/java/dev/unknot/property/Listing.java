package dev.unknot.property;

import static java.util.stream.Collectors.joining;

import dev.unknot.property.Statement.Allocate;
import dev.unknot.property.Statement.Await;
import dev.unknot.property.Statement.Call;
import dev.unknot.property.Statement.Give;
import dev.unknot.property.Statement.If;
import dev.unknot.property.Statement.IfFree;
import dev.unknot.property.Statement.IfSet;
import dev.unknot.property.Statement.Join;
import dev.unknot.property.Statement.Lock;
import dev.unknot.property.Statement.Repeat;
import dev.unknot.property.Statement.Retry;
import dev.unknot.property.Statement.Spawn;
import dev.unknot.property.Statement.Unlock;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A program printed as C, with the line of each statement. */
final class Listing {
  private static final String PRELUDE =
      """
      #include <pthread.h>
      #include <semaphore.h>
      #include <stdlib.h>

      #define MUTEX PTHREAD_MUTEX_INITIALIZER
      #define RWLOCK PTHREAD_RWLOCK_INITIALIZER
      #define COND PTHREAD_COND_INITIALIZER
      struct node { pthread_mutex_t a, b; pthread_rwlock_t rw; struct node *peer; };
      static struct node n0 = {MUTEX, MUTEX, RWLOCK}, n1 = {MUTEX, MUTEX, RWLOCK};
      static pthread_mutex_t m0 = MUTEX, m1 = MUTEX, m2 = MUTEX, m3 = MUTEX, gate = MUTEX;
      static pthread_rwlock_t rw0 = RWLOCK, rw1 = RWLOCK, rwgate = RWLOCK;
      static int in0, in1;
      #define NEW_NODE(n) struct node *n = malloc(sizeof *n); if (!n) abort(); \\
          pthread_mutex_init(&n->a, NULL); pthread_mutex_init(&n->b, NULL); \\
          pthread_rwlock_init(&n->rw, NULL)
      static struct node *new_node(void) { NEW_NODE(n); return n; }
      """;

  private final List<String> lines = new ArrayList<>(PRELUDE.lines().toList());
  private final IdentityHashMap<Statement, Integer> lineNumbers = new IdentityHashMap<>();
  private final Set<String> printed = new HashSet<>();
  private int depth;

  Listing(Routine main) {
    List<String> opening = new ArrayList<>();
    for (int i = 0; i < Value.Input.COUNT; i++) {
      opening.add("in%d = getenv(\"IN%d\") != NULL;".formatted(i, i));
    }
    for (Signal signal : signals(main).distinct().toList()) {
      if (signal instanceof Signal.Condition condition) {
        line("static pthread_cond_t " + condition.name() + " = COND;");
        line("static pthread_mutex_t " + condition.mutex().name() + " = MUTEX;");
        line("static int " + condition.flag() + ";");
      } else {
        line("static sem_t " + signal.name() + ";");
        opening.add("sem_init(&" + signal.name() + ", 0, 0);");
      }
    }
    // Returning from main would end the threads that it has not joined.
    function("int main(void)", opening, main.body(), List.of("pthread_exit(NULL);"));
  }

  String text() {
    return String.join("\n", lines) + "\n";
  }

  String numbered() {
    return IntStream.range(0, lines.size())
        .mapToObj(i -> "%3d  %s\n".formatted(i + 1, lines.get(i)))
        .collect(joining());
  }

  int lineOf(Statement statement) {
    return lineNumbers.get(statement);
  }

  private void function(
      String signature, List<String> opening, List<Statement> body, List<String> closing) {
    List<Statement> statements = within(body).toList();
    statements.forEach(this::defineCallee);
    line("");
    line(signature + " {");
    depth++;
    for (Statement statement : statements) {
      if (statement instanceof Spawn spawn) {
        line("pthread_t " + handle(spawn, Integer.toString(spawn.count())) + ";");
      }
    }
    opening.forEach(this::line);
    body.forEach(this::print);
    closing.forEach(this::line);
    depth--;
    line("}");
  }

  private void defineCallee(Statement statement) {
    if (statement instanceof Call call && printed.add(call.callee().name())) {
      Routine callee = call.callee();
      String parameters =
          callee.parameters().stream().map(p -> p.type() + p.name()).collect(joining(", "));
      String signature =
          "static void %s(%s)".formatted(callee.name(), parameters.isEmpty() ? "void" : parameters);
      function(signature, List.of(), callee.body(), List.of());
    } else if (statement instanceof Spawn spawn && printed.add(spawn.entry().name())) {
      Routine entry = spawn.entry();
      function(
          "static void *" + entry.name() + "(void *arg)",
          entry.parameters().stream().map(p -> p.type() + p.name() + " = arg;").toList(),
          entry.body(),
          List.of("return NULL;"));
    }
  }

  /** The signals that a routine uses, with its callees and its threads. */
  private static Stream<Signal> signals(Routine routine) {
    return within(routine.body()).flatMap(Listing::signals);
  }

  private static Stream<Signal> signals(Statement statement) {
    if (statement instanceof Await await) {
      return Stream.of(await.signal());
    } else if (statement instanceof Give give) {
      return Stream.of(give.signal());
    } else if (statement instanceof IfSet branch) {
      return Stream.of(branch.condition());
    } else if (statement instanceof Call call) {
      return signals(call.callee());
    }
    return statement instanceof Spawn spawn ? signals(spawn.entry()) : Stream.empty();
  }

  /** The statements of a block and of the blocks nested in it. */
  private static Stream<Statement> within(List<Statement> block) {
    return block.stream().flatMap(outer -> Stream.concat(Stream.of(outer), nestedIn(outer)));
  }

  private static Stream<Statement> nestedIn(Statement statement) {
    if (statement instanceof If branch) {
      return Stream.concat(within(branch.then()), within(branch.otherwise()));
    } else if (statement instanceof IfSet branch) {
      return Stream.concat(within(branch.then()), within(branch.otherwise()));
    } else if (statement instanceof Repeat loop) {
      return within(loop.body());
    } else if (statement instanceof IfFree attempt) {
      return within(attempt.body());
    }
    return statement instanceof Retry retry ? within(retry.backOff()) : Stream.empty();
  }

  private void print(Statement statement) {
    lineNumbers.put(statement, lines.size() + 1);
    if (statement instanceof Lock lock) {
      line(acquire("", lock.lock(), lock.access()) + ";");
    } else if (statement instanceof Unlock unlock) {
      String family = unlock.access() == Access.MUTEX ? "mutex" : "rwlock";
      line("pthread_%s_unlock(%s);".formatted(family, spell(unlock.lock())));
    } else if (statement instanceof IfFree attempt) {
      block("if (" + acquire("try", attempt.lock(), attempt.access()) + " == 0)", attempt.body());
    } else if (statement instanceof Retry retry) {
      block("while (" + acquire("try", retry.lock(), retry.access()) + " != 0)", retry.backOff());
    } else if (statement instanceof If branch) {
      branch(spell(branch.flag()), branch.then(), branch.otherwise());
    } else if (statement instanceof IfSet branch) {
      branch(branch.condition().flag(), branch.then(), branch.otherwise());
    } else if (statement instanceof Await await) {
      line(await(await.signal()));
    } else if (statement instanceof Give give) {
      line(give(give.signal()));
    } else if (statement instanceof Allocate nodes) {
      String make = nodes.oneSite() ? "struct node *@ = new_node();" : "NEW_NODE(@);";
      line(make.replace("@", nodes.first().name()));
      line(make.replace("@", nodes.second().name()));
      line(
          "%1$s->peer = %2$s; %2$s->peer = %1$s;"
              .formatted(nodes.first().name(), nodes.second().name()));
    } else if (statement instanceof Repeat loop) {
      block(countTo("i" + depth, loop.times()), loop.body());
    } else if (statement instanceof Call call) {
      String arguments = call.arguments().stream().map(Listing::spell).collect(joining(", "));
      line(call.callee().name() + "(" + arguments + ");");
    } else if (statement instanceof Spawn spawn) {
      line(
          "%spthread_create(&%s, NULL, %s, %s);"
              .formatted(
                  forEachThread(spawn, spawn.count()),
                  handle(spawn, "k"),
                  spawn.entry().name(),
                  spell(spawn.node())));
    } else {
      Join join = (Join) statement;
      line(
          "%spthread_join(%s, NULL);"
              .formatted(forEachThread(join.spawn(), join.count()), handle(join.spawn(), "k")));
    }
  }

  private static String await(Signal signal) {
    return signal instanceof Signal.Condition condition
        ? "while (!%s) pthread_cond_wait(&%s, %s);"
            .formatted(condition.flag(), condition.name(), spell(condition.mutex()))
        : "sem_wait(&" + signal.name() + ");";
  }

  private static String give(Signal signal) {
    return signal instanceof Signal.Condition condition
        ? "%s = 1; pthread_cond_broadcast(&%s);".formatted(condition.flag(), condition.name())
        : "sem_post(&" + signal.name() + ");";
  }

  private static String forEachThread(Spawn spawn, int count) {
    return spawn.count() == 1 ? "" : countTo("k", count) + " ";
  }

  private static String handle(Spawn spawn, String index) {
    return spawn.count() == 1 ? spawn.handle() : spawn.handle() + "[" + index + "]";
  }

  private static String countTo(String counter, int limit) {
    return "for (int %1$s = 0; %1$s < %2$d; %1$s++)".formatted(counter, limit);
  }

  private static String acquire(String prefix, Value lock, Access access) {
    String function =
        switch (access) {
          case MUTEX -> "pthread_mutex_" + prefix + "lock";
          case READ -> "pthread_rwlock_" + prefix + "rdlock";
          case WRITE -> "pthread_rwlock_" + prefix + "wrlock";
        };
    return function + "(" + spell(lock) + ")";
  }

  private static String spell(Value value) {
    if (value instanceof Value.Constant constant) {
      return constant.value() ? "1" : "0";
    } else if (value instanceof Value.Input input) {
      return "in" + input.index();
    } else if (value instanceof Value.Not not) {
      return "!" + spell(not.flag());
    } else if (value instanceof Value.Parameter parameter) {
      return parameter.name();
    } else if (value instanceof Value.Peer peer) {
      return spell(peer.node()) + "->peer";
    } else if (value instanceof Value.Field field) {
      return field.node() instanceof Value.Global node
          ? spell(node) + "." + field.name()
          : "&" + spell(field.node()) + "->" + field.name();
    }
    return "&" + ((Value.Global) value).name();
  }

  private void branch(String condition, List<Statement> then, List<Statement> otherwise) {
    block("if (" + condition + ")", then);
    if (!otherwise.isEmpty()) {
      block("else", otherwise);
    }
  }

  private void block(String head, List<Statement> body) {
    line(head + " {");
    depth++;
    body.forEach(this::print);
    depth--;
    line("}");
  }

  private void line(String text) {
    lines.add("    ".repeat(depth) + text);
  }
}
