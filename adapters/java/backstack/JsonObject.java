package backstack;

import java.util.AbstractMap;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Set;

/** A map of a few keys in the order that they were put, quicker to make than a hash table. */
final class JsonObject extends AbstractMap<String, Object> {
  /** Each key, with its value after it. */
  private Object[] members = new Object[12];

  private int length;

  @Override
  public int size() {
    return length / 2;
  }

  String keyAt(int index) {
    return (String) members[2 * index];
  }

  Object valueAt(int index) {
    return members[2 * index + 1];
  }

  /** The key has to be new. */
  void add(String key, Object value) {
    if (length == members.length) {
      members = Arrays.copyOf(members, 2 * length);
    }
    members[length++] = key;
    members[length++] = value;
  }

  /** Adds the keys whose values are not null. */
  JsonObject with(Object... keysAndValues) {
    for (int at = 0; at < keysAndValues.length; at += 2) {
      if (keysAndValues[at + 1] != null) {
        add((String) keysAndValues[at], keysAndValues[at + 1]);
      }
    }
    return this;
  }

  @Override
  public Object get(Object key) {
    int at = indexOf(key);
    return at < 0 ? null : members[at + 1];
  }

  @Override
  public boolean containsKey(Object key) {
    return indexOf(key) >= 0;
  }

  private int indexOf(Object key) {
    int hash = key.hashCode();
    for (int at = 0; at < length; at += 2) {
      String own = (String) members[at];
      if (own == key || own.hashCode() == hash && own.equals(key)) {
        return at;
      }
    }
    return -1;
  }

  @Override
  public Set<Entry<String, Object>> entrySet() {
    Set<Entry<String, Object>> entries = new LinkedHashSet<>();
    for (int index = 0; index < size(); index++) {
      entries.add(new SimpleImmutableEntry<>(keyAt(index), valueAt(index)));
    }
    return entries;
  }
}
