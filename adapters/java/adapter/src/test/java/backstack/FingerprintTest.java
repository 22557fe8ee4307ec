package backstack;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;

import backstack.Backstack.Token;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class FingerprintTest {
  private static final long NOW = Offsets.TIME + 100_000;

  /** Its hash code differs from run to run. */
  private static final class Box {
    final Object content;

    Box(Object content) {
      this.content = content;
    }
  }

  private record Tagged(@FreshId long tag, @FreshId long next, @FreshId Map<Long, Integer> sizes) {}

  private static long of(Object... roots) {
    return naming(List.of(), roots);
  }

  private static long naming(List<Token> live, Object... roots) {
    Fingerprint fingerprint = new Fingerprint(Map.of(), NOW);
    live.forEach(fingerprint::name);
    fingerprint.add(roots);
    return fingerprint.finish();
  }

  @Test
  void statesThatDifferInAnythingElseDiffer() {
    Runnable one = () -> {};
    Runnable other = () -> {};
    Box shared = new Box(1);
    List<Object> states =
        List.of(
            0,
            1,
            "Aa",
            "BB",
            "",
            Integer.MAX_VALUE,
            Integer.MAX_VALUE - 1,
            1.5,
            2.5,
            'a',
            'b',
            one,
            other,
            Thread.State.NEW,
            Thread.State.BLOCKED,
            new Box(null),
            new Box(0),
            new int[] {1},
            new int[] {2},
            List.of(1, 2),
            List.of(2, 1),
            List.of(List.of(1), List.of()),
            List.of(List.of(), List.of(1)),
            List.of(shared, shared),
            List.of(shared, new Box(1)),
            Set.of(1, 2),
            Set.of(1, 3),
            Map.of(1, "a", 2, "b"),
            Map.of(1, "b", 2, "a"),
            new LinkedHashSet<>(List.of(1, 2)),
            new LinkedHashSet<>(List.of(2, 1)),
            Collections.synchronizedSet(new LinkedHashSet<>(List.of(1, 2))),
            Collections.synchronizedSet(new LinkedHashSet<>(List.of(2, 1))));
    assertEquals(
        states.size(), states.stream().map(state -> of(new Box(state))).distinct().count());
  }

  @Test
  void freshIdsAreRenamedAndWhichAreEqualStillCounts() {
    List<List<?>> kinds =
        List.of(
            Stream.of(1, 2, 3).map(number -> new Token(number)).toList(),
            Stream.of(1, 2, 3).map(number -> Offsets.TASK + number).toList(),
            Stream.generate(UUID::randomUUID).limit(3).toList(),
            Stream.generate(() -> "stub:" + UUID.randomUUID()).limit(3).toList());
    for (List<?> ids : kinds) {
      assertEquals(of(ids.get(0), ids.get(1), ids.get(0)), of(ids.get(2), ids.get(0), ids.get(2)));
      assertNotEquals(
          of(ids.get(0), ids.get(1), ids.get(0)), of(ids.get(0), ids.get(1), ids.get(1)));
    }
  }

  @Test
  void markedFieldsAreRenamedButNotAMapsValues() {
    long first = of(new Tagged(1, 2, Map.of(1L, 5)));
    assertEquals(first, of(new Tagged(8, 9, Map.of(8L, 5))));
    assertNotEquals(first, of(new Tagged(8, 9, Map.of(7L, 5))));
    assertNotEquals(first, of(new Tagged(1, 2, Map.of(1L, 6))));
    assertNotEquals(of(new Tagged(0, 2, Map.of())), of(new Tagged(1, 2, Map.of())));
  }

  @Test
  void aTokenIsKnownByItsPlaceOnTheHost() {
    List<Token> early = List.of(new Token(1), new Token(2));
    List<Token> late = List.of(new Token(9), new Token(7));
    assertEquals(naming(early, early.get(1)), naming(late, late.get(1)));
    assertNotEquals(naming(early, early.get(1)), naming(early, early.get(0)));
    assertNotEquals(naming(early, early.get(1)), naming(early, new Token(3)));
  }

  @Test
  void ofPastTimesOnlyTheOrderCounts() {
    assertEquals(of(NOW - 10, NOW - 5), of(NOW - 9_000, NOW - 2_001));
    assertNotEquals(of(NOW - 10, NOW - 5), of(NOW - 5, NOW - 10));
    assertNotEquals(of(NOW + 2_000), of(NOW + 5_000));
    assertNotEquals(of(NOW), of(NOW - 1));
  }

  @Test
  void identityHashesDoNotShow() {
    assertEquals(
        1, IntStream.range(0, 50).mapToLong(run -> of(tablesOfLookAlikes())).distinct().count());
  }

  private static Object[] tablesOfLookAlikes() {
    List<Box> boxes = new ArrayList<>();
    Map<Box, Integer> places = new HashMap<>();
    for (int place = 0; place < 6; place++) {
      boxes.add(new Box(place / 3));
      places.put(boxes.get(place), place);
    }
    return new Object[] {
      new HashSet<>(boxes),
      places,
      new HashSet<>(List.of(new Box(NOW - 1), new Box(NOW - 2))),
      NOW - 1
    };
  }
}
