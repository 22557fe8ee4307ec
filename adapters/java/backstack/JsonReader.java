package backstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads what the harness writes, as maps, lists, strings, longs and booleans. */
final class JsonReader {
  private static final int KNOWN = 2048;

  /** The same few words come again and again. Here they are by their hashes, with their bytes. */
  private final String[] knownStrings = new String[KNOWN];

  private final byte[][] knownBytes = new byte[KNOWN][];
  private byte[] text;
  private int at;

  /** The value at {@code start}, whose line ends at {@code end} with a line feed. */
  Object read(byte[] bytes, int start, int end) {
    text = bytes;
    at = start;
    try {
      return value();
    } catch (IndexOutOfBoundsException | IllegalArgumentException malformed) {
      String begins = new String(bytes, start, Math.min(end - start, 60), UTF_8);
      throw new IllegalArgumentException("not JSON at byte " + (at - start + 1) + " of: " + begins);
    }
  }

  private Object value() {
    return switch (next()) {
      case '"' -> string();
      case '{' -> object();
      case '[' -> list();
      case 't' -> word("true", true);
      case 'f' -> word("false", false);
      case 'n' -> word("null", null);
      default -> number();
    };
  }

  /** Passes separators, and gives the byte after them. */
  private byte next() {
    byte next = text[at];
    while (next == ',' || next == ':' || next == ' ') {
      next = text[++at];
    }
    return next;
  }

  private Object word(String word, Object value) {
    at += word.length();
    return value;
  }

  private JsonObject object() {
    JsonObject object = new JsonObject();
    for (at++; next() == '"'; ) {
      object.add(string(), value());
    }
    if (text[at++] != '}') {
      throw new IllegalArgumentException();
    }
    return object;
  }

  private List<Object> list() {
    List<Object> list = new ArrayList<>();
    for (at++; next() != ']'; ) {
      list.add(value());
    }
    at++;
    return list;
  }

  private Long number() {
    int sign = text[at] == '-' ? -1 : 1;
    int start = sign < 0 ? ++at : at;
    long number = 0;
    for (; text[at] >= '0' && text[at] <= '9'; at++) {
      number = 10 * number + (text[at] - '0');
    }
    if (at == start) {
      throw new IllegalArgumentException();
    }
    return sign * number;
  }

  private String string() {
    int start = at + 1;
    int end = start;
    int hash = 0;
    for (byte next = text[end]; next != '"'; next = text[++end]) {
      hash = 31 * hash + next;
      end += next == '\\' ? 1 : 0;
    }
    at = end + 1;
    int place = (hash ^ hash >>> 11) & (KNOWN - 1);
    byte[] known = knownBytes[place];
    if (known == null || !Arrays.equals(known, 0, known.length, text, start, end)) {
      knownBytes[place] = Arrays.copyOfRange(text, start, end);
      knownStrings[place] = unescaped(new String(knownBytes[place], UTF_8)).intern();
    }
    return knownStrings[place];
  }

  private static String unescaped(String raw) {
    StringBuilder string = new StringBuilder();
    for (int index = 0; index < raw.length(); index++) {
      char next = raw.charAt(index);
      if (next != '\\') {
        string.append(next);
      } else if (raw.charAt(++index) == 'u') {
        string.append((char) Integer.parseInt(raw, index + 1, index + 5, 16));
        index += 4;
      } else {
        string.append("\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(raw.charAt(index))));
      }
    }
    return string.toString();
  }
}
