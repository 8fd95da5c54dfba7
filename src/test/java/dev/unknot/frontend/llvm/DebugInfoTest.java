package dev.unknot.frontend.llvm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.ir.type.Type;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The names, types and places that come from the debug info, for each supported clang. */
class DebugInfoTest {
  @AutoClose private static final Lowering LOWERING = new Lowering();

  @ParameterizedTest
  @ValueSource(strings = {"clang-14", "clang-19"})
  void cTypesLoseTypedefsAndKeepTheirLayout(String clang) throws Exception {
    Lowering.Result result =
        LOWERING.source(
            clang + " -x c -g",
            """
            #include <pthread.h>
            typedef pthread_mutex_t guard;
            typedef struct { char tag; unsigned low : 3, high : 9; const guard *lock; } item;
            struct bag { volatile long grid[2][3]; item items[4]; union { int n; void *p; }; };
            struct same { int n; };
            typedef struct { struct same inner; } same;
            same nested;
            int f(struct bag *bag, int i) {
              static guard mine;
              pthread_mutex_lock(&mine);
              return bag->items[i].tag;
            }
            """);

    assertThat(result.structs())
        .contains(
            "struct same/4 { +0 int n; }",
            "struct item/16 { +0 char tag; +1 unsigned int low; +1 unsigned int high;"
                + " +8 pthread_mutex_t/40* lock; }")
        .anyMatch(
            text ->
                text.startsWith(
                    "struct bag/120 { +0 [[long]/24]/48 grid; +48 [item/16]/64 items;"
                        + " +112 bag::(anonymous at <stdin>:4 #"));
    assertThat(result.symbol("mine").type()).isEqualTo(new Type.Named("pthread_mutex_t", 40));
    assertThat(result.text("f"))
        .contains(
            "call @pthread_mutex_lock @f.mine i32 nounwind  ; <stdin>:10:3 f",
            "offset %0 #48 ptr in bag/120",
            "#16 ptr in [item/16]/64",
            "#0 ptr in item/16",
            "variable bag: bag/120* is %0");
  }

  @ParameterizedTest
  @ValueSource(strings = {"clang-14", "clang-19", "clang-19 -stdlib=libc++"})
  void cxxHasQualifiedNamesBasesAndLibraryCode(String clang) throws Exception {
    Lowering.Result result =
        LOWERING.source(
            clang + " -x c++ -g -fstandalone-debug",
            """
            #include <mutex>
            namespace bank {
            struct Base { Base(); long id; char kind; };
            struct Empty {};
            class Account : Base, Empty {
             public:
              Account();
              void close(Account &other);
              static int count;
              char state;
              pthread_mutex_t raw;
            };
            int Account::count;
            std::mutex all;
            Account::Account() {}
            void Account::close(Account &other) { std::lock_guard<std::mutex> held(all); kind = 1; }
            }
            """);

    assertThat(result.structs())
        .contains(
            "struct bank::Account/56 { +0 bank::Base/16; +9 char state;"
                + " +16 pthread_mutex_t/40 raw; }");
    assertThat(result.symbol("bank::Account::count").name()).isEqualTo("_ZN4bank7Account5countE");
    assertThat(result.unit().aliases()).containsOnlyKeys("_ZN4bank7AccountC1Ev");
    assertThat(result.text("bank::Account::close"))
        .contains("#8 ptr in bank::Base/16", "variable other: bank::Account/56* is %1")
        .containsPattern(
            "call @\\w*mutex_?4?lock\\w* .*\\(library\\) < \\S*:16:\\d+ bank::Account::close\n")
        .doesNotContain("bank::Account::close (library)");
  }

  @Test
  void variablesTellInstancesOfATemplateApart() throws Exception {
    Lowering.Result result =
        LOWERING.source(
            "clang-19 -x c++ -g",
            """
            template <class T> struct Box { T *item; long size; };
            long f(Box<short> *a, Box<char> *b) { return a->size + b->size; }
            """);

    assertThat(result.code("f"))
        .contains("offset %0 #8 ptr in Box<short>/16", "offset %1 #8 ptr in Box<char>/16");
  }

  @Test
  void aTypedefNamesItsStructEvenWhenAPointerLeadsThereFirst() throws Exception {
    Lowering.Result result =
        LOWERING.source(
            "clang-19 -x c -g",
            """
            typedef struct { int n; } *handle, object;
            handle first;
            void use(void *);
            void f(void) { object late; use(&late); }
            """);

    assertThat(result.symbol("first").type())
        .isEqualTo(new Type.Pointer(new Type.Named("object", 4)));
    assertThat(result.code("f")).contains("variable late: object/4 at %");
  }

  @Test
  void inlinedCodeKeepsItsCallers() throws Exception {
    Lowering.Result result =
        LOWERING.source(
            "clang-19 -x c++ -g -O2",
            """
            void leaf(int *);
            namespace std { inline void wrap(int *inner) { leaf(inner); } }
            void f(int *outer) { std::wrap(outer); }
            """);

    assertThat(result.text("f"))
        .contains(
            "<stdin>:2:48 std::wrap (library) < <stdin>:3:22 f\n",
            "variable outer: int* is %0\n",
            "variable inner: int* is %0 library\n");
  }

  @Test
  void withoutDebugInfoStructsComeFromLlvmsTypes() throws Exception {
    Lowering.Result result =
        LOWERING.source(
            "clang-19 -x c",
            """
            #include <pthread.h>
            struct queue { int size; pthread_mutex_t lock; };
            void f(struct queue *q) { pthread_mutex_lock(&q->lock); }
            """);

    assertThat(result.unit().hasDebugInfo()).isFalse();
    assertThat(result.structs())
        .contains("struct queue/48 { +0 i32 field0; +8 pthread_mutex_t/40 field1; }");
    assertThat(result.code("f")).contains("offset %0 #8 ptr in queue/48");
  }
}
