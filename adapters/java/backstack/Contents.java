package backstack;

import java.lang.ref.Reference;
import java.lang.reflect.Array;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Spliterator;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Reads and writes what an array, a collection or another of the JDK's holders holds, through its
 * public methods. A map's contents are its keys, each followed by its value.
 *
 * @param isView whether it may show another collection, and so be right once that is restored
 */
record Contents(
    Function<Object, Object[]> reader, BiConsumer<Object, Object[]> writer, boolean isView) {

  /**
   * Whether a class is to be handled without reflection. Android's two collections are, as they
   * share their arrays through a pool.
   */
  static boolean isClosed(Class<?> type) {
    return type.isArray()
        || type.getClassLoader() == null
        || !type.getModule().isOpen(type.getPackageName(), Contents.class.getModule())
        || type.getName().equals("android.util.ArrayMap")
        || type.getName().equals("android.util.ArraySet");
  }

  /** Null if that closed class has none, or none that can be reached. */
  static Contents of(Class<?> type) {
    if (type.isArray()) {
      return new Contents(Contents::readArray, Contents::writeArray, false);
    }
    if (Proxy.class.isAssignableFrom(type)) {
      return fixed(Object.class, Proxy::getInvocationHandler);
    }
    if (Reference.class.isAssignableFrom(type)) {
      return fixed(Object.class, it -> ((Reference<?>) it).get());
    }
    if (Modifier.isAbstract(type.getModifiers())) {
      return null;
    }
    boolean isView = !Modifier.isPublic(type.getModifiers());
    if (Map.class.isAssignableFrom(type)) {
      return new Contents(Contents::readMap, Contents::writeMap, isView);
    }
    if (Collection.class.isAssignableFrom(type)) {
      return new Contents(it -> ((Collection<?>) it).toArray(), Contents::writeCollection, isView);
    }
    if (Map.Entry.class.isAssignableFrom(type)) {
      return new Contents(Contents::readEntry, Contents::writeEntry, true);
    }
    return ofSingle(type);
  }

  @SuppressWarnings("unchecked")
  private static Contents ofSingle(Class<?> type) {
    return switch (type.getName()) {
      case "java.util.Optional" -> fixed(Optional.class, it -> ((Optional<?>) it).orElse(null));
      case "java.util.BitSet" -> new Contents(Contents::readBits, Contents::writeBits, false);
      case "java.lang.StringBuilder" ->
          single(
              StringBuilder.class,
              Object::toString,
              (it, text) -> it.replace(0, it.length(), text));
      case "java.util.concurrent.atomic.AtomicBoolean" ->
          single(AtomicBoolean.class, AtomicBoolean::get, AtomicBoolean::set);
      case "java.util.concurrent.atomic.AtomicInteger" ->
          single(AtomicInteger.class, AtomicInteger::get, AtomicInteger::set);
      case "java.util.concurrent.atomic.AtomicLong" ->
          single(AtomicLong.class, AtomicLong::get, AtomicLong::set);
      case "java.util.concurrent.atomic.AtomicReference" ->
          single(
              Object.class,
              it -> ((AtomicReference<?>) it).get(),
              (it, value) -> ((AtomicReference<Object>) it).set(value));
      default -> null;
    };
  }

  Object[] read(Object holder) {
    return reader.apply(holder);
  }

  static boolean isImmutable(Class<?> type) {
    return type.getName().startsWith("java.util.ImmutableCollections$") || type == Proxy.class;
  }

  boolean holds(Object holder, Object[] wanted) {
    Object[] held = read(holder);
    boolean isSame = held.length == wanted.length;
    for (int index = 0; isSame && index < held.length; index++) {
      isSame =
          held[index] == wanted[index]
              || held[index] instanceof Number number
                  && isBox(number)
                  && number.equals(wanted[index]);
    }
    return isSame;
  }

  /** Reading an array or an atomic makes new ones. */
  private static boolean isBox(Number number) {
    return number instanceof Integer || number instanceof Long;
  }

  /** Writes only what differs, and so never to a collection that cannot change. */
  void restore(Object holder, Object[] wanted) {
    if (!holds(holder, wanted)) {
      writer.accept(holder, wanted);
    }
  }

  /** False if the order of iteration is an accident, as in a {@code HashSet}. */
  static boolean isOrdered(Object holder) {
    Object keys = holder instanceof Map<?, ?> map ? map.keySet() : holder;
    return keys instanceof List
        || keys instanceof Queue
        || keys instanceof CopyOnWriteArraySet
        || !(keys instanceof Collection<?> collection)
        || collection.spliterator().hasCharacteristics(Spliterator.ORDERED);
  }

  @SuppressWarnings("unchecked")
  private static <H, V> Contents single(Class<H> type, Function<H, V> get, BiConsumer<H, V> set) {
    return new Contents(
        it -> new Object[] {get.apply(type.cast(it))},
        (it, values) -> set.accept(type.cast(it), (V) values[0]),
        false);
  }

  private static <H> Contents fixed(Class<H> type, Function<H, Object> get) {
    return single(
        type,
        get,
        (it, value) -> {
          throw new CannotSave("the container cleared a " + it.getClass().getName());
        });
  }

  private static Object[] readArray(Object array) {
    Object[] values = new Object[Array.getLength(array)];
    if (array instanceof Object[]) {
      System.arraycopy(array, 0, values, 0, values.length);
    } else {
      Arrays.setAll(values, index -> Array.get(array, index));
    }
    return values;
  }

  private static void writeArray(Object array, Object[] values) {
    for (int index = 0; index < values.length; index++) {
      Array.set(array, index, values[index]);
    }
  }

  private static Object[] readBits(Object bits) {
    return ((BitSet) bits).stream().boxed().toArray();
  }

  private static void writeBits(Object holder, Object[] values) {
    BitSet bits = (BitSet) holder;
    bits.clear();
    for (Object bit : values) {
      bits.set((Integer) bit);
    }
  }

  private static Object[] readMap(Object holder) {
    Map<?, ?> map = (Map<?, ?>) holder;
    Object[] values = new Object[2 * map.size()];
    int[] next = {0};
    map.forEach(
        (key, value) -> {
          values[next[0]++] = key;
          values[next[0]++] = value;
        });
    return values;
  }

  @SuppressWarnings("unchecked")
  private static void writeMap(Object holder, Object[] values) {
    Map<Object, Object> map = (Map<Object, Object>) holder;
    map.clear();
    for (int index = 0; index < values.length; index += 2) {
      map.put(values[index], values[index + 1]);
    }
  }

  @SuppressWarnings("unchecked")
  private static void writeCollection(Object holder, Object[] values) {
    Collection<Object> collection = (Collection<Object>) holder;
    if (collection instanceof List<Object> list && list.size() == values.length) {
      // That of `Arrays.asList` can do no more.
      for (int index = 0; index < values.length; index++) {
        list.set(index, values[index]);
      }
    } else {
      collection.clear();
      for (Object value : values) {
        collection.add(value);
      }
    }
  }

  private static Object[] readEntry(Object holder) {
    Map.Entry<?, ?> entry = (Map.Entry<?, ?>) holder;
    return new Object[] {entry.getKey(), entry.getValue()};
  }

  @SuppressWarnings("unchecked")
  private static void writeEntry(Object holder, Object[] values) {
    ((Map.Entry<Object, Object>) holder).setValue(values[1]);
  }
}
