package dev.unknot.frontend.llvm.rewrite;

import static org.bytedeco.llvm.global.LLVM.LLVMConstIntGetZExtValue;
import static org.bytedeco.llvm.global.LLVM.LLVMGetBasicBlockTerminator;
import static org.bytedeco.llvm.global.LLVM.LLVMGetDataLayoutStr;
import static org.bytedeco.llvm.global.LLVM.LLVMGetEntryBasicBlock;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstInstruction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNamedFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNumSuccessors;
import static org.bytedeco.llvm.global.LLVM.LLVMGetOperand;
import static org.bytedeco.llvm.global.LLVM.LLVMGetSuccessor;
import static org.bytedeco.llvm.global.LLVM.LLVMGetTarget;
import static org.bytedeco.llvm.global.LLVM.LLVMInternalLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMIsAPHINode;
import static org.bytedeco.llvm.global.LLVM.LLVMIsASwitchInst;
import static org.bytedeco.llvm.global.LLVM.LLVMIsDeclaration;
import static org.bytedeco.llvm.global.LLVM.LLVMLinkModules2;
import static org.bytedeco.llvm.global.LLVM.LLVMReplaceAllUsesWith;
import static org.bytedeco.llvm.global.LLVM.LLVMSetDataLayout;
import static org.bytedeco.llvm.global.LLVM.LLVMSetLinkage;
import static org.bytedeco.llvm.global.LLVM.LLVMSetSuccessor;
import static org.bytedeco.llvm.global.LLVM.LLVMSetTarget;

import dev.unknot.frontend.llvm.BadModuleException;
import dev.unknot.frontend.llvm.Strings;
import dev.unknot.frontend.llvm.debug.Scopes;
import dev.unknot.frontend.llvm.lowering.Attribute;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;

/**
 * Dissolves the C++ standard library into the code that uses it. Its compiled parts get small
 * bodies, and its guards, threads and accessors are inlined, so that a guard becomes a lock call
 * and a flag, at the user's own line. The user's functions are never inlined.
 */
public final class CxxLibrary {
  private static final String MODELS = "cxx-library.ll";
  public static final String MODEL_PREFIX = "model.";
  private static final String STD = "_ZZ*N?[KRO]*St(3__1)?";

  /**
   * Classes and functions that are inlined whatever their size, since they hide locks and threads.
   */
  private static final Pattern ALWAYS =
      Pattern.compile(
          STD
              + "\\d+(unique_lock|lock_guard|shared_lock|scoped_lock|j?thread|call_once|condition_variable|_?_?(shared_)?(timed_)?mutex|recursive_"
              + "|async|future|__future_base|__basic_future|__make_(async|deferred)_assoc_state|__assoc_state|_V2)");

  /**
   * Functions that must stay calls: those that the model tables describe, and the one that copies a
   * closure into a std::function, whose parameter is all that tells the closure's type.
   */
  private static final Pattern NEVER =
      Pattern.compile(
          STD
              + "(4lock[IB]|18counting_semaphoreI|5latch(4wait|10count_down)|21__atomic_wait_addressI\\w*5latch|23__atomic_notify_addressI|14_Function_base13_Base_managerI\\S*9_M_createI|7barrierI\\w*15arrive_and_wait|(15recursive|21recursive_timed)_mutex4lockEv)|_ZNSt3__1\\d+\\w*timed_mutex\\d+try_lock(_shared)?_until");

  /**
   * Exceptions that only exhaustion or misuse causes. Following them would make every lock leak.
   */
  private static final Pattern EXHAUSTION =
      Pattern.compile(
          "_Zn[wa]|_Z\\w*__throw_(bad_alloc|bad_array_new_length|length_error|logic_error|system_error|future_error|bad_function_call|bad_cast|bad_weak_ptr)");

  /** Compiled library functions through which the program's own exceptions pass. */
  private static final Pattern THROWING =
      Pattern.compile("_Z\\w*(__throw_|rethrow_exception|3sto[ilfdu]|2at[EB])");

  /** Branches are kept as they are, so that conditions and lines stay those of the source. */
  public static final String PASSES =
      "cgscc(devirt<4>(inline,function-attrs,function(sroa<preserve-cfg>,early-cse<memssa>,"
          + "simplifycfg<no-speculate-blocks;no-simplify-cond-branch>))),globaldce";

