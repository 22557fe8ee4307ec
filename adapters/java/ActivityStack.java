import backstack.Backstack;
import backstack.Backstack.About;
import backstack.Backstack.ActivityEntry;
import backstack.Backstack.ActivityInfo;
import backstack.Backstack.Container;
import backstack.Backstack.Host;
import backstack.Backstack.Intent;
import backstack.Backstack.ProxyExtras;
import backstack.Backstack.RecentTask;
import backstack.Backstack.Records;
import backstack.Backstack.Stub;
import backstack.Backstack.TaskEntry;
import backstack.Backstack.Token;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * An example container, in the shape that most have: task and activity records, a start that calls
 * the host as it goes, and four callbacks. It gets the features that it declares right, and no
 * others.
 */
public final class ActivityStack extends Container<ActivityStack.ActivityRecord> {
  public static void main(String[] arguments) {
    List<String> features =
        List.of(
            "single-top",
            "single-task",
            "single-instance",
            "clear-top",
            "clear-task",
            "multiple-task",
            "translucency",
            "users",
            "recents");
    Backstack.serve(
        new About("example", "1.0", 50, 0, 2000, features).saving().ignoring("stopped"),
        ActivityStack::new);
  }

  static final class ActivityRecord {
    int userId;
    ActivityInfo info;
    Intent intent;
    boolean byIcon;
    int slot;

    /** Both are null until the host has reported them. */
    TaskRecord task;

    Token token;

    boolean is(int user, ActivityInfo other) {
      return userId == user && info.equals(other);
    }
  }

  /** {@code root} created the task and gives it its identity, even once it has finished. */
  record TaskRecord(int id, ActivityRecord root, List<ActivityRecord> activities) {
    ActivityRecord top() {
      return activities.get(activities.size() - 1);
    }
  }

  record ProcessKey(int userId, String app, String name) {}

  /** Front first. The host lists tasks in order of last use, which is not this order. */
  private final List<TaskRecord> tasks = new ArrayList<>();

  private boolean homeIsInFront = true;
  private final List<ActivityRecord> launching = new ArrayList<>();
  private final Map<ProcessKey, Integer> slots = new LinkedHashMap<>();

  ActivityStack(Host<ActivityRecord> host) {
    super(host);
  }

  @Override
  public void startActivityLocked(
      int userId, Intent given, Token resultTo, int requestCode, String callingPackage) {
    synchronizeTasks();
    ActivityRecord source = findByToken(userId, resultTo);
    ActivityRecord record = new ActivityRecord();
    record.userId = userId;
    record.info = host.resolveActivity(given);
    record.byIcon =
        source == null
            && callingPackage == null
            && "android.intent.action.MAIN".equals(given.action())
            && given.categories().equals(Set.of("android.intent.category.LAUNCHER"));
    boolean leavesCaller = source == null || hasMode(source, "singleInstance") || isSingle(record);
    record.intent = leavesCaller ? given.withFlags(given.flags() | Intent.NEW_TASK) : given;

    TaskRecord task = record.intent.has(Intent.NEW_TASK) ? findTask(record) : source.task;
    if (task != null) {
      // The old top would resume while a process started after the move.
      startProcess(record);
      host.moveTaskToFront(task.id());
      startInTask(record, task);
    } else if (homeIsInFront || !reuseTop(record, findTask(any -> true))) {
      int flags = Intent.NEW_TASK | Intent.NEW_DOCUMENT | Intent.MULTIPLE_TASK;
      if (record.info.is("excludeFromRecents") || given.has(Intent.EXCLUDE_FROM_RECENTS)) {
        flags |= Intent.EXCLUDE_FROM_RECENTS;
      }
      host.startStubInNewTask(prepareStub(record), flags, extrasOf(record), 0);
    }
  }

  private TaskRecord findTask(ActivityRecord record) {
    if (hasMode(record, "singleInstance")) {
      return findTask(task -> task.top().is(record.userId, record.info));
    }
    if (record.intent.has(Intent.MULTIPLE_TASK) && !isSingle(record)) return null;
    Predicate<TaskRecord> open =
        task -> task.root().userId == record.userId && !hasMode(task.top(), "singleInstance");
    TaskRecord own = findTask(open.and(task -> task.root().info.equals(record.info)));
    String affinity = record.info.taskAffinity();
    if (own != null || affinity.isEmpty()) return own;
    // Since Android 11, an affinity is private to its app.
    return findTask(
        open.and(task -> task.root().info.app().equals(record.info.app()))
            .and(task -> task.root().info.taskAffinity().equals(affinity)));
  }

