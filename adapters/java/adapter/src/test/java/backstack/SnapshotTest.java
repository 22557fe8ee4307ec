package backstack;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Test;

class SnapshotTest {
  private static final class Node {
    int number;
    Object next;

    Node(int number, Object next) {
      this.number = number;
      this.next = next;
    }
  }

  private Snapshot latest;

  private Snapshot snapshotOf(Object... roots) {
    return latest = Snapshot.of(roots, Map.of());
  }

  private Snapshot takeNext() {
    return latest = latest.next();
  }

  private void restore(Snapshot snapshot) {
    snapshot.restoreOver(latest.next());
    latest = snapshot;
  }

  @Test
  void anyWalkAmongSnapshotsFindsEachAsItWasLeft() {
    Random random = new Random(1);
    List<Node> nodes = new ArrayList<>(List.of(new Node(0, null)));
    List<Snapshot> snapshots = new ArrayList<>(List.of(snapshotOf(nodes)));
    List<String> descriptions = new ArrayList<>(List.of(describe(nodes)));
    for (int step = 0; step < 800; step++) {
      int back = Math.max(0, snapshots.size() - 1 - random.nextInt(step % 50 == 0 ? 100 : 2));
      restore(snapshots.get(back));
      assertEquals(descriptions.get(back), describe(nodes));
      for (int change = 0; change < 4; change++) {
        Node any = nodes.get(random.nextInt(nodes.size()));
        switch (random.nextInt(5)) {
          case 0 -> any.number = random.nextInt(1_000);
          case 1 -> any.next = nodes.get(random.nextInt(nodes.size()));
          case 2 ->
              nodes.set(random.nextInt(nodes.size()), any.next == null ? any : (Node) any.next);
          default -> nodes.add(new Node(step, any));
        }
      }
      snapshots.add(takeNext());
      descriptions.add(describe(nodes));
    }
  }

  private static String describe(List<Node> nodes) {
    StringBuilder text = new StringBuilder();
    for (Node node : nodes) {
      text.append(node.number)
          .append('>')
          .append(node.next instanceof Node next ? next.number : -1)
          .append(' ');
    }
    return text.toString();
  }

  @Test
  void twoFuturesOfOneStateCanEachBeReturnedTo() {
    Node root = new Node(1, null);
    Node child = new Node(2, root);
    root.next = child;
    Snapshot start = snapshotOf(root);
    child.number = 3;
    Snapshot changed = takeNext();
    restore(start);
    root.next = null;
    Snapshot cut = takeNext();

    restore(changed);
    assertSame(child, root.next);
    assertEquals(3, child.number);
    restore(cut);
    assertEquals(null, root.next);
    restore(start);
    assertEquals(2, ((Node) root.next).number);
  }

  @Test
  void everyKindOfCollectionGetsItsElementsBackInOrder() {
    List<Collection<Integer>> collections =
        List.of(
            new ArrayList<>(),
            new LinkedList<>(),
            new ArrayDeque<>(),
            new HashSet<>(),
            new PriorityQueue<>(),
            new TreeSet<>(Comparator.comparing(number -> -number)),
            new CopyOnWriteArrayList<>(),
            ConcurrentHashMap.newKeySet(),
            Collections.synchronizedList(new ArrayList<>()));
    for (Collection<Integer> collection : collections) {
      collection.addAll(List.of(5, 1, 3));
      Object[] before = collection.toArray();
      Snapshot snapshot = snapshotOf(collection);
      collection.remove(1);
      collection.addAll(List.of(9, 0));
      restore(snapshot);
      assertArrayEquals(before, collection.toArray(), collection.getClass().getName());
    }
  }

  @Test
  void aViewStillShowsWhatItIsAViewOf() {
    Map<String, Integer> map = new LinkedHashMap<>(Map.of("a", 1));
    Set<String> keys = map.keySet();
    Map<String, Integer> readOnly = Collections.unmodifiableMap(map);
    Snapshot snapshot = snapshotOf(keys, readOnly, map);
    map.clear();

    restore(snapshot);
    map.put("b", 2);

    assertEquals(List.of("a", "b"), List.copyOf(keys));
    assertEquals(Map.of("a", 1, "b", 2), readOnly);
  }

  @Test
  void whatRecordsLambdasArraysAndHoldersReachIsRestored() {
    record Pair(Node node, List<Node> fixed) {}
    Node[] nodes = new Node[7];
    Arrays.setAll(nodes, number -> new Node(number, null));
    Node captured = nodes[2];
    IntSupplier lambda = () -> captured.number;
    int[] numbers = {7};
    AtomicInteger counter = new AtomicInteger(4);
    BitSet bits = new BitSet();
    Map<Node, Node> map = new IdentityHashMap<>(Map.of(nodes[5], nodes[6]));
    Snapshot snapshot =
        snapshotOf(
            new Pair(nodes[0], List.of(nodes[1])),
            lambda,
            Optional.of(nodes[3]),
            new AtomicReference<>(nodes[4]),
            map,
            numbers,
            counter,
            bits);
    Arrays.stream(nodes).forEach(node -> node.number = -1);
    numbers[0] = counter.incrementAndGet();
    bits.set(3);

    restore(snapshot);

    assertArrayEquals(
        new int[] {0, 1, 2, 3, 4, 5, 6},
        Arrays.stream(nodes).mapToInt(node -> node.number).toArray());
    assertEquals(List.of(7, 4, 0), List.of(numbers[0], counter.get(), bits.cardinality()));
  }

  @Test
  void aSubclassOfACollectionKeepsItsFieldsAndItsEntries() {
    final class Counting extends HashMap<String, Integer> {
      private static final long serialVersionUID = 1;
      int version;
    }
    Counting map = new Counting();
    map.put("a", 1);
    Snapshot snapshot = snapshotOf(map);
    map.put("a", ++map.version + 1);

    restore(snapshot);

    assertEquals(0, map.version);
    assertEquals(Map.of("a", 1), map);
  }

  @Test
  void aLongChainDoesNotOverflowTheStack() {
    Node last = new Node(0, null);
    Node first = last;
    for (int count = 0; count < 50_000; count++) {
      first = new Node(0, first);
    }
    Snapshot snapshot = snapshotOf(first);
    last.number = 1;
    restore(snapshot);
    assertEquals(0, last.number);
  }

  @Test
  void whatCannotBeSavedIsNamedUnlessItIsAConstant() {
    Node holder = new Node(0, new Random());
    String message = assertThrows(CannotSave.class, () -> snapshotOf(holder)).getMessage();
    assertTrue(
        message.startsWith("backstack.SnapshotTest$Node.next holds a java.util.Random"), message);

    Snapshot snapshot = latest = Snapshot.of(holder, Map.of(holder.next, "random"));
    holder.number = 1;
    restore(snapshot);
    assertEquals(0, holder.number);
  }
}
