package backstack.android.parcel;

import android.net.Uri;
import android.os.Bundle;
import android.os.IBinder;
import android.os.PersistableBundle;
import android.util.ArrayMap;
import android.util.ArraySet;
import android.util.SparseArray;
import backstack.android.sandbox.Failures;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Proxy;
import java.lang.reflect.Type;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.objenesis.ObjenesisHelper;

/**
 * Makes objects in which every field is set, so that one which a level adds cannot be overlooked.
 *
 * <p>A string holds its field's name, and a number that name's hash code.
 */
final class Filler {
  /** How often a class may lie within itself. */
  private static final int MAX_RECURSION = 1;

  private final Deque<Class<?>> enclosing = new ArrayDeque<>();

  private Filler() {}

  static <T> T filled(Class<T> type) {
    return type.cast(new Filler().object(type));
  }

  /** An implementation of a binder's interface that can only be written to a Parcel. */
  static <T> T binder(Class<T> type) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "asBinder" -> binder(IBinder.class);
                  case "hashCode" -> 0;
                  default -> throw Failures.fail("unexpected call of " + method);
                }));
  }

  private @Nullable Object object(Class<?> type) {
    if (Collections.frequency(enclosing, type) > MAX_RECURSION) {
      return null;
    }
    enclosing.push(type);
    Object object = ObjenesisHelper.newInstance(type);
    for (Class<?> owner = type; owner != Object.class; owner = owner.getSuperclass()) {
      for (Field field : owner.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          fill(object, field);
        }
      }
    }
    enclosing.pop();
    return object;
  }

  private void fill(Object object, Field field) {
    String name = field.getName();
    if (name.matches("m[A-Z].*")) {
      name = Character.toLowerCase(name.charAt(1)) + name.substring(2);
    }
    try {
      field.setAccessible(true);
      field.set(object, value(field.getGenericType(), name));
    } catch (IllegalAccessException e) {
      throw Failures.fail("cannot fill " + field, e);
    }
  }

  private @Nullable Object value(Type type, String name) {
    if (type instanceof ParameterizedType generic) {
      return collection(generic, name);
    }
    Class<?> plain = (Class<?>) type;
    return switch (plain.getSimpleName()) {
      case "boolean", "Boolean" -> true;
      case "int", "Integer" -> name.hashCode();
      case "long" -> (long) name.hashCode();
      case "float", "Float" -> Float.intBitsToFloat(name.hashCode());
      case "String", "CharSequence" -> name;
      case "UUID" -> new UUID(name.hashCode(), 1);
      case "Locale" -> Locale.CANADA;
      case "Uri" -> Uri.parse(name);
      case "Bundle" -> Bundle.forPair(name, name);
      case "PersistableBundle" -> PersistableBundle.forPair(name, name);
      // It has a sample of its own, and is long.
      case "ActivityInfo" -> Samples.freshActivity();
      // Both are native code's own.
      case "Bitmap", "Typeface" -> null;
      // These stay in their process.
      case "Handler", "CancelListerInfo" -> null;
      default -> other(plain, name);
    };
  }

  private @Nullable Object other(Class<?> type, String name) {
    if (type.isArray()) {
      Object array = Array.newInstance(type.getComponentType(), 1);
      Array.set(array, 0, value(type.getComponentType(), name));
      return array;
    }
    if (type.isEnum()) {
      return type.getEnumConstants()[0];
    }
    return type.isInterface() ? binder(type) : object(type);
  }

  private @Nullable Object collection(ParameterizedType type, String name) {
    Type[] parameters = type.getActualTypeArguments();
    Object item = value(parameters[parameters.length - 1], name);
    if (item == null) {
      return null;
    }
    switch (((Class<?>) type.getRawType()).getSimpleName()) {
      case "List", "ArrayList":
        return new ArrayList<>(List.of(item));
      case "Set", "ArraySet":
        return new ArraySet<>(List.of(item));
      case "Map", "ArrayMap":
        ArrayMap<Object, Object> map = new ArrayMap<>();
        map.put(value(parameters[0], name), item);
        return map;
      case "SparseArray":
        SparseArray<Object> sparse = new SparseArray<>();
        sparse.put(name.hashCode(), item);
        return sparse;
      default:
        throw Failures.fail("cannot fill " + name + ", a " + type);
    }
  }
}
