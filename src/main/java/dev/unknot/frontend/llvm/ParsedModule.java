package dev.unknot.frontend.llvm;

import static org.bytedeco.llvm.global.LLVM.LLVMContextCreate;
import static org.bytedeco.llvm.global.LLVM.LLVMContextDispose;
import static org.bytedeco.llvm.global.LLVM.LLVMContextSetDiagnosticHandler;
import static org.bytedeco.llvm.global.LLVM.LLVMCreateMemoryBufferWithMemoryRangeCopy;
import static org.bytedeco.llvm.global.LLVM.LLVMCreatePassBuilderOptions;
import static org.bytedeco.llvm.global.LLVM.LLVMDSError;
import static org.bytedeco.llvm.global.LLVM.LLVMDebugMetadataVersion;
import static org.bytedeco.llvm.global.LLVM.LLVMDisposePassBuilderOptions;
import static org.bytedeco.llvm.global.LLVM.LLVMGetDiagInfoDescription;
import static org.bytedeco.llvm.global.LLVM.LLVMGetDiagInfoSeverity;
import static org.bytedeco.llvm.global.LLVM.LLVMGetErrorMessage;
import static org.bytedeco.llvm.global.LLVM.LLVMGetFirstFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMGetModuleDebugMetadataVersion;
import static org.bytedeco.llvm.global.LLVM.LLVMGetNextFunction;
import static org.bytedeco.llvm.global.LLVM.LLVMParseIRInContext;
import static org.bytedeco.llvm.global.LLVM.LLVMReturnStatusAction;
import static org.bytedeco.llvm.global.LLVM.LLVMRunPasses;
import static org.bytedeco.llvm.global.LLVM.LLVMSetIsNewDbgInfoFormat;
import static org.bytedeco.llvm.global.LLVM.LLVMVerifyModule;

import dev.unknot.frontend.llvm.lowering.Attribute;
import dev.unknot.frontend.llvm.lowering.ModuleLowering;
import dev.unknot.frontend.llvm.rewrite.CxxLibrary;
import dev.unknot.frontend.llvm.rewrite.ThreadKeys;
import dev.unknot.ir.Unit;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.llvm.LLVM.LLVMContextRef;
import org.bytedeco.llvm.LLVM.LLVMDiagnosticHandler;
import org.bytedeco.llvm.LLVM.LLVMDiagnosticInfoRef;
import org.bytedeco.llvm.LLVM.LLVMErrorRef;
import org.bytedeco.llvm.LLVM.LLVMMemoryBufferRef;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;
import org.bytedeco.llvm.LLVM.LLVMPassBuilderOptionsRef;
import org.bytedeco.llvm.LLVM.LLVMValueRef;
import org.jspecify.annotations.Nullable;

/** One module in LLVM's memory, with a context of its own so that closing frees everything. */
final class ParsedModule implements AutoCloseable {
  private static final String PROMOTE = "function(sroa<preserve-cfg>)";

  private final LLVMContextRef context = LLVMContextCreate();
  private final Diagnostics diagnostics = new Diagnostics();

  /** Without a handler, LLVM exits on an error, and only prints that it dropped debug info. */
  private static final class Diagnostics extends LLVMDiagnosticHandler {
    @Nullable String damage;

    @Override
    public void call(LLVMDiagnosticInfoRef info, Pointer unused) {
      String text = Strings.take(LLVMGetDiagInfoDescription(info));
      if (damage == null && LLVMGetDiagInfoSeverity(info) == LLVMDSError) {
        damage = text;
      } else if (damage == null && text.contains("debug info")) {
        damage = "its debug info is invalid";
      }
    }
  }

  ParsedModule() {
    LLVMContextSetDiagnosticHandler(context, diagnostics, null);
  }

  /** Reads bitcode or textual IR, promotes its stack slots, and lowers it. */
  Unit lower(String name, byte[] content) throws BadModuleException {
    LLVMModuleRef module = parse(content);
    // LLVM has verified a module with debug info while reading it.
    if (LLVMGetModuleDebugMetadataVersion(module) != LLVMDebugMetadataVersion()) {
      verify(module);
    }
    ThreadKeys.replace(module);
    boolean cxx = CxxLibrary.isUsedBy(module);
    if (cxx) {
      CxxLibrary.prepare(module, parse(CxxLibrary.models()));
    }
    run(module, cxx ? PROMOTE + "," + CxxLibrary.PASSES : PROMOTE);
    // The C API cannot read debug records, so they are turned back into calls.
    LLVMSetIsNewDbgInfoFormat(module, 0);
    return ModuleLowering.lower(name, module);
  }

  private LLVMModuleRef parse(byte[] content) throws BadModuleException {
    LLVMMemoryBufferRef buffer;
    try (BytePointer bytes = new BytePointer(content);
        BytePointer name = new BytePointer("input")) {
      buffer = LLVMCreateMemoryBufferWithMemoryRangeCopy(bytes, content.length, name);
    }
    LLVMModuleRef module = new LLVMModuleRef();
    BytePointer message = new BytePointer();
    // This frees the buffer, and the context owns the module.
    if (LLVMParseIRInContext(context, buffer, module, message) != 0) {
      throw BadModuleException.invalid(tidy(Strings.take(message)));
    }
    if (diagnostics.damage != null) {
      throw BadModuleException.invalid(diagnostics.damage);
    }
    return module;
  }

  /** Makes "line 3: expected type" of LLVM's "input:3:7: error: expected type" and its excerpt. */
  private static String tidy(String message) {
    return message
        .lines()
        .findFirst()
        .orElse("")
        .replaceFirst("^.*?:(\\d+):\\d+: error: ", "line $1: ")
        .replaceFirst("^input: error: ", "")
        .replaceFirst(" \\(Producer: .*", "");
  }

  private static void verify(LLVMModuleRef module) throws BadModuleException {
    BytePointer message = new BytePointer();
    boolean broken = LLVMVerifyModule(module, LLVMReturnStatusAction, message) != 0;
    String text = Strings.take(message);
    if (broken) {
      throw BadModuleException.invalid(tidy(text));
    }
  }

  private static void run(LLVMModuleRef module, String passes) {
    for (LLVMValueRef f = LLVMGetFirstFunction(module); f != null; f = LLVMGetNextFunction(f)) {
      Attribute.NO_OPTIMISATION.removeFrom(f);
    }
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMErrorRef error = LLVMRunPasses(module, passes, null, options);
    LLVMDisposePassBuilderOptions(options);
    if (error != null) {
      throw new IllegalStateException(Strings.copy(LLVMGetErrorMessage(error)));
    }
  }

  @Override
  public void close() {
    LLVMContextDispose(context);
    diagnostics.close();
  }
}
