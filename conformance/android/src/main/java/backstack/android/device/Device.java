package backstack.android.device;

import android.app.ActivityThread;
import android.content.Context;
import android.content.res.Configuration;
import android.content.res.Resources;
import android.os.Looper;
import android.os.UserHandle;
import android.util.DisplayMetrics;
import backstack.android.Level;
import backstack.android.Reflection;
import backstack.android.protocol.Reply;
import backstack.android.protocol.Reply.Callback;
import backstack.android.protocol.Reply.ContainerView;
import backstack.android.protocol.Request;
import backstack.android.sandbox.AndroidJar;
import backstack.android.sandbox.Failures;
import com.android.internal.policy.AttributeCache;
import com.android.server.LockGuard;
import com.android.server.wm.SystemServer;
import com.android.server.wm.TaskReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;
import org.robolectric.RuntimeEnvironment;
import org.robolectric.annotation.ResourcesMode;
import org.robolectric.config.ConfigurationRegistry;

/** One boot of a phone. Each scenario gets a new one, so that none depends on what ran before. */
public final class Device {
  private static @Nullable Device current;
  private static @Nullable Context systemContext;

  private final Packages packages;
  private final boolean blocksBackgroundStarts;
  private final Displays displays = new Displays();
  private final Processes processes = new Processes();
  private final Instances instances = new Instances();
  private final SortedSet<Integer> users = new TreeSet<>(List.of(UserHandle.USER_SYSTEM));
  private final List<Callback> callbacks = new ArrayList<>();
  private final SystemServer system = new SystemServer();
  private final boolean hasContainer;
  private @Nullable ContainerCalls container;
  private boolean isBusy;
  private boolean hasSkippedLaunch;
  private boolean hasKilledWhileBusy;
  private @Nullable String swallowed;

  private Device(Request reset) {
    packages = new Packages(reset.activities());
    hasContainer = reset.container() != null;
    blocksBackgroundStarts = reset.blocksBackgroundStarts();
  }

  /** Sets up what outlives a boot: the looper and Android's resources. */
  public static void startRuntime() {
    Reflection.set(RuntimeEnvironment.class, "apiLevel", AndroidJar.API);
    ConfigurationRegistry.instance =
        new ConfigurationRegistry(Map.of(ResourcesMode.Mode.class, ResourcesMode.Mode.BINARY));
    RuntimeEnvironment.setAndroidFrameworkJarPath(AndroidJar.PATH);
    Looper.prepare();
    Reflection.set(Looper.class, "sMainLooper", Looper.myLooper());
    DisplayMetrics metrics = new DisplayMetrics();
    Displays.info(0).getAppMetrics(metrics);
    Configuration configuration = new Configuration();
    configuration.densityDpi = Displays.DENSITY;
    configuration.smallestScreenWidthDp = (int) (Displays.WIDTH / metrics.density);
    Resources.updateSystemConfiguration(configuration, metrics, null);
    ActivityThread thread = Reflection.construct(ActivityThread.class);
    Reflection.set(ActivityThread.class, "sCurrentActivityThread", thread);
    systemContext = Contexts.create(thread, "android", UserHandle.USER_SYSTEM);
    Reflection.set(thread, "mInitialApplication", Contexts.application(systemContext));
    AttributeCache.init(systemContext);
  }

  /** Replaces the device, and leaves the new one showing home. */
  static Device boot(Request reset) {
    CallingIdentity.SYSTEM.assume();
    MainThread.clear();
    // Its list of locks would keep every earlier window manager alive.
    ((Map<?, ?>) Reflection.get(LockGuard.class, "sKnown")).clear();
    Device device = new Device(reset);
    current = device;
    device.system.boot(systemContext(), reset.recentsTrimming());
    device.settle();
    return device;
  }

  public static Device current() {
    if (current == null) {
      throw Failures.fail("the first request must be reset");
    }
    return current;
  }

  public static Context systemContext() {
    return systemContext;
  }

  public Packages packages() {
    return packages;
  }

  public Displays displays() {
    return displays;
  }

  public Processes processes() {
    return processes;
  }

  public Instances instances() {
    return instances;
  }

  public SystemServer system() {
    return system;
  }

  public boolean blocksBackgroundStarts() {
    return blocksBackgroundStarts;
  }

  public boolean hasContainer() {
    return hasContainer;
  }

  /** User 0, and those of its profiles that have been used. */
  public int[] users() {
    return users.stream().mapToInt(Integer::intValue).toArray();
  }

  void startUser(int user) {
    if (users.add(user)) {
      Level.setProfiles(system.windowManager(), users());
      system.internal().loadRecentTasksForUser(user);
    }
  }

  /** Lets every callback, transition and timeout run out. */
  public void settle() {
    runUntil(() -> false);
  }

  /** Stops where a container would hear of an activity, which can be in mid-transition. */
  void runUntilCalled() {
    runUntil(() -> !callbacks.isEmpty());
  }

  void leaveBusy() {
    isBusy = true;
  }

  boolean isBusy() {
    return isBusy;
  }

  private void runUntil(BooleanSupplier stops) {
    isBusy = !MainThread.settle(processes::dispatch, stops);
    if (!isBusy) {
      system.refreshRanksAndFocus();
      hasSkippedLaunch = false;
      hasKilledWhileBusy = false;
    }
  }

  void setContainer(ContainerCalls calls) {
    container = calls;
  }

  ContainerCalls container() {
    if (container == null) {
      throw Failures.fail("the request is unknown, or needs a container");
    }
    return container;
  }

  /** From API 35 Android logs its own crash in a start, and the app only hears that it failed. */
  public void noteSwallowed(NullPointerException crash) {
    swallowed = crash.getClass().getSimpleName();
  }

  public void noteSkippedLaunch() {
    hasSkippedLaunch = true;
  }

  /** Whether an app has skipped the launch of an activity since Android was last at rest. */
  public boolean hasSkippedLaunch() {
    return hasSkippedLaunch;
  }

  void noteKill() {
    hasKilledWhileBusy |= isBusy;
  }

  /** Whether a process was killed that may have had answers to give, since Android was at rest. */
  public boolean hasKilledWhileBusy() {
    return hasKilledWhileBusy;
  }

  void record(Callback callback) {
    callbacks.add(callback);
  }

  /** The state now, with the callbacks since the last reply. */
  Reply reply(@Nullable String error) {
    TaskReader reader = new TaskReader(system, instances, isBusy);
    Reply reply =
        new Reply(
            swallowed == null ? error : swallowed,
            reader.tasks(),
            reader.focusedDisplay(),
            reader.recents(),
            List.copyOf(callbacks),
            container == null ? null : new ContainerView(container.listTasks(), isBusy));
    callbacks.clear();
    swallowed = null;
    return reply;
  }
}
