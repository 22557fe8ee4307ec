package backstack;

import backstack.Backstack.Token;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.UUID;

/**
 * A hash of an object graph that is the same for graphs that differ only in fresh ids, in how long
 * ago things happened, and in the order within hash tables.
 *
 * <p>Objects and ids are numbered as the walk meets them, and hashed by those numbers. So which of
 * them are equal still counts. Of past times, the order counts.
 */
final class Fingerprint {
  private static final String UUID_FORM = new UUID(0, 0).toString();

  private enum Kind {
    NULL,
    NUMBER,
    TEXT,
    VALUE,
    CONSTANT,
    OBJECT,
    ID,
    COMING_TIME,
    PAST_TIME
  }

  private record TaskId(long id) {}

  /** An object that has a number. */
  private record Visit(Object object, boolean holdsFreshIds) {}

  /** The contents of a hash table, whose entries each take {@code width} values. */
  private record Unordered(Object[] values, int width, boolean holdsFreshIds) {}

  private record Trial(int start, long hash, long firstTime) {
    static final Comparator<Trial> ORDER =
        Comparator.comparingLong(Trial::hash).thenComparingLong(Trial::firstTime);
  }

  private final Map<Object, String> constants;
  private final long now;
  private final Map<Object, Integer> objectNumbers = new IdentityHashMap<>(64);
  private final List<Visit> visits = new ArrayList<>();
  private final Map<Object, Integer> idNumbers = new HashMap<>();
  private final List<Object> ids = new ArrayList<>();
  private final List<Long> pastTimes = new ArrayList<>();
  private final List<Unordered> postponed = new ArrayList<>();
  private final List<Unordered> tied = new ArrayList<>();
  private int visited;
  private long hash;

  Fingerprint(Map<Object, String> constants, long now) {
    this.constants = constants;
    this.now = now;
  }

  /** Gives it the next number, whether or not the graph holds it. */
  void name(Token token) {
    numberOf(token);
  }

  void nameTask(int id) {
    numberOf(new TaskId(id));
  }

  void add(Object root) {
    add(root, false);
  }

  long finish() {
    visitAll();
    // By now most of their entries have numbers from elsewhere, which put them in order.
    while (!postponed.isEmpty() || !tied.isEmpty()) {
      boolean mayWait = !postponed.isEmpty();
      addInOwnOrder((mayWait ? postponed : tied).remove(0), mayWait);
    }
    TreeSet<Long> sorted = new TreeSet<>(pastTimes);
    pastTimes.forEach(time -> mix(sorted.headSet(time).size()));
    return hash;
  }

  private void add(Object value, boolean isFreshId) {
    if (value == null) {
      mix(Kind.NULL, 0);
    } else if (value instanceof Boolean truth) {
      mix(Kind.NUMBER, truth ? 1 : 0);
    } else if (value instanceof Integer || value instanceof Long) {
      addNumber(((Number) value).longValue(), isFreshId);
    } else if (value instanceof String text && !isFreshId) {
      addText(text);
    } else if (value instanceof Token || value instanceof String) {
      mix(Kind.ID, numberOf(value));
    } else if (value instanceof UUID) {
      mix(Kind.ID, numberOf(value.toString()));
    } else if (!Shape.hasParts(value)) {
      mix(Kind.VALUE, Shape.of(value).nameHash);
      addText(Values.text(value));
    } else {
      addObject(value, isFreshId);
    }
  }

  private void addNumber(long number, boolean isFreshId) {
    if (Offsets.isTask(number)) {
      mix(Kind.ID, numberOf(new TaskId(number)));
    } else if (isFreshId && number > 0) {
      // Zero and below stand for "none".
      mix(Kind.ID, numberOf(number));
    } else if (!Offsets.isTime(number)) {
      mix(Kind.NUMBER, number);
    } else if (number >= now) {
      mix(Kind.COMING_TIME, number - now);
    } else {
      mix(Kind.PAST_TIME, 0);
      pastTimes.add(number);
    }
  }

  private void addText(String text) {
    int from = 0;
    for (int dash = text.indexOf('-');
        dash >= 0;
        dash = text.indexOf('-', Math.max(dash + 1, from))) {
      int start = dash - UUID_FORM.indexOf('-');
      if (start >= from && hasUuidAt(text, start)) {
        mix(Kind.TEXT, hash(text.substring(from, start)));
        from = start + UUID_FORM.length();
        mix(Kind.ID, numberOf(text.substring(start, from)));
      }
    }
    mix(Kind.TEXT, hash(text.substring(from)));
  }

