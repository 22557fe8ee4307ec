package example;

import static android.content.Intent.FLAG_ACTIVITY_CLEAR_TASK;
import static android.content.Intent.FLAG_ACTIVITY_CLEAR_TOP;
import static android.content.Intent.FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS;
import static android.content.Intent.FLAG_ACTIVITY_MULTIPLE_TASK;
import static android.content.Intent.FLAG_ACTIVITY_NEW_DOCUMENT;
import static android.content.Intent.FLAG_ACTIVITY_NEW_TASK;
import static android.content.Intent.FLAG_ACTIVITY_RESET_TASK_IF_NEEDED;
import static android.content.Intent.FLAG_ACTIVITY_SINGLE_TOP;

import android.app.ActivityManager;
import android.app.ActivityTaskManager;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.res.TypedArray;
import android.os.Handler;
import android.os.IBinder;
import android.os.Looper;
import android.os.RemoteException;
import android.util.Log;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/**
 * One user's back stack, written as those of the VirtualApp family are: against Android's classes
 * and the container's own services, with no word of the kit.
 */
final class ActivityStack {
  private static final String TAG = "ActivityStack";
  private static final int LAUNCH_TIME_OUT = 0;
  private static final int[] WINDOW = {android.R.attr.windowIsTranslucent};

  /** {@code root} gives the task its identity, even once it has finished. */
  private record TaskRecord(int id, ActivityRecord root, List<ActivityRecord> activities) {
    ActivityRecord top() {
      return activities.get(activities.size() - 1);
    }
  }

  private final ActivityManager manager = Core.getContext().getSystemService(ActivityManager.class);

  /** Front first. Android lists tasks in order of last use, which is not this order. */
  private final List<TaskRecord> tasks = new ArrayList<>();

  /** The roots of tasks that Android has not told of yet. */
  private final Set<ActivityRecord> launching = new HashSet<>();

  private final Handler handler =
      new Handler(Looper.getMainLooper(), message -> launching.remove(message.obj));

  void startActivityLocked(
      int userId,
      Intent intent,
      IBinder resultTo,
      String resultWho,
      int requestCode,
      boolean fromLauncher)
      throws RemoteException {
    ActivityRecord record =
        new ActivityRecord(userId, Core.resolveActivity(intent, userId).activityInfo, intent);
    record.byIcon = fromLauncher && intent.hasCategory(Intent.CATEGORY_LAUNCHER);
    Log.d(TAG, "start " + record.info.name);
    TaskRecord task = taskOf(resultTo);
    if (task == null || has(intent, FLAG_ACTIVITY_NEW_TASK)) {
      intent.addFlags(FLAG_ACTIVITY_NEW_TASK);
      task = findTask(record.info);
    }
    Intent stub = stubFor(record);
    if (task == null && isSingleTop(record) && showsOnTop(record.info)) {
      tasks.get(0).top().process.client.handleNewIntent(tasks.get(0).top().token, intent);
      return;
    }
    if (task == null) {
      launching.add(record);
      handler.sendMessageDelayed(handler.obtainMessage(LAUNCH_TIME_OUT, record), 2000);
      stub.addFlags(
          FLAG_ACTIVITY_NEW_TASK | FLAG_ACTIVITY_NEW_DOCUMENT | FLAG_ACTIVITY_MULTIPLE_TASK);
      if (has(intent, FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS)
          || (record.info.flags & ActivityInfo.FLAG_EXCLUDE_FROM_RECENTS) != 0) {
        stub.addFlags(FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS);
      }
      Core.getContext().startActivity(stub);
      return;
    }
    manager.moveTaskToFront(task.id(), 0);
    ActivityRecord source = task.top();
    if (needsInstance(record, task)) {
      task.activities().add(record);
      // The finishes above are posted, so the task is still there when this arrives.
      startFrom(
          source, stub, taskOf(resultTo) == task ? resultTo : source.token, resultWho, requestCode);
    }
  }

  @SuppressWarnings("deprecation") // It still lists an app's own tasks.
  private boolean showsOnTop(ActivityInfo info) {
    return !tasks.isEmpty()
        && tasks.get(0).top().isOf(info)
        && manager.getRecentTasks(100, 0).stream()
            .anyMatch(it -> it.isVisible && it.taskId == tasks.get(0).id());
  }

  private static boolean isSingleTop(ActivityRecord record) {
    return has(record.intent, FLAG_ACTIVITY_SINGLE_TOP)
        || record.info.launchMode == ActivityInfo.LAUNCH_SINGLE_TOP;
  }

