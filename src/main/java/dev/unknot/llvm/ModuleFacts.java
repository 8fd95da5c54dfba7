package dev.unknot.llvm;

import dev.unknot.ir.Type;
import java.util.Arrays;
import org.bytedeco.llvm.LLVM.LLVMModuleRef;

/** The tables that the lowering of all of a module's functions and variables shares. */
final class ModuleFacts {
  final StructTable structs = new StructTable();
  final Shapes shapes;
  final Globals globals;
  final Metadata metadata;
  final Scopes scopes;
  final DebugTypes types;
  final Hints hints;

  /** The declared type of each symbol that is a variable. */
  final Type[] variableTypes;

  ModuleFacts(LLVMModuleRef module) {
    shapes = new Shapes(module);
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