  private static boolean hasUuidAt(String text, int start) {
    boolean fits = start + UUID_FORM.length() <= text.length();
    for (int index = 0; fits && index < UUID_FORM.length(); index++) {
      char found = text.charAt(start + index);
      fits = UUID_FORM.charAt(index) == '-' ? found == '-' : HexFormat.isHexDigit(found);
    }
    return fits;
  }

  private void addObject(Object object, boolean holdsFreshIds) {
    String name = constants.get(object);
    if (name != null) {
      mix(Kind.CONSTANT, hash(name));
      return;
    }
    Integer number = objectNumbers.get(object);
    if (number == null) {
      number = visits.size();
      objectNumbers.put(object, number);
      visits.add(new Visit(object, holdsFreshIds));
    }
    mix(Kind.OBJECT, number);
  }

  private int numberOf(Object id) {
    Integer number = idNumbers.putIfAbsent(id, ids.size());
    if (number != null) {
      return number;
    }
    ids.add(id);
    return ids.size() - 1;
  }

  private void visitAll() {
    while (visited < visits.size()) {
      visit(visits.get(visited++));
    }
  }

  private void visit(Visit visit) {
    Object object = visit.object();
    if (object instanceof RecordNumbers) {
      return;
    }
    Shape shape = Shape.of(object);
    Object[] values = shape.read(object);
    mix(shape.nameHash);
    mix(values.length);
    int fields = shape.fieldCount();
    for (int index = 0; index < fields; index++) {
      add(values[index], shape.isFreshId(index));
    }
    int width = object instanceof Map ? 2 : 1;
    if (values.length - fields > width && !Contents.isOrdered(object)) {
      Object[] contents = Arrays.copyOfRange(values, fields, values.length);
      postponed.add(new Unordered(contents, width, visit.holdsFreshIds()));
    } else {
      for (int start = fields; start < values.length; start += width) {
        addEntry(values, start, width, visit.holdsFreshIds());
      }
    }
  }

  private void addEntry(Object[] values, int start, int width, boolean isFreshId) {
    add(values[start], isFreshId);
    if (width == 2) {
      add(values[start + 1], false);
    }
  }

  /**
   * In the order of the hashes that the entries would each have if they came next. If two look
   * alike, a later table may tell them apart, so this one waits for those, once.
   */
  private void addInOwnOrder(Unordered table, boolean mayWait) {
    List<Trial> trials = new ArrayList<>();
    for (int start = 0; start < table.values().length; start += table.width()) {
      trials.add(tryEntry(table, start));
    }
    trials.sort(Trial.ORDER);
    for (int index = 1; mayWait && index < trials.size(); index++) {
      if (Trial.ORDER.compare(trials.get(index - 1), trials.get(index)) == 0) {
        tied.add(table);
        return;
      }
    }
    for (Trial trial : trials) {
      addEntry(table.values(), trial.start(), table.width(), table.holdsFreshIds());
    }
    visitAll();
  }

  /** Hashes an entry and what it alone reaches, but for further tables, and leaves no trace. */
  private Trial tryEntry(Unordered table, int start) {
    long hashBefore = hash;
    int objectsBefore = visits.size();
    int idsBefore = ids.size();
    int timesBefore = pastTimes.size();
    int tablesBefore = postponed.size();
    addEntry(table.values(), start, table.width(), table.holdsFreshIds());
    visitAll();
    List<Long> times = pastTimes.subList(timesBefore, pastTimes.size());
    Trial tried = new Trial(start, hash, times.isEmpty() ? 0 : times.get(0));
    times.clear();
    while (visits.size() > objectsBefore) {
      objectNumbers.remove(visits.remove(visits.size() - 1).object());
    }
    while (ids.size() > idsBefore) {
      idNumbers.remove(ids.remove(ids.size() - 1));
    }
    postponed.subList(tablesBefore, postponed.size()).clear();
    visited = objectsBefore;
    hash = hashBefore;
    return tried;
  }

  private void mix(Kind kind, long value) {
    mix(kind.ordinal());
    mix(value);
  }

  private void mix(long value) {
    hash = mixed(hash, value);
  }

  /** {@link String#hashCode} has too few bits, and collides on short names. */
  static long hash(String text) {
    long hash = text.length();
    long lastFour = 0;
    for (int index = 0; index < text.length(); index++) {
      lastFour = lastFour << Character.SIZE | text.charAt(index);
      if (index % 4 == 3) {
        hash = mixed(hash, lastFour);
      }
    }
    return mixed(hash, lastFour);
  }

  private static long mixed(long hash, long value) {
    long product = (hash + value + 0x9E3779B97F4A7C15L) * 0xBF58476D1CE4E5B9L;
    return product ^ (product >>> 29);
  }
}
