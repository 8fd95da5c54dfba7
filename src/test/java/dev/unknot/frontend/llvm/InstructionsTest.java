package dev.unknot.frontend.llvm;

import static org.assertj.core.api.Assertions.assertThat;

import dev.unknot.ir.Body;
import dev.unknot.ir.Symbol;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What each kind of LLVM instruction and global becomes. */
class InstructionsTest {
  @AutoClose private static final Lowering LOWERING = new Lowering();

  private static void assertCode(String ir, String expected) throws Exception {
    assertThat(LOWERING.ir(ir).code("f")).isEqualTo(expected);
  }

  @Test
  void castsVanishUnlessTheWidthChanges() throws Exception {
    assertCode(
        """
        define ptr @f(ptr %p) {
          %a = ptrtoint ptr %p to i64
          %b = call i64 @llvm.expect.i64(i64 %a, i64 1)
          %c = freeze i64 %b
          %d = inttoptr i64 %c to ptr
          %e = call ptr @llvm.launder.invariant.group.p0(ptr %d)
          %g = ptrtoint ptr %e to i32
          %h = inttoptr i32 %g to ptr
          %i = bitcast i32 %g to float
          ret ptr %h
        }
        """,
        """
        b0:
        %1 = trunc %0 i32
        %2 = zext %1 ptr
        %3 = unknown
        %4 = return %2
        """);
  }

  @Test
  void greaterBecomesLessAndMaximumBecomesSelect() throws Exception {
    assertCode(
        """
        define void @f(i8 %a, i8 %b, i128 %wide) {
          %1 = icmp sgt i8 %a, %b
          %2 = icmp uge i8 %a, 255
          %3 = xor i1 %1, true
          %4 = call i8 @llvm.umax.i8(i8 %a, i8 %b)
          %5 = call i8 @llvm.smin.i8(i8 %a, i8 %b)
          %6 = add nsw i8 %a, %b
          %7 = icmp eq i128 %wide, %wide
          ret void
        }
        """,
        """
        b0:
        %5 = slt %1 %0 i1
        %6 = ule -1 %0 i1
        %7 = xor %5 1 i1
        %8 = ult %0 %1 i1
        %9 = select %8 %1 %0 i8
        %10 = slt %0 %1 i1
        %11 = select %10 %0 %1 i8
        %12 = add %0 %1 i8 nsw
        %13 = unknown i1
        %14 = return
        """);
  }

  @Test
  void addressesBecomeOffsetsAndIndicesWithHints() throws Exception {
    assertCode(
        """
        %struct.in.12 = type { i32, i32 }
        %struct.out = type { i64, [4 x %struct.in.12] }
        @g = global %struct.out zeroinitializer
        define ptr @f(ptr %p, i32 %i) {
          %first = getelementptr %struct.out, ptr %p, i64 0, i32 0
          %deep = getelementptr %struct.out, ptr %p, i64 0, i32 1, i32 %i, i32 1
          %next = getelementptr %struct.out, ptr %p, i64 1, i32 1
          %some = getelementptr %struct.out, ptr %p, i32 %i
          %back = getelementptr i8, ptr %p, i64 -8
          %same = getelementptr [4 x i8], ptr %p, i64 0, i64 0
          ret ptr getelementptr (%struct.out, ptr @g, i64 0, i32 1, i64 2)
        }
        """,
        """
        %3 = offset @g #24 ptr in out/40
        b0:
        %4 = offset %0 #0 ptr in out/40
        %5 = offset %0 #8 ptr in out/40
        %6 = index %5 %1 #8 ptr in [in/8]/32
        %7 = offset %6 #4 ptr in in/8
        %8 = offset %0 #40 ptr in out/40
        %9 = offset %8 #8 ptr in out/40
        %10 = index %0 %1 #40 ptr in out/40
        %11 = offset %0 #-8 ptr
        %12 = return %3
        """);
  }

  @Test
  void memoryAccessesKeepTheirSizeAndKind() throws Exception {
    assertCode(
        """
        declare ptr @__memmove_chk(ptr, ptr, i64, i64)
        define ptr @f(ptr %p, ptr %q, i64 %n) {
          %pair = load <2 x ptr>, ptr %p
          store volatile <2 x ptr> %pair, ptr %q
          %one = extractelement <2 x ptr> %pair, i64 %n
          %swap = cmpxchg ptr %p, ptr %one, ptr %q seq_cst seq_cst
          %old = extractvalue { ptr, i1 } %swap, 0
          %done = extractvalue { ptr, i1 } %swap, 1
          %flag = load atomic i32, ptr %old acquire, align 4
          fence seq_cst
          call void @llvm.assume(i1 %done)
          call void @llvm.memset.p0.i64(ptr %p, i8 0, i64 %n, i1 false)
          %to = call ptr @__memmove_chk(ptr %q, ptr %p, i64 %n, i64 %n)
          %any = call i32 asm "nop", "=r"()
          %more = va_arg ptr %p, ptr
          ret ptr %to
        }
        """,
        """
        b0:
        %4 = load %0 #8 ptr
        %5 = offset %0 #8 ptr
        %6 = load %5 #8 ptr
        %7 = aggregate %4 %6 ptr
        %8 = store %1 %4 #8 ptr volatile
        %9 = offset %1 #8 ptr
        %10 = store %9 %6 #8 ptr volatile
        %11 = aggregate %7 %2 ptr
        %12 = atomic %0 %1 #8 ptr atomic
        %13 = aggregate %12 i1
        %14 = load %12 #4 i32 atomic
        %15 = fill %0 0 %2
        %16 = copy %1 %0 %2
        %17 = unknown i32
        %18 = unknown ptr
        %19 = return %1
        """);
  }

