package backstack;

import backstack.Backstack.Container;
import java.util.HashMap;
import java.util.Map;

/**
 * The running containers and the saved states. All that descend from one reset share their objects,
 * so one of those lanes at a time is in the objects, and the others wait as snapshots.
 */
final class Lanes<R> {
  /** The objects of one reset. */
  private static final class Graph<R> {
    final Container<R> container;

    /** The lane that is in the objects, if any is. */
    Lane<R> occupant;

    /** The last that was taken or restored, if any was. */
    Snapshot latest;

    boolean mayHaveChanged = true;

    Graph(Container<R> container) {
      this.container = container;
    }

    Snapshot snapshot() {
      if (latest == null) {
        latest = Snapshot.of(container, container.host.installation.constantNames());
      } else if (mayHaveChanged) {
        latest = latest.next();
      }
      mayHaveChanged = false;
      return latest;
    }
  }

  /** A saved state is a lane that never runs. */
  private static final class Lane<R> {
    final Graph<R> graph;

    /** Out of date while it is the occupant. */
    Snapshot snapshot;

    Lane(Graph<R> graph, Snapshot snapshot) {
      this.graph = graph;
      this.snapshot = snapshot;
    }

    Lane<R> copy() {
      return new Lane<>(graph, graph.occupant == this ? graph.snapshot() : snapshot);
    }
  }

  private final Map<Integer, Lane<R>> lanes = new HashMap<>();
  private final Map<Long, Lane<R>> saved = new HashMap<>();

  void reset(int number, Container<R> container) {
    Lane<R> lane = new Lane<>(new Graph<>(container), null);
    lane.graph.occupant = lane;
    replace(number, lane);
  }

  void save(int lane, Long state) {
    saved.put(state, find(lanes, lane, "lane").copy());
  }

  void restore(int lane, Long state) {
    replace(lane, find(saved, state, "state").copy());
  }

  void release(Long state) {
    saved.remove(state);
  }

  Container<R> toRead(int number) {
    return enter(number).container;
  }

  Container<R> toChange(int number) {
    Graph<R> graph = enter(number);
    graph.mayHaveChanged = true;
    return graph.container;
  }

  private Graph<R> enter(int number) {
    Lane<R> lane = find(lanes, number, "lane");
    Graph<R> graph = lane.graph;
    if (graph.occupant != lane) {
      Snapshot current = graph.snapshot();
      if (graph.occupant != null) {
        graph.occupant.snapshot = current;
      }
      lane.snapshot.restoreOver(current);
      graph.latest = lane.snapshot;
      graph.occupant = lane;
    }
    return graph;
  }

  private void replace(int number, Lane<R> lane) {
    Lane<R> old = lanes.put(number, lane);
    if (old != null && old.graph.occupant == old) {
      old.graph.occupant = null;
    }
  }

  private static <K, V> V find(Map<K, V> table, K number, String what) {
    V found = table.get(number);
    if (found == null) {
      throw new IllegalArgumentException("there is no " + what + " " + number);
    }
    return found;
  }
}