  /** Finishes what the start clears, and hands the intent to an instance that takes it. */
  private boolean needsInstance(ActivityRecord record, TaskRecord task) throws RemoteException {
    Intent intent = record.intent;
    boolean singleTop = isSingleTop(record);
    if (has(intent, FLAG_ACTIVITY_NEW_TASK | FLAG_ACTIVITY_CLEAR_TASK)) {
      finishFrom(task, 0);
      return true;
    }
    if (has(intent, FLAG_ACTIVITY_CLEAR_TOP)) {
      int found = task.activities().size() - 1;
      while (found >= 0 && !task.activities().get(found).isOf(record.info)) {
        found--;
      }
      if (found < 0) {
        return true;
      }
      finishFrom(task, singleTop ? found + 1 : found);
    } else if (!task.root().isOf(record.info) && has(intent, FLAG_ACTIVITY_RESET_TASK_IF_NEEDED)) {
      return false;
    }
    if (singleTop && task.top().isOf(record.info)) {
      task.top().process.client.handleNewIntent(task.top().token, intent);
      return false;
    }
    return has(intent, FLAG_ACTIVITY_CLEAR_TOP)
        || !(has(intent, FLAG_ACTIVITY_NEW_TASK) && task.root().intent.filterEquals(intent));
  }

  private void finishFrom(TaskRecord task, int from) throws RemoteException {
    List<ActivityRecord> finishing = task.activities().subList(from, task.activities().size());
    for (ActivityRecord record : finishing) {
      record.process.client.finishActivity(record.token);
    }
    finishing.clear();
  }

  private static void startFrom(
      ActivityRecord caller, Intent stub, IBinder resultTo, String resultWho, int requestCode)
      throws RemoteException {
    String own = Core.getContext().getPackageName();
    stub.setAction(UUID.randomUUID().toString());
    ActivityTaskManager.getService()
        .startActivity(
            caller.process.appThread,
            own,
            null,
            stub,
            null,
            resultTo,
            resultWho,
            requestCode,
            0,
            null,
            null);
  }

  private static Intent stubFor(ActivityRecord record) {
    ActivityInfo info = record.info;
    record.process = Core.startProcess(info.packageName, info.processName, record.userId);
    TypedArray window =
        Core.getContext().getResources().newTheme().obtainStyledAttributes(info.theme, WINDOW);
    String kind = window.getBoolean(0, false) ? "TransparentStub" : "Stub";
    window.recycle();
    Intent stub =
        new Intent()
            .setClassName(Core.getContext(), "example." + kind + "$P" + record.process.slot);
    record.saveIn(stub);
    return stub;
  }

  void onActivityCreated(int taskId, IBinder token, ActivityRecord record) {
    record.token = token;
    if (launching.remove(record)) {
      handler.removeMessages(LAUNCH_TIME_OUT, record);
      tasks.add(0, new TaskRecord(taskId, record, new ArrayList<>(List.of(record))));
    }
  }

  /** Since Android 12, Back keeps the activity that an icon opened. */
  boolean onBackPressed(IBinder token) throws RemoteException {
    TaskRecord task = taskOf(token);
    ActivityRecord top = task.top();
    if (task.activities().size() > 1 || !top.byIcon || !task.root().isOf(top.info)) {
      return false;
    }
    tasks.remove(task);
    tasks.add(task);
    return ActivityManager.getService().moveActivityTaskToBack(token, true);
  }

  /** Whatever brought its task to the front. */
  void onActivityResumed(IBinder token) {
    TaskRecord task = taskOf(token);
    if (tasks.remove(task)) {
      tasks.add(0, task);
    }
  }

  /** Its activity has finished, or is about to. */
  void forget(IBinder token) {
    TaskRecord task = taskOf(token);
    if (task != null) {
      task.activities().removeIf(record -> record.token == token);
      if (task.activities().isEmpty()) {
        tasks.remove(task);
      }
    }
  }

  /** Its own task, or else the frontmost of its affinity, which is private to its uid. */
  private TaskRecord findTask(ActivityInfo info) {
    TaskRecord found = null;
    for (TaskRecord task : tasks) {
      if (task.root().isOf(info)) {
        return task;
      }
      if (found == null && sharesAffinity(task.root().info, info)) {
        found = task;
      }
    }
    return found;
  }

  private static boolean sharesAffinity(ActivityInfo root, ActivityInfo info) {
    return info.taskAffinity != null
        && info.taskAffinity.equals(root.taskAffinity)
        && info.applicationInfo.uid == root.applicationInfo.uid;
  }

  private TaskRecord taskOf(IBinder token) {
    for (TaskRecord task : tasks) {
      if (token != null && task.activities().stream().anyMatch(record -> record.token == token)) {
        return task;
      }
    }
    return null;
  }

  private static boolean has(Intent intent, int flags) {
    return (intent.getFlags() & flags) == flags;
  }
}