  @Test
  void controlEndsAtCallsThatNeverReturn() throws Exception {
    assertCode(
        """
        declare void @die() noreturn
        declare i32 @personality(...)
        define i32 @f(i32 %n) personality ptr @personality {
        entry:
          switch i32 %n, label %join [ i32 1, label %plain  i32 2, label %throw
                                       i32 3, label %join   i32 4, label %trap ]
        plain:
          call void @die()
          br label %join
        throw:
          invoke void @die() to label %join unwind label %pad
        trap:
          call void @llvm.trap()
          br label %join
        pad:
          %caught = landingpad { ptr, i32 } cleanup
          br label %join
        join:
          %r = phi i32 [ 1, %pad ], [ 2, %plain ], [ 3, %throw ], [ 4, %trap ],
                       [ %n, %entry ], [ %n, %entry ]
          ret i32 %r
        }
        """,
        """
        b0:
        %6 = switch %0 1 2 3 4 b5 b1 b2 b5 b6
        b1:
        %7 = call @die
        %8 = unreachable
        b2:
        %9 = call @die
        %10 = invoke b3 b4
        b3:
        %11 = unreachable
        b4:
        %12 = unknown ptr
        %13 = jump b5
        b5:
        %14 = phi b0:%0 b4:1 i32
        %15 = return %14
        b6:
        %16 = unreachable
        """);
  }

  @Test
  void stackSlotsArePromotedDespiteOptnone() throws Exception {
    assertCode(
        """
        define i32 @f(i32 %n) noinline optnone {
          %slot = alloca i32
          store i32 %n, ptr %slot
          %read = load i32, ptr %slot
          ret i32 %read
        }
        """,
        """
        b0:
        %1 = return %0
        """);
  }

  @Test
  void globalsHaveLinkageTraitsAndFlatData() throws Exception {
    Lowering.Result result =
        LOWERING.ir(
            """
            @table = internal constant { i16, [2 x i32], ptr, ptr }
                { i16 0, [2 x i32] [i32 0, i32 -5], ptr @other, ptr getelementptr (i8, ptr @text, i64 1) }
            @text = private constant [3 x i8] c"hi\\00"
            @local = common hidden thread_local global i32 0
            @llvm.global_ctors = appending global [1 x { i32, ptr, ptr }]
                [{ i32, ptr, ptr } { i32 1, ptr @other, ptr null }]
            @llvm.global_dtors = appending global [1 x { i32, ptr, ptr }]
                [{ i32, ptr, ptr } { i32 1, ptr @last, ptr null }]
            @other = alias void (), ptr @first
            define void @first() { ret void }
            define linkonce_odr void @last() { ret void }
            """);

    assertThat(result.code("table"))
        .isEqualTo("+8 (4 bytes) -5\n+16 (8 bytes) @first + 0\n+24 (8 bytes) @text + 1\n");
    assertThat(result.text("text")).startsWith("@text: [i8]/3 local constant opaque_data\n");
    assertThat(result.text("local")).isEqualTo("@local: i32 weak thread_local hidden\n");
    assertThat(result.text("first")).startsWith("@first: ? strong function constructor\n");
    assertThat(result.text("last")).startsWith("@last: ? weak function inline destructor\n");
    assertThat(result.unit().symbols()).hasSize(5);
    assertThat(result.unit().symbols().get(result.unit().aliases().get("other")).name())
        .isEqualTo("first");
  }

  @Test
  void callsAndFunctionsOfOneTypeShareASignatureAcrossUnits() throws Exception {
    Body caller =
        LOWERING.ir("define void @f(ptr %p) { call i32 %p(ptr %p)\n ret void }").symbol("f").body();
    Lowering.Result callees =
        LOWERING.ir(
            "declare i32 @same(ptr)\ndeclare i32 @wider(i64)\n"
                + "declare i32 @open(ptr, ...)\ndeclare void @silent(ptr)");

    assertThat(callees.unit().symbols())
        .filteredOn(symbol -> symbol.signature() == caller.immediate(caller.start(0)))
        .extracting(Symbol::name)
        .containsExactly("same");
  }

  @Test
  void anonymousStructsAreNamedByTheirLayout() throws Exception {
    String one = "%struct.anon = type { i32, ptr }\n@a = external global %struct.anon\n";
    String two =
        """
        %struct.anon = type { ptr, i32 }
        %struct.anon.0 = type { i32, ptr }
        @b = external global %struct.anon
        @a = external global %struct.anon.0
        """;
    Lowering.Result first = LOWERING.ir(one);
    Lowering.Result second = LOWERING.ir(two);

    assertThat(first.structs()).singleElement().asString().endsWith("i32 field0; +8 ?* field1; }");
    assertThat(first.symbol("a").type())
        .isEqualTo(second.symbol("a").type())
        .isNotEqualTo(second.symbol("b").type());
  }
}
