package dev.unknot.model;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.ir.Location;
import dev.unknot.ir.Symbol;
import dev.unknot.model.toml.TableException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class ModelsTest {
  private final Models builtIn = Models.builtIn();

  private static Symbol declared(String name, String sourceName) {
    Set<Symbol.Trait> traits = Set.of(Symbol.Trait.FUNCTION);
    return new Symbol(
        name,
        sourceName,
        Symbol.Linkage.DECLARED,
        traits,
        null,
        0,
        0,
        Location.UNKNOWN,
        null,
        List.of());
  }

  private static Symbol declared(String name) {
    return declared(name, name);
  }

  private static List<Primitive> builtInRows() {
    return BuiltInTables.load().stream().flatMap(table -> table.primitives().stream()).toList();
  }

  @Test
  void theBuildsSnapshotSaysWhatTheTablesSay() throws IOException {
    assertThat(BuiltInTables.class.getResource(BuiltInTables.SNAPSHOT)).isNotNull();
    assertThat(BuiltInTables.load()).isEqualTo(BuiltInTables.parse());
  }

  @Test
  void noFunctionIsInTwoTables() {
    assertThat(builtInRows()).extracting(Primitive::function).doesNotHaveDuplicates();
  }

  @Test
  void exactlyTheTryAndTimedFormsDoNotBlock() {
    Set<Role> waiting = Set.of(Role.LOCK, Role.WAIT, Role.SEMAPHORE_WAIT, Role.JOIN);
    assertThat(builtInRows())
        .filteredOn(row -> waiting.contains(row.role()))
        .isNotEmpty()
        .allMatch(
            row ->
                row.blocking() != row.function().matches(".*(try|timed(?!_mutex)|clock|until).*"));
  }

  @Test
  void exactlyTheReadLocksAreShared() {
    assertThat(builtInRows())
        .filteredOn(row -> row.role() == Role.LOCK)
        .isNotEmpty()
        .allMatch(
            row ->
                (row.mode() == Mode.SHARED)
                    == row.function().matches(".*(rdlock|reader|lock_shared).*"));
  }

  @Test
  void glibcPrefersWritersOnlyWhenReadsAreNotRecursive() {
    Map<Long, LockKind> kinds = Map.of(2L, LockKind.WRITER_PREFERRING);
    assertThat(builtIn.of(declared("pthread_rwlockattr_setkind_np")).kinds()).isEqualTo(kinds);
    assertThat(builtIn.staticKinds()).contains(new StaticKind("pthread_rwlock_t", 48, kinds));
  }

  @Test
  void theUsersRowsReplaceBuiltInOnes() throws TableException {
    Models models =
        builtIn.with(
            Table.parse(
                """
                version = 1
                function = [{ name = "sem_post", role = "unlock" }]
                type = [{ name = "pthread_mutex_t", offset = 12, kinds = { 1 = "recursive" } }]
                """));
    assertThat(models.of(declared("sem_post")).role()).isEqualTo(Role.UNLOCK);
    assertThat(builtIn.of(declared("sem_post")).role()).isEqualTo(Role.SEMAPHORE_POST);
    assertThat(models.staticKinds())
        .filteredOn(kind -> kind.type().equals("pthread_mutex_t"))
        .extracting(StaticKind::offset)
        .containsExactly(12L);
  }

  @Test
  void aQualifiedNameMatchesButAnOverloadOfACFunctionDoesNot() throws TableException {
    Models models =
        builtIn.with(
            Table.parse("version = 1\nfunction = [{ name = 'Spin::take', role = 'lock' }]"));
    assertThat(models.of(declared("_ZN4Spin4takeEv", "Spin::take")).role()).isEqualTo(Role.LOCK);
    assertThat(models.of(declared("_Z4freeP4Pool", "free"))).isNull();
  }
}
