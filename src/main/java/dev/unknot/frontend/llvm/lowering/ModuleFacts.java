package dev.unknot.frontend.llvm.lowering;

import dev.unknot.frontend.llvm.debug.DebugTypes;
import dev.unknot.frontend.llvm.debug.Hints;
import dev.unknot.frontend.llvm.debug.Metadata;
import dev.unknot.frontend.llvm.debug.RecordNames;
import dev.unknot.frontend.llvm.debug.Scopes;
import dev.unknot.frontend.llvm.debug.StructTable;
import dev.unknot.ir.type.Type;
import java.util.Arrays;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;

/** The tables that the lowering of all of a module's functions and variables shares. */
public final class ModuleFacts {
  final StructTable structs = new StructTable();
  public final LlvmTypes shapes;
  public final Globals globals;
  public final Metadata metadata;
  public final Scopes scopes;
  public final DebugTypes types;
  public final Hints hints;

  /** The declared type of each symbol that is a variable. */
  final Type[] variableTypes;

  ModuleFacts(LLVMModuleRef module) {
    shapes = new LlvmTypes(module);
    globals = new Globals(module, shapes);
    metadata = new Metadata(module);
    scopes = new Scopes(metadata);
    RecordNames names = new RecordNames(module, metadata, scopes);
    types = new DebugTypes(metadata, names, structs);
    hints = new Hints(names, scopes, types, structs);
    variableTypes = new Type[globals.size()];
    Arrays.fill(variableTypes, Type.UNKNOWN);
  }
}