  private CxxLibrary() {}

  public static boolean isUsedBy(LLVMModuleRef module) {
    return functions(module).stream()
        .anyMatch(
            function ->
                Strings.name(function).startsWith("_Z")
                    && Scopes.isLibrarySymbol(Strings.name(function)));
  }

  public static byte[] models() {
    try (InputStream in = Objects.requireNonNull(CxxLibrary.class.getResourceAsStream(MODELS))) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /**
   * Puts the models, which this consumes, in the place of the library's functions, and marks what
   * to inline.
   */
  public static void prepare(LLVMModuleRef module, LLVMModuleRef models) throws BadModuleException {
    FutureHandles.keep(module);
    GuardLocations.move(module);
    MemberPointers.simplify(module);
    LLVMSetTarget(models, LLVMGetTarget(module));
    LLVMSetDataLayout(models, LLVMGetDataLayoutStr(module));
    if (LLVMLinkModules2(module, models) != 0) {
      throw BadModuleException.invalid(
          "it declares a function of the C++ library in a way that the library does not");
    }
    for (LLVMValueRef function : functions(module)) {
      String name = Strings.name(function);
      if (name.startsWith(MODEL_PREFIX)) {
        LLVMValueRef real = LLVMGetNamedFunction(module, name.substring(MODEL_PREFIX.length()));
        if (real != null) {
          LLVMReplaceAllUsesWith(real, function);
        }
        LLVMSetLinkage(function, LLVMInternalLinkage);
        Attribute.ALWAYS_INLINE.addTo(function);
      } else {
        mark(function, name);
      }
    }
  }

  private static void mark(LLVMValueRef function, String name) {
    boolean library = Scopes.isLibrarySymbol(name);
    boolean exhaustion = EXHAUSTION.matcher(name).lookingAt();
    boolean declared = LLVMIsDeclaration(function) != 0;
    if (exhaustion
        || (declared
            && (name.startsWith("pthread_") || (library && !THROWING.matcher(name).lookingAt())))) {
      Attribute.NO_UNWIND.addTo(function);
    }
    if (declared) {
      return;
    }
    if (library && name.contains("10_M_managerERSt9_Any_data")) {
      dropQueries(function);
    }
    if (!library || exhaustion || NEVER.matcher(name).lookingAt()) {
      Attribute.ALWAYS_INLINE.removeFrom(function);
      Attribute.NO_INLINE.addTo(function);
      if (library) {
        Attribute.NO_UNWIND.addTo(function);
      }
    } else {
      Attribute.NO_INLINE.removeFrom(function);
      if (ALWAYS.matcher(name).lookingAt()) {
        Attribute.ALWAYS_INLINE.addTo(function);
      }
    }
  }

  static List<LLVMValueRef> functions(LLVMModuleRef module) {
    List<LLVMValueRef> all = new ArrayList<>();
    for (LLVMValueRef function = LLVMGetFirstFunction(module);
        function != null;
        function = LLVMGetNextFunction(function)) {
      all.add(function);
    }
    return all;
  }

  /**
   * Leaves a std::function's manager only its cloning and destroying. Its other two operations
   * store unrelated pointers where the closure is, and would seem to do so on every call.
   */
  private static void dropQueries(LLVMValueRef manager) {
    LLVMValueRef choice = LLVMGetBasicBlockTerminator(LLVMGetEntryBasicBlock(manager));
    if (LLVMIsASwitchInst(choice) == null || LLVMGetNumSuccessors(choice) < 3) {
      return;
    }
    for (int i = 0; i < 3; i++) {
      if (LLVMIsAPHINode(LLVMGetFirstInstruction(LLVMGetSuccessor(choice, i))) != null
          || (i > 0 && LLVMConstIntGetZExtValue(LLVMGetOperand(choice, 2 * i)) != i - 1)) {
        return;
      }
    }
    LLVMSetSuccessor(choice, 1, LLVMGetSuccessor(choice, 0));
    LLVMSetSuccessor(choice, 2, LLVMGetSuccessor(choice, 0));
  }
}
