package backstack;

import java.util.List;
import java.util.Map;

/**
 * Makes, takes apart and writes JSON that is held as maps, lists, strings, numbers and booleans.
 */
final class Json {
  private Json() {}

  /** A null value leaves its key out. */
  static JsonObject object(Object... keysAndValues) {
    return new JsonObject().with(keysAndValues);
  }

  static int integer(Map<?, ?> object, String key) {
    return ((Long) object.get(key)).intValue();
  }

  static int integer(Map<?, ?> object, String key, int ifAbsent) {
    return object.get(key) instanceof Long number ? number.intValue() : ifAbsent;
  }

  /** Empty if the key is absent. */
  static List<?> list(Map<?, ?> object, String key) {
    Object list = object.get(key);
    return list == null ? List.of() : (List<?>) list;
  }

  static void append(StringBuilder json, Object value) {
    if (value instanceof String string) {
      appendString(json, string);
    } else if (value instanceof Number number) {
      json.append(number.longValue());
    } else if (value instanceof JsonObject object) {
      json.append('{');
      for (int index = 0; index < object.size(); index++) {
        appendString(index > 0 ? json.append(',') : json, object.keyAt(index));
        append(json.append(':'), object.valueAt(index));
      }
      json.append('}');
    } else if (value == null || value instanceof Boolean) {
      json.append(value);
    } else {
      String separator = "";
      json.append('[');
      for (Object item : (List<?>) value) {
        append(json.append(separator), item);
        separator = ",";
      }
      json.append(']');
    }
  }

  private static void appendString(StringBuilder json, String string) {
    json.append('"');
    int plainFrom = 0;
    for (int index = 0; index < string.length(); index++) {
      char next = string.charAt(index);
      if (next < ' ' || next == '"' || next == '\\') {
        json.append(string, plainFrom, index).append(String.format("\\u%04x", (int) next));
        plainFrom = index + 1;
      }
    }
    json.append(string.substring(plainFrom)).append('"');
  }
}
