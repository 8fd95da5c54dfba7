package dev.unknot.frontend.llvm.debug;

import static org.bytedeco.llvm.global.LLVM.LLVMDICompositeTypeMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDILexicalBlockFileMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDILexicalBlockMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDILocationGetColumn;
import static org.bytedeco.llvm.global.LLVM.LLVMDILocationGetInlinedAt;
import static org.bytedeco.llvm.global.LLVM.LLVMDILocationGetLine;
import static org.bytedeco.llvm.global.LLVM.LLVMDILocationGetScope;
import static org.bytedeco.llvm.global.LLVM.LLVMDINamespaceMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMDIScopeGetFile;
import static org.bytedeco.llvm.global.LLVM.LLVMDISubprogramMetadataKind;
import static org.bytedeco.llvm.global.LLVM.LLVMGetDINodeTag;
import static org.bytedeco.llvm.global.LLVM.LLVMGetMetadataKind;

import dev.unknot.frontend.llvm.rewrite.CxxLibrary;
import dev.unknot.ir.Location;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.bytedeco.llvm.LLVM.LLVMMetadataRef;
import org.jspecify.annotations.Nullable;

/** Qualified names and source locations, from the debug info's chains of scopes. */
public final class Scopes {
  /** The start of a mangled name in std (with its abbreviations) or __gnu_cxx, or a helper's. */
  private static final Pattern LIBRARY_SYMBOL =
      Pattern.compile("_ZZ*N?[rVKRO]*(S[tabsiod]|9__gnu_cxx)|(_ZL\\d+)?__(gthread|libcpp)");

  /** The mangled name of a type outside any namespace. */
  private static final Pattern PLAIN_IDENTIFIER = Pattern.compile("_ZTS\\d+([A-Za-z_]\\w*)");

  /**
   * A namespace, type or function.
   *
   * @param name qualified, and empty at the top level
   * @param local whether this is a function, or lies within one
   */
  public record Scope(String name, boolean library, boolean local) {
    static final Scope TOP = new Scope("", false, false);

    public String qualify(String member) {
      return name.isEmpty() ? member : name + "::" + member;
    }
  }

  private static final String LAMBDA = "(lambda)";

  private final Metadata metadata;
  private final Long2ObjectOpenHashMap<Scope> scopes = new Long2ObjectOpenHashMap<>();
  private final Long2ObjectOpenHashMap<String> files = new Long2ObjectOpenHashMap<>();
  private final Long2ObjectOpenHashMap<Location> locations = new Long2ObjectOpenHashMap<>();
  private final Long2ObjectOpenHashMap<String> filesOfScopes = new Long2ObjectOpenHashMap<>();

  public Scopes(Metadata metadata) {
    this.metadata = metadata;
  }

  public static boolean isLibrarySymbol(String linkerName) {
    return linkerName.startsWith(CxxLibrary.MODEL_PREFIX)
        || linkerName.equals("__clang_call_terminate")
        || (linkerName.startsWith("_") && LIBRARY_SYMBOL.matcher(linkerName).lookingAt());
  }

  public Location location(LLVMMetadataRef node) {
    Location location = locations.get(node.address());
    if (location == null) {
      LLVMMetadataRef block = LLVMDILocationGetScope(node);
      LLVMMetadataRef caller = LLVMDILocationGetInlinedAt(node);
      Scope function = of(block);
      location =
          new Location(
              fileOf(block),
              LLVMDILocationGetLine(node),
              LLVMDILocationGetColumn(node),
              function.name(),
              function.library(),
              caller == null ? null : location(caller));
      locations.put(node.address(), location);
    }
    return location;
  }

  /** The scope that a node opens. A block counts as its function. */
  public Scope of(@Nullable LLVMMetadataRef node) {
    if (node == null) {
      return Scope.TOP;
    }
    Scope scope = scopes.get(node.address());
    if (scope == null) {
      scope = read(node);
      scopes.put(node.address(), scope);
    }
    return scope;
  }

  /** The scope in which a type, namespace or function is declared. */
  public Scope around(LLVMMetadataRef node) {
    return of(metadata.operand(node, Metadata.SCOPE));
  }

  private Scope read(LLVMMetadataRef node) {
    return switch (LLVMGetMetadataKind(node)) {
      case LLVMDILexicalBlockMetadataKind, LLVMDILexicalBlockFileMetadataKind -> around(node);
      case LLVMDINamespaceMetadataKind -> namespace(node);
      case LLVMDISubprogramMetadataKind -> function(node);
      case LLVMDICompositeTypeMetadataKind -> type(node);
      default -> Scope.TOP;
    };
  }

  /** An anonymous namespace adds nothing to a name, as in the source. */
  private Scope namespace(LLVMMetadataRef node) {
    Scope outer = around(node);
    String name = metadata.string(node, Metadata.NAME);
    if (name.isEmpty()) {
      return outer;
    }
    String qualified = outer.qualify(name);
    boolean library = outer.library() || qualified.equals("std") || qualified.equals("__gnu_cxx");
    return new Scope(qualified, library, false);
  }

  private Scope function(LLVMMetadataRef node) {
    Scope outer = around(node);
    String name = metadata.string(node, Metadata.NAME);
    String linkerName = metadata.string(node, Metadata.LINKAGE_NAME);
    boolean library = outer.library() || isLibrarySymbol(name) || isLibrarySymbol(linkerName);
    if (name.startsWith("operator()") && outer.name().endsWith(LAMBDA)) {
      return new Scope(outer.name(), library, true);
    }
    return new Scope(name.isEmpty() ? linkerName : outer.qualify(name), library, true);
  }

  private Scope type(LLVMMetadataRef node) {
    Scope outer = around(node);
    String name = tag(node);
    if (name.isEmpty()) {
      name = LLVMGetDINodeTag(node) == Metadata.CLASS ? LAMBDA : "(anonymous)";
    }
    return new Scope(outer.qualify(name), outer.library(), outer.local());
  }

  /** A record's own name, or the typedef's that C++ gives it for linkage, or an empty string. */
  String tag(LLVMMetadataRef record) {
    String name = metadata.string(record, Metadata.NAME);
    if (!name.isEmpty()) {
      return name;
    }
    Matcher plain = PLAIN_IDENTIFIER.matcher(metadata.string(record, Metadata.TYPE_IDENTIFIER));
    return plain.matches() ? plain.group(1) : "";
  }

  public String fileOf(LLVMMetadataRef scope) {
    String path = filesOfScopes.get(scope.address());
    if (path == null) {
      path = path(LLVMDIScopeGetFile(scope));
      filesOfScopes.put(scope.address(), path);
    }
    return path;
  }

  public String path(@Nullable LLVMMetadataRef file) {
    if (file == null) {
      return "";
    }
    String path = files.get(file.address());
    if (path == null) {
      path = join(metadata.string(file, 1), metadata.string(file, 0));
      files.put(file.address(), path);
    }
    return path;
  }

  private static String join(String directory, String name) {
    String file = name.startsWith("./") ? name.substring(2) : name;
    if (file.isEmpty() || file.startsWith("/") || directory.isEmpty() || directory.equals(".")) {
      return file;
    }
    return directory.endsWith("/") ? directory + file : directory + "/" + file;
  }
}