  private void startInTask(ActivityRecord record, TaskRecord task) {
    Intent intent = record.intent;
    int keep = task.activities().size();
    if (intent.has(Intent.NEW_TASK | Intent.CLEAR_TASK)) {
      keep = 0;
    } else if (intent.has(Intent.CLEAR_TOP) || isSingle(record)) {
      int found = task.activities().stream().map(it -> it.info).toList().lastIndexOf(record.info);
      if (found >= 0 && (!hasMode(record, "standard") || intent.has(Intent.SINGLE_TOP))) {
        finishFrom(task, found + 1);
        host.deliverNewIntent(task.top().token, intent);
        return;
      }
      if (found >= 0) keep = found;
    } else if (!task.root().info.equals(record.info)) {
      // An icon only brings back a task that another activity began.
      if (intent.has(Intent.RESET_TASK_IF_NEEDED) || reuseTop(record, task)) return;
    } else if (reuseTop(record, task)
        || intent.has(Intent.NEW_TASK) && task.root().intent.filterEquals(intent)) {
      return;
    }
    // The host gets no flag of the guest's: it would apply them to the stub's class. The new
    // stub goes in before the old ones finish, or the host would drop the emptied task.
    host.startStubInTask(prepareStub(record), 0, extrasOf(record), task.id());
    finishFrom(task, keep);
    record.task = task;
    task.activities().add(record);
  }

  private boolean reuseTop(ActivityRecord record, TaskRecord task) {
    boolean singleTop = record.intent.has(Intent.SINGLE_TOP) || hasMode(record, "singleTop");
    if (!singleTop || !task.top().is(record.userId, record.info)) return false;
    host.deliverNewIntent(task.top().token, record.intent);
    return true;
  }

  private void finishFrom(TaskRecord task, int from) {
    List<ActivityRecord> finishing = task.activities().subList(from, task.activities().size());
    finishing.forEach(record -> host.finish(record.token));
    finishing.clear();
  }

  private int startProcess(ActivityRecord record) {
    ProcessKey process =
        new ProcessKey(record.userId, record.info.app(), record.info.processName());
    if (slots.putIfAbsent(process, slots.size()) == null) {
      host.startProcess(slots.get(process), record.userId, record.info);
    }
    return slots.get(process);
  }

  private Stub prepareStub(ActivityRecord record) {
    record.slot = startProcess(record);
    launching.add(record);
    return new Stub(record.slot, record.info.is("translucent"), 0);
  }

  @Override
  public void onActivityCreated(int userId, int taskId, Token token, ActivityRecord record) {
    launching.remove(record);
    record.token = token;
    if (record.task == null) {
      record.task = new TaskRecord(taskId, record, new ArrayList<>(List.of(record)));
      tasks.add(0, record.task);
    }
  }

  /** Whatever brought its task to the front. */
  @Override
  public void onActivityResumed(int userId, Token token) {
    ActivityRecord record = findByToken(userId, token);
    if (record != null && tasks.remove(record.task)) tasks.add(0, record.task);
  }

  @Override
  public void moveTaskToBack(int userId, int taskId) {
    TaskRecord task = findTask(it -> it.id() == taskId);
    if (tasks.remove(task)) tasks.add(task);
    host.moveTaskToBack(taskId);
  }

  @Override
  public void onActivityDestroyed(int userId, Token token) {
    ActivityRecord record = findByToken(userId, token);
    if (record != null) record.task.activities().remove(record);
  }

  @Override
  public void onFinishActivity(int userId, Token token, int resultCode) {
    onActivityDestroyed(userId, token);
    host.finish(token);
  }

  /** Since Android 12, Back keeps the activity that an icon opened. */
  @Override
  public void onBackPressed(int userId, Token token) {
    ActivityRecord record = findByToken(userId, token);
    TaskRecord task = record.task;
    if (record.byIcon && task.activities().size() == 1 && task.root().info.equals(record.info)) {
      moveTaskToBack(userId, task.id());
    } else {
      onFinishActivity(userId, token, 0);
    }
  }

  @Override
  public void synchronizeTasks() {
    List<RecentTask> recent = host.getRecentTasks().tasks();
    tasks.removeIf(task -> recent.stream().noneMatch(listed -> listed.id() == task.id()));
    homeIsInFront = recent.stream().noneMatch(RecentTask::visible);
  }

  @Override
  public void onLaunchTimeout() {
    launching.clear();
  }

  @Override
  public Records<ActivityRecord> records() {
    List<TaskEntry<ActivityRecord>> entries = new ArrayList<>();
    for (TaskRecord task : tasks) {
      var activities = task.activities().stream().map(it -> new ActivityEntry<>(it, it.slot, null));
      entries.add(new TaskEntry<>(task.id(), task.root().userId, activities.toList()));
    }
    return new Records<>(entries, List.copyOf(slots.values()), launching.size());
  }

  private TaskRecord findTask(Predicate<TaskRecord> wanted) {
    return tasks.stream().filter(wanted).findFirst().orElse(null);
  }

  private ActivityRecord findByToken(int userId, Token token) {
    return tasks.stream()
        .flatMap(task -> task.activities().stream())
        .filter(it -> it.userId == userId && token != null && token.equals(it.token))
        .findFirst()
        .orElse(null);
  }

  private static ProxyExtras<ActivityRecord> extrasOf(ActivityRecord record) {
    return new ProxyExtras<>(record.userId, record.intent, record);
  }

  private static boolean hasMode(ActivityRecord record, String mode) {
    return record.info.launchMode().equals(mode);
  }

  private static boolean isSingle(ActivityRecord record) {
    return hasMode(record, "singleTask") || hasMode(record, "singleInstance");
  }
}
