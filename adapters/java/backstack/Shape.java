package backstack;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * How the objects of one class are taken apart. Their parts are their fields, followed by their
 * {@link Contents} if they are arrays or extend a class of the JDK, whose fields are closed.
 */
final class Shape {
  private static final Map<Class<?>, Shape> SHAPES = new ConcurrentHashMap<>(256);

  private final Class<?> type;
  private final Field[] fields;
  private final int[] writable;
  private final boolean[] fresh;
  private final boolean isValue;
  private final boolean canChange;

  /** The superclass whose state is out of reach, or null. */
  private final Class<?> opaque;

  /** Null if it has none. */
  final Contents contents;

  /** The same in every process, but for a lambda: only a number of the JVM's tells those apart. */
  final long nameHash;

  private Shape(Class<?> type) {
    this.type = type;
    isValue = Values.includes(type);
    List<Field> open = new ArrayList<>();
    Class<?> closed = type;
    for (; !isValue && !Contents.isClosed(closed); closed = closed.getSuperclass()) {
      open.addAll(instanceFields(closed));
    }
    fields = open.toArray(Field[]::new);
    Field.setAccessible(fields, true);
    fresh = new boolean[fields.length];
    int[] notFinal = new int[fields.length];
    int count = 0;
    for (int index = 0; index < fields.length; index++) {
      fresh[index] = fields[index].isAnnotationPresent(FreshId.class);
      if (!Modifier.isFinal(fields[index].getModifiers())) {
        notFinal[count++] = index;
      }
    }
    writable = Arrays.copyOf(notFinal, count);
    contents = isValue ? null : Contents.of(closed);
    canChange = count > 0 || contents != null && !Contents.isImmutable(closed);
    opaque = isValue || contents != null || isStateless(closed) ? null : closed;
    nameHash =
        Fingerprint.hash(
            Proxy.isProxyClass(type) ? Arrays.toString(type.getInterfaces()) : type.getName());
  }

  private static List<Field> instanceFields(Class<?> type) {
    return Arrays.stream(type.getDeclaredFields())
        .filter(field -> !Modifier.isStatic(field.getModifiers()))
        .sorted(Comparator.comparing(Field::getName))
        .toList();
  }

  /** The JDK's abstract collections keep only caches, and their subclasses all the rest. */
  private static boolean isStateless(Class<?> type) {
    return type == null
        || type.getName().startsWith("java.util.Abstract")
            && Modifier.isAbstract(type.getModifiers())
        || instanceFields(type).isEmpty() && isStateless(type.getSuperclass());
  }

  static Shape of(Object object) {
    Shape known = SHAPES.get(object.getClass());
    return known != null ? known : SHAPES.computeIfAbsent(object.getClass(), Shape::new);
  }

  /** False for null and for {@link Values}. The usual ones are spared the look-up. */
  static boolean hasParts(Object value) {
    return value != null
        && !(value instanceof String || value instanceof Integer || value instanceof Boolean)
        && !of(value).isValue;
  }

  int fieldCount() {
    return fields.length;
  }

  boolean canChange() {
    return canChange;
  }

  /** Whether {@link #read} would still give these values. */
  boolean holds(Object object, Object[] values) {
    try {
      for (int index : writable) {
        Object value = fields[index].get(object);
        if (value != values[index]
            && !(fields[index].getType().isPrimitive() && value.equals(values[index]))) {
          return false;
        }
      }
    } catch (IllegalAccessException impossible) {
      throw new IllegalStateException(impossible);
    }
    return contents == null || contents.holds(object, contentsIn(values));
  }

  private Object[] contentsIn(Object[] values) {
    return fields.length == 0 ? values : Arrays.copyOfRange(values, fields.length, values.length);
  }

  boolean isFreshId(int field) {
    return fresh[field];
  }

  Object[] read(Object object) {
    if (fields.length == 0 && contents != null) {
      return contents.read(object);
    }
    Object[] values = new Object[fields.length];
    try {
      for (int index = 0; index < values.length; index++) {
        values[index] = fields[index].get(object);
      }
    } catch (IllegalAccessException impossible) {
      throw new IllegalStateException(impossible);
    }
    if (contents != null) {
      Object[] rest = contents.read(object);
      values = Arrays.copyOf(values, fields.length + rest.length);
      System.arraycopy(rest, 0, values, fields.length, rest.length);
    }
    return values;
  }

  void writeFields(Object object, Object[] values) {
    try {
      for (int index : writable) {
        fields[index].set(object, values[index]);
      }
    } catch (IllegalAccessException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  void writeContents(Object object, Object[] values) {
    contents.restore(object, contentsIn(values));
  }

  /** Leaving such a part out in silence would let the search merge states that differ. */
  void checkPart(int index, Object part) {
    Class<?> unsupported = of(part).opaque;
    if (unsupported != null) {
      String place =
          index < fields.length
              ? fields[index].getDeclaringClass().getName() + "." + fields[index].getName()
              : "a " + type.getTypeName();
      throw new CannotSave(place + " holds a " + unsupported.getName());
    }
  }
}
