package backstack.android;

import backstack.android.sandbox.Failures;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reaches members that are private, or whose signature depends on the level. */
public final class Reflection {
  private record Member(Class<?> owner, String name, int parameters) {
    // A record's own are slow until they have been compiled.
    @Override
    public int hashCode() {
      return name.hashCode();
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Member that
          && owner == that.owner
          && name.equals(that.name)
          && parameters == that.parameters;
    }
  }

  private static final Map<Member, Field> FIELDS = new HashMap<>();
  private static final Map<Member, Executable> EXECUTABLES = new HashMap<>();

  private Reflection() {}

  /** Reads a field of an object, or a static one of a {@link Class}. */
  public static Object get(Object target, String name) {
    try {
      return field(target, name).get(target);
    } catch (IllegalAccessException e) {
      throw Failures.fail("cannot read " + name, e);
    }
  }

  /** Writes a field of an object, or a static one of a {@link Class}. */
  public static void set(Object target, String name, @Nullable Object value) {
    try {
      field(target, name).set(target, value);
    } catch (IllegalAccessException e) {
      throw Failures.fail("cannot write " + name, e);
    }
  }

  /** Calls the method of that name which takes as many arguments. */
  public static Object call(Object target, String name, @Nullable Object... arguments) {
    Executable executable =
        EXECUTABLES.computeIfAbsent(
            new Member(classOf(target), name, arguments.length), Reflection::findExecutable);
    try {
      return executable instanceof Method method
          ? method.invoke(target, arguments)
          : ((Constructor<?>) executable).newInstance(arguments);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof RuntimeException thrown) {
        throw thrown;
      }
      throw Failures.fail(name + " threw", e.getCause());
    } catch (ReflectiveOperationException e) {
      throw Failures.fail("cannot call " + name, e);
    }
  }

  /** Calls the constructor that takes as many arguments. */
  public static <T> T construct(Class<T> type, @Nullable Object... arguments) {
    return type.cast(call(type, type.getName(), arguments));
  }

  private static Class<?> classOf(Object target) {
    return target instanceof Class<?> type ? type : target.getClass();
  }

  private static Field field(Object target, String name) {
    return FIELDS.computeIfAbsent(new Member(classOf(target), name, 0), Reflection::findField);
  }

  private static Field findField(Member member) {
    for (Class<?> type = member.owner; type != null; type = type.getSuperclass()) {
      for (Field field : type.getDeclaredFields()) {
        if (field.getName().equals(member.name)) {
          field.setAccessible(true);
          return field;
        }
      }
    }
    throw Failures.fail("no such field: " + member);
  }

  private static Executable findExecutable(Member member) {
    for (Class<?> type = member.owner; type != null; type = type.getSuperclass()) {
      boolean isConstructor = member.name.equals(type.getName());
      for (Executable found :
          isConstructor ? type.getDeclaredConstructors() : type.getDeclaredMethods()) {
        if (found.getName().equals(member.name) && found.getParameterCount() == member.parameters) {
          found.setAccessible(true);
          return found;
        }
      }
    }
    throw Failures.fail("no such method: " + member);
  }
}
