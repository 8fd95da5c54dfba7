package dev.unknot.pointer.constraints;

import dev.unknot.ir.Global;
import dev.unknot.ir.Location;
import dev.unknot.ir.Site;
import dev.unknot.ir.type.Field;
import dev.unknot.ir.type.Type;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What the C++ standard library's code is known not to do, although its pointers would allow it.
 */
public final class StandardLibrary {
  private static final Pattern RUNTIME = Pattern.compile("_ZN?K?S[tabsiod]|__cxa_");
  private static final Pattern GROWTH =
      Pattern.compile(
          "::(_M_realloc_(insert|append)|__(push|emplace)_back_slow_path|__uninitialized_allocator_relocate|reserve|_M_default_append)(<|$)");
  private static final Pattern DESTRUCTION =
      Pattern.compile("::(~|_*[dD]estroy|__destruct_at_end)");
  private static final Pattern OWNER =
      Pattern.compile(
          "^_ZTV(St|NSt3__1)\\d+(_Sp_counted|__shared_ptr_)|10_M_managerERSt9_Any_data");
  private static final Pattern INVOKER = Pattern.compile("::(_M_invoke|operator\\(\\))$");

  private static final Pattern THROWING_NEW = Pattern.compile("_Zn[wa][mj](St11align_val_t)?");

  private static final Pattern SELF_REFERENCE =
      Pattern.compile("::(_M_enable_shared_from_this_with|__enable_weak_this)");

  private static final Pattern SHARED_POINTER = Pattern.compile("^std::(__1::)?(__)?shared_ptr<");
  private static final Pattern CONTROL_BLOCK =
      Pattern.compile(
          "^std::(__1::)?(_Sp_counted_(ptr|ptr_inplace|deleter)|__shared_ptr_(emplace|pointer))<");

  private StandardLibrary() {}

  /** The element type of the innermost shared_ptr whose code this is, if it is. */
  public static @Nullable String sharedPointee(Location code) {
    for (Location at = code; at != null && at.library(); at = at.inlinedAt()) {
      String type = firstArgument(SHARED_POINTER, at.function());
      if (type != null) {
        return type;
      }
    }
    return null;
  }

  /** The type of the object whose life a member of a shared_ptr's control block ends. */
  public static @Nullable String controlledType(Global function) {
    return firstArgument(CONTROL_BLOCK, function.name());
  }

  private static @Nullable String firstArgument(Pattern template, String function) {
    Matcher start = template.matcher(function);
    if (!start.find()) {
      return null;
    }
    int end = start.end();
    for (int depth = 0;
        end < function.length() && (depth > 0 || ",>".indexOf(function.charAt(end)) < 0);
        end++) {
      depth +=
          "<(".indexOf(function.charAt(end)) >= 0
              ? 1
              : ">)".indexOf(function.charAt(end)) >= 0 ? -1 : 0;
    }
    return function.substring(start.end(), end).replaceAll("^const |[ *]+$", "");
  }

  /** Whether code stores in an object the pointer to itself that shared_from_this hands out. */
  public static boolean sharesFromThis(Location code) {
    return code.isWithin(SELF_REFERENCE);
  }

  /** Whether a function is a form of operator new that throws rather than return null. */
  public static boolean isThrowingNew(Global function) {
    return THROWING_NEW.matcher(function.symbol().name()).matches();
  }

  /** Whether a function is a compiled part of the library, which keeps no callback for later. */
  public static boolean isRuntime(Global function) {
    return RUNTIME.matcher(function.symbol().name()).lookingAt();
  }

  /**
   * Whether a function is the library's own machinery, rather than the way into a callable of the
   * user's.
   */
  public static boolean isMachinery(Global function) {
    return function.symbol().location().library()
        && (!INVOKER.matcher(function.name()).find() || function.name().contains("_Task_setter"));
  }

  /**
   * Whether a function or vtable is that through which a shared_ptr or std::function copies and
   * destroys.
   */
  public static boolean managesOwner(Global code) {
    return OWNER.matcher(code.symbol().name()).find();
  }

  /** Whether a call destroys an element that a growing vector has just moved, and so emptied. */
  public static boolean destroysMovedElement(Site site) {
    if (!site.location().library()) {
      return false;
    }
    Global callee = ClonePolicy.directCallee(site.function(), site.value());
    boolean destroys =
        callee != null && callee.hasBody() && DESTRUCTION.matcher(callee.name()).find();
    for (Location at = site.location(); at != null && at.library(); at = at.inlinedAt()) {
      if (destroys && GROWTH.matcher(at.function()).find()) {
        return true;
      }
      destroys |= DESTRUCTION.matcher(at.function()).find();
    }
    return false;
  }

  /** Whether a type is one of the library's own. */
  public static boolean isOwnType(Type type) {
    return type instanceof Type.Named named
        && (named.name().startsWith("std::") || named.name().startsWith("__gnu_cxx::"));
  }

  /** Whether a field is that in which a shared_ptr keeps its object. */
  public static boolean isSharedPointer(@Nullable Field field) {
    return field != null && SHARED_POINTER.matcher(field.owner().type().name()).find();
  }

  /** Whether it is that in which a control block does. */
  public static boolean isOwnedPointer(@Nullable Field field) {
    return field != null && CONTROL_BLOCK.matcher(field.owner().type().name()).find();
  }
}
