package backstack;

import static backstack.Json.object;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * Lets {@code backstack verify --subject 'exec:java ...'} check a container that is written in
 * Java. Extend {@link Container}, and call {@link #serve} from {@code main}. This package needs
 * Java 17 and nothing else. See docs/java.md.
 */
public final class Backstack {
  private Backstack() {}

  /**
   * Answers the harness until it closes the pipe. {@code factory} makes a fresh container before
   * each trace, so keep no state in static fields. {@code System.out} goes to standard error from
   * here on.
   */
  public static <R> void serve(About about, Function<Host<R>, Container<R>> factory) {
    System.setOut(System.err);
    new Server<>(new Pipe(System.in, new FileOutputStream(FileDescriptor.out)), about, factory)
        .run();
  }

  /**
   * The stubs in the container's manifest, and the features that it wants checked. A {@code
   * fingerprintLimit} of 0 leaves it to the harness.
   */
  public record About(
      String name,
      String version,
      int slots,
      int extraStubs,
      int launchTimeoutMillis,
      List<String> features,
      boolean saves,
      int fingerprintLimit,
      boolean swaps,
      List<String> ignoredEvents) {

    public About(
        String name,
        String version,
        int slots,
        int extraStubs,
        int launchTimeoutMillis,
        List<String> features) {
      this(
          name,
          version,
          slots,
          extraStubs,
          launchTimeoutMillis,
          features,
          false,
          0,
          false,
          List.of());
    }

    /** The adapter saves all that the container's fields reach, so the search is exhaustive. */
    public About saving() {
      return saving(0);
    }

    /** The search goes on from that many of the container's states for each of Android's. */
    public About saving(int limit) {
      return new About(
          name,
          version,
          slots,
          extraStubs,
          launchTimeoutMillis,
          features,
          true,
          limit,
          swaps,
          ignoredEvents);
    }

    /** The container calls {@link Host#swap} for each stub that is created. */
    public About swapping() {
      return new About(
          name,
          version,
          slots,
          extraStubs,
          launchTimeoutMillis,
          features,
          saves,
          fingerprintLimit,
          true,
          ignoredEvents);
    }

    /** Spares the container those of "idle", "tick", "resumed", "stopped" and "records". */
    public About ignoring(String... events) {
      return new About(
          name,
          version,
          slots,
          extraStubs,
          launchTimeoutMillis,
          features,
          saves,
          fingerprintLimit,
          swaps,
          List.of(events));
    }
  }

  public record ComponentName(String packageName, String className) {}

  /** Stands for an activity's {@code IBinder}. One activity's token is always the same object. */
  public record Token(long value) {}

  /** An implicit one has a component whose names are both empty. */
  public record Intent(
      ComponentName component,
      int flags,
      String action,
      String data,
      String type,
      Set<String> categories,
      String intentPackage,
      Map<String, String> extras) {
    public static final int NO_HISTORY = 0x40000000;
    public static final int SINGLE_TOP = 0x20000000;
    public static final int NEW_TASK = 0x10000000;
    public static final int MULTIPLE_TASK = 0x08000000;
    public static final int CLEAR_TOP = 0x04000000;
    public static final int FORWARD_RESULT = 0x02000000;
    public static final int PREVIOUS_IS_TOP = 0x01000000;
    public static final int EXCLUDE_FROM_RECENTS = 0x00800000;
    public static final int BROUGHT_TO_FRONT = 0x00400000;
    public static final int RESET_TASK_IF_NEEDED = 0x00200000;
    public static final int NEW_DOCUMENT = 0x00080000;
    public static final int REORDER_TO_FRONT = 0x00020000;
    public static final int CLEAR_TASK = 0x00008000;
    public static final int TASK_ON_HOME = 0x00004000;
    public static final int LAUNCH_ADJACENT = 0x00001000;

    public Intent(
        ComponentName component,
        int flags,
        String action,
        String data,
        String type,
        Set<String> categories) {
      this(component, flags, action, data, type, categories, null, Map.of());
    }

    public boolean has(int wanted) {
      return (flags & wanted) == wanted;
    }

    public boolean isImplicit() {
      return component.className().isEmpty();
    }

    public Intent withFlags(int all) {
      return new Intent(component, all, action, data, type, categories, intentPackage, extras);
    }

    public Intent withComponent(ComponentName other) {
      return new Intent(other, flags, action, data, type, categories, intentPackage, extras);
    }

    /** Compares the component, the action, the data, the type and the categories. */
    public boolean filterEquals(Intent other) {
      return filter().equals(other.filter());
    }

    private Intent filter() {
      return new Intent(component, 0, action, data, type, categories);
    }
  }

  /** The attributes have the manifest's names and values, with every default filled in. */
  public record ActivityInfo(ComponentName component, Map<?, ?> attributes) {
    public String launchMode() {
      return (String) attributes.get("launchMode");
    }

    /** Empty if it has none. */
    public String taskAffinity() {
      return (String) attributes.get("taskAffinity");
    }

    public String processName() {
      return (String) attributes.get("process");
    }

    public boolean is(String attribute) {
      return (Boolean) attributes.get(attribute);
    }

    /** Who owns its process: the package, or all packages of a shared user id. */
    public String app() {
      Object shared = attributes.get("sharedUserId");
      return shared == null ? component.packageName() : "shared:" + shared;
    }
  }

  public record RecentTask(int id, @FreshId Long tag, boolean visible, int activities, Stub top) {}

  /** In order of last use. If the list is {@code cut}, a task that it lacks may still be there. */
  public record RecentTasks(List<RecentTask> tasks, boolean cut) {}

  /** Variant 0 is {@code ProxyActivity$P<slot>}, or its transparent counterpart. */
  public record Stub(int slot, boolean translucent, int variant) {}

  /** What {@code ProxyActivityRecord.saveStub} puts into a stub's intent. */
  public record ProxyExtras<R>(int userId, Intent target, R record) {}

  /** {@code state} is "launching", "resumed", "covered", or null if the container keeps none. */
  public record ActivityEntry<R>(
      R record, int slot, String state, ComponentName callingActivity, String callingPackage) {
    public ActivityEntry(R record, int slot, String state) {
      this(record, slot, state, null, null);
    }
  }

  /** {@code taskId} is {@link #UNKNOWN} until the host has reported the task. */
  public record TaskEntry<R>(int taskId, int userId, List<ActivityEntry<R>> activities) {
    public static final int UNKNOWN = Integer.MIN_VALUE;
  }

  /**
   * The container's own records, for the harness to compare with the host's tasks. {@code
   * brokenInvariants} is null if the container checks none.
   */
  public record Records<R>(
      List<TaskEntry<R>> tasks,
      List<Integer> slots,
      int pendingLaunches,
      List<ActivityEntry<R>> inNoTask,
      List<String> brokenInvariants) {
    public Records(List<TaskEntry<R>> tasks, List<Integer> slots, int pendingLaunches) {
      this(tasks, slots, pendingLaunches, List.of(), null);
    }
  }

  /**
   * Throw it where Android would: "ActivityNotFound", "Security", "AndroidRuntime" or
   * "IllegalArgument".
   */
  public static final class Refused extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Refused(String exception) {
      super(exception);
    }
  }

  /**
   * The shape of a container's {@code ActivityStack}. {@code R} is its activity record, which
   * travels in a stub's extras as a binder would. Any exception but {@link Refused} becomes a
   * counterexample.
   */
  public abstract static class Container<R> {
    protected final Host<R> host;

    protected Container(Host<R> host) {
      this.host = host;
    }

    /**
     * {@code resultTo} is the calling activity, or null. {@code callingPackage} is set if a context
     * calls; with neither it is the launcher. {@code requestCode} is -1 for none.
     */
    public abstract void startActivityLocked(
        int userId, Intent intent, Token resultTo, int requestCode, String callingPackage);

    /** Override this one to learn {@code resultWho}. */
    public void startActivityLocked(
        int userId,
        Intent intent,
        Token resultTo,
        String resultWho,
        int requestCode,
        String callingPackage) {
      startActivityLocked(userId, intent, resultTo, requestCode, callingPackage);
    }

    public void startActivities(
        int userId, List<Intent> intents, Token resultTo, int requestCode, String callingPackage) {
      throw new UnsupportedOperationException("start-all");
    }

    /** The guest starts an activity of the host, such as a chooser. The host then makes it. */
    public void onStartOutside(
        int userId, Token resultTo, String resultWho, int requestCode, boolean translucent) {}

    public abstract void onActivityCreated(int userId, int taskId, Token token, R record);

    /** The stub's own {@code onCreate} runs, as the guest was not swapped in. */
    public void onStubCreated(int userId, int taskId, Token token, R record) {
      throw new UnsupportedOperationException("missed-swaps");
    }

    public abstract void onActivityResumed(int userId, Token token);

    public void onActivityStopped(int userId, Token token) {}

    public abstract void onActivityDestroyed(int userId, Token token);

    /** The guest calls {@code finish()}. Nothing finishes until {@link Host#finish} is called. */
    public abstract void onFinishActivity(int userId, Token token, int resultCode);

    /** Override this one to learn the result's {@code data}, which may be null. */
    public void onFinishActivity(int userId, Token token, int resultCode, Intent data) {
      onFinishActivity(userId, token, resultCode);
    }

    public void onBackPressed(int userId, Token token) {
      onFinishActivity(userId, token, 0, null);
    }

    public void moveTaskToFront(int userId, int taskId) {
      host.moveTaskToFront(taskId);
    }

    public void moveTaskToBack(int userId, int taskId) {
      host.moveTaskToBack(taskId);
    }

    /** The guest calls {@code AppTask.finishAndRemoveTask}. */
    public void onFinishAndRemoveTask(int userId, int taskId) {
      host.removeTask(taskId);
    }

    /** A service needs this process, which does not run yet. */
    public void onServiceProcessNeeded(int userId, String packageName, String processName) {
      throw new UnsupportedOperationException("full-slots");
    }

    public void onProcessDied(int slot) {}

    /** Finish the app's activities and kill its processes. */
    public void onAppForceStopped(int userId, String packageName) {
      throw new UnsupportedOperationException("force-stop");
    }

    /** {@link Host#resolveActivity(int, Intent)} no longer finds the app. */
    public void onAppUninstalled(int userId, String packageName) {
      onAppForceStopped(userId, packageName);
    }

    public void onAppInstalled(int userId, String packageName) {}

    public void onVirtualUserRemoved(int userId) {
      host.packages().forEach(packageName -> onAppUninstalled(userId, packageName));
    }

    public void onScreenSwitched(boolean isOn) {}

    /** The host is idle. */
    public void synchronizeTasks() {}

    /** Every launch so far has timed out: where a handler would run {@code LAUNCH_TIME_OUT}. */
    public void onLaunchTimeout() {}

    /** Save what the container would save, forget the rest, and load it again. */
    public void onRestart() {
      throw new UnsupportedOperationException("restart");
    }

    /** Null leaves the properties of records unchecked. */
    public Records<R> records() {
      return null;
    }
  }

  /** What an unprivileged app can ask of Android. Tasks change at once; callbacks come later. */
  public static final class Host<R> {
    final Connection connection;
    final Installation installation;
    final RecordNumbers<R> numbers = new RecordNumbers<>();
    final Uninstalled uninstalled = new Uninstalled();

    Host(Connection connection, Installation installation) {
      this.connection = connection;
      this.installation = installation;
    }

    public long uptimeMillis() {
      return connection.now();
    }

    /** The level whose behaviour the guests expect. */
    public int apiLevel() {
      return installation.apiLevel();
    }

    public List<Integer> users() {
      return installation.users();
    }

    /** Every user begins with all of these. */
    public List<String> packages() {
      return installation.packages();
    }

    public List<ActivityInfo> activities() {
      return installation.activities();
    }

    /** Null if no app has it. A disabled activity is found by its name. */
    public ActivityInfo resolveActivity(Intent intent) {
      return installation.resolve(intent);
    }

    /** Null also if the app is uninstalled for this user. */
    public ActivityInfo resolveActivity(int userId, Intent intent) {
      ActivityInfo info = resolveActivity(intent);
      return info == null || uninstalled.has(userId, info.component().packageName()) ? null : info;
    }

    /** The record in the extras of a stub that calls, perhaps before it is reported as created. */
    public R recordOf(Token token) {
      return numbers.recordOf(token);
    }

    /**
     * The one object of this name, made on first use. It must never change, for it is not saved and
     * is fingerprinted by its name.
     */
    public <T> T constant(String name, Class<T> type, Supplier<T> factory) {
      return type.cast(installation.constant(name, factory));
    }

    public void startProcess(int slot, int userId, ActivityInfo info) {
      startProcess(slot, userId, info.app(), info.processName());
    }

    /** {@code app} is as {@link ActivityInfo#app} gives it. */
    public void startProcess(int slot, int userId, String app, String processName) {
      send("startProcess", "slot", slot, "user", userId, "app", app, "process", processName);
    }

    public void killProcess(int slot) {
      send("killProcess", "slot", slot);
    }

    /** From the application context. */
    public void startStub(StubIntent<R> stub) {
      send(stub);
    }

    /** The same, with a tag as the intent's data. {@link RecentTask#tag} gives it back. */
    public void startStubInNewTask(Stub stub, int flags, ProxyExtras<R> extras, long tag) {
      send(new StubIntent<>(stub, flags, extras), "place", object("newTask", tag));
    }

    /** {@code AppTask.startActivity} */
    public void startStubInTask(StubIntent<R> stub, int taskId) {
      send(stub, "place", object("inTask", connection.hostTaskId(taskId)));
    }

    public void startStubInTask(Stub stub, int flags, ProxyExtras<R> extras, int taskId) {
      startStubInTask(new StubIntent<>(stub, flags, extras), taskId);
    }

    /**
     * As that activity's own {@code startActivityForResult} would. Unless {@code requestCode} is
     * negative, the host routes the result.
     */
    public void startStubFrom(StubIntent<R> stub, Token source, String resultWho, int requestCode) {
      if (requestCode < 0) {
        send(stub, "place", from(source));
      } else {
        send(stub, "place", from(source), "requestCode", requestCode, "resultWho", resultWho);
      }
    }

    public void startStubFrom(Stub stub, int flags, ProxyExtras<R> extras, Token source) {
      startStubFrom(new StubIntent<>(stub, flags, extras), source, null, -1);
    }

    /** {@code startActivities} of {@code source}, or of the application context if that is null. */
    public void startStubs(List<StubIntent<R>> stubs, Token source) {
      List<?> each = stubs.stream().map(stub -> Messages.toJson(stub, numbers)).toList();
      send("startStubs", "stubs", each, "place", source == null ? null : from(source));
    }

    public void startHome() {
      send("startHome");
    }

    /** In {@code onActivityCreated} of a container that swaps: the guest in the stub's extras. */
    public Intent guestIntent() {
      return connection.guestIntent();
    }

    /** Launches the guest with this intent, in place of the stub that is being created. */
    public void swap(Intent intent) {
      send("swap", "intent", Messages.toJson(intent));
    }

    public void finish(Token token) {
      send("finish", "token", token.value());
    }

    /** The host gives the result to the stub that asked it for one. {@code data} may be null. */
    public void finish(Token token, int resultCode, Intent data) {
      send(
          "finish",
          "token",
          token.value(),
          "resultCode",
          resultCode,
          "data",
          Messages.toJson(data));
    }

    /** Posts it to the guest's main thread, where it runs after this event's other commands. */
    public void postFinish(Token token) {
      send("finish", "token", token.value(), "posted", true);
    }

    public void moveTaskToFront(int taskId) {
      send("moveToFront", "task", connection.hostTaskId(taskId));
    }

    public void moveTaskToBack(int taskId) {
      send("moveToBack", "task", connection.hostTaskId(taskId));
    }

    public void removeTask(int taskId) {
      send("removeTask", "task", connection.hostTaskId(taskId));
    }

    public void deliverNewIntent(Token token, Intent intent) {
      send("deliverIntent", "token", token.value(), "intent", Messages.toJson(intent));
    }

    public void deliverResult(Token token, int requestCode, int resultCode) {
      deliverResult(token, null, requestCode, resultCode, null);
    }

    public void deliverResult(
        Token token, String resultWho, int requestCode, int resultCode, Intent data) {
      connection.send(
          object("do", "deliverResult", "token", token.value())
              .with("requestCode", requestCode, "resultWho", resultWho)
              .with("resultCode", resultCode, "data", Messages.toJson(data)));
    }

    /** Declares that an instance is re-created where Android keeps it; see docs/deviations.md. */
    public void deviate(String name, R old, R replacement) {
      send("deviate", "name", name, "old", numbers.of(old), "new", numbers.of(replacement));
    }

    public RecentTasks getRecentTasks() {
      return connection.recentTasks();
    }

    private static Object from(Token source) {
      return object("from", source.value());
    }

    private void send(StubIntent<R> stub, Object... keysAndValues) {
      connection.send(Messages.toJson(stub, numbers).with("do", "startStub").with(keysAndValues));
    }

    private void send(String command, Object... keysAndValues) {
      connection.send(object("do", command).with(keysAndValues));
    }
  }
}
