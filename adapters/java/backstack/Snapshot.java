package backstack;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Queue;

/**
 * What each object in a graph held at one moment. It is put back into the same objects, and none is
 * copied. So identity, identity hashes, lambdas and views of collections all stay as they were.
 *
 * <p>An event changes little. So a snapshot shares the images of unchanged objects with the one
 * before it, and going from one snapshot to another writes only the images that they do not share.
 */
final class Snapshot {
  private record Image(Object object, Shape shape, Object[] values) {}

  /** Beyond this many images, a hash table finds one sooner than a scan. */
  private static final int LONGEST_SCAN = 200;

  private final Object root;
  private final Map<Object, String> constants;

  /** Those of the objects that can change, some of which may no longer be reachable. */
  private final Image[] images;

  /** How many there were when all were reachable. */
  private final int reachable;

  private Snapshot(Object root, Map<Object, String> constants, Image[] images, int reachable) {
    this.root = root;
    this.constants = constants;
    this.images = images;
    this.reachable = reachable;
  }

  static Snapshot of(Object root, Map<Object, String> constants) {
    Walk walk = new Walk(new Image[0], constants);
    walk.reach(root);
    Image[] images = walk.finish();
    return new Snapshot(root, constants, images, images.length);
  }

  /** The graph as it is now. This one has to be the last that was taken or restored. */
  Snapshot next() {
    if (images.length > 2 * reachable + 16) {
      return of(root, constants);
    }
    Walk walk = null;
    for (int index = 0; index < images.length; index++) {
      Image image = images[index];
      if (!image.shape().holds(image.object(), image.values())) {
        walk = walk == null ? new Walk(images, constants) : walk;
        walk.renew(index);
      }
    }
    return walk == null ? this : new Snapshot(root, constants, walk.finish(), reachable);
  }

  /**
   * The objects have to hold what {@code held} has. Fields come first, as a collection may hash its
   * elements by them, and views last, as they show other collections.
   */
  void restoreOver(Snapshot held) {
    Image[] current = held.images;
    int[] differing = new int[images.length];
    int count = 0;
    for (int index = 0; index < images.length; index++) {
      Image image = images[index];
      if (index >= current.length || current[index] != image) {
        image.shape().writeFields(image.object(), image.values());
        differing[count++] = index;
      }
    }
    writeContents(differing, count, false);
    writeContents(differing, count, true);
  }

  private void writeContents(int[] indices, int count, boolean ofViews) {
    for (int at = 0; at < count; at++) {
      Image image = images[indices[at]];
      if (image.shape().contents != null && image.shape().contents.isView() == ofViews) {
        image.shape().writeContents(image.object(), image.values());
      }
    }
  }

  /** Takes new images, and adds those of the objects that they reach for the first time. */
  private static final class Walk {
    private final Map<Object, String> constants;
    private final Map<Object, Object> seen = new IdentityHashMap<>(8);
    private final Queue<Object> unread = new ArrayDeque<>();
    private final int scanned;
    private Image[] images;
    private int count;

    Walk(Image[] earlier, Map<Object, String> constants) {
      this.constants = constants;
      images = earlier.clone();
      count = earlier.length;
      scanned = Math.min(count, LONGEST_SCAN);
      for (int index = scanned; index < count; index++) {
        seen.put(earlier[index].object(), earlier[index]);
      }
    }

    void renew(int index) {
      Image old = images[index];
      images[index] = read(old.object(), old.shape(), old.values());
    }

    void reach(Object object) {
      if (seen.put(object, object) == null) {
        unread.add(object);
      }
    }

    Image[] finish() {
      for (Object object = unread.poll(); object != null; object = unread.poll()) {
        Image image = read(object, Shape.of(object), new Object[0]);
        if (image.shape().canChange()) {
          if (count == images.length) {
            images = Arrays.copyOf(images, 2 * count + 8);
          }
          images[count++] = image;
        }
      }
      return count == images.length ? images : Arrays.copyOf(images, count);
    }

    private Image read(Object object, Shape shape, Object[] before) {
      Object[] values = shape.read(object);
      for (int index = 0; index < values.length; index++) {
        Object value = values[index];
        boolean isAsBefore = index < before.length && before[index] == value;
        if (!isAsBefore
            && Shape.hasParts(value)
            && !constants.containsKey(value)
            && !hasImage(value)) {
          shape.checkPart(index, value);
          reach(value);
        }
      }
      return new Image(object, shape, values);
    }

    private boolean hasImage(Object object) {
      for (int index = 0; index < scanned; index++) {
        if (images[index].object() == object) {
          return true;
        }
      }
      return false;
    }
  }
}
