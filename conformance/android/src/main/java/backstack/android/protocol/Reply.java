package backstack.android.protocol;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The device after a request. Lists read bottom to top, and leave home out.
 *
 * @param error the simple name of the exception that the app's call threw
 */
public record Reply(
    @Nullable String error,
    List<TaskState> tasks,
    int focusedDisplay,
    List<RecentTask> recents,
    List<Callback> callbacks,
    @Nullable ContainerView container) {

  /**
   * What only a device with a container tells.
   *
   * @param busy whether more would happen without another call
   */
  public record ContainerView(List<ListedTask> tasks, boolean busy) {}

  /** A task as its own app gets it, with the data of its base intent. */
  public record ListedTask(
      int id, @Nullable String data, boolean visible, int activities, @Nullable String top) {}

  /** A task that holds a live activity. */
  public record TaskState(
      int id, int user, int display, boolean aboveHome, String root, List<Instance> activities) {}

  /**
   * A live activity, with the flags of its intent.
   *
   * @param place that of a stub's intent among several that were started at once
   */
  public record Instance(
      int id,
      String activity,
      String state,
      @Nullable String process,
      int flags,
      @Nullable Integer place) {
    /** The extra in which a stub's intent carries its place. */
    public static final String PLACE = "place";
  }

  /** A task that Recents shows. */
  public record RecentTask(int id, String root) {}

  /** A lifecycle callback, with its codes if it is {@code onActivityResult}. */
  public record Callback(
      int instance,
      String activity,
      String callback,
      @Nullable Integer requestCode,
      @Nullable Integer resultCode) {}
}
