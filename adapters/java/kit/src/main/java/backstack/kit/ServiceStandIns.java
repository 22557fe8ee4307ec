package backstack.kit;

import android.app.ActivityManager;
import android.app.ActivityManager.AppTask;
import android.app.ActivityManager.RecentTaskInfo;
import android.app.ActivityTaskManager;
import android.app.IActivityManager;
import android.app.IActivityTaskManager;
import android.app.IApplicationThread;
import android.app.ProfilerInfo;
import android.content.Context;
import android.content.ContextWrapper;
import android.content.Intent;
import android.os.Bundle;
import android.os.IBinder;
import backstack.Backstack.Token;
import backstack.kit.loader.Unsupported;
import java.util.List;

/** Android's activity manager, in each of the forms that containers reach it by. */
final class ServiceStandIns {
  /** Kept here, since BlackReflection holds what it calls only weakly. */
  private static final IActivityManager ACTIVITY_MANAGER = new IActivityManager.Default();

  private static final IActivityTaskManager TASK_MANAGER = new IActivityTaskManager.Default();

  private ServiceStandIns() {}

  /** An instance of a class that is replaced whole. */
  static <T> T empty(Class<T> type) {
    try {
      return type.getConstructor().newInstance();
    } catch (ReflectiveOperationException failure) {
      throw new LinkageError(type.getName(), failure);
    }
  }

  @Replaces(ContextWrapper.class)
  static Context getBaseContext() {
    return Android.context();
  }

  @Replaces(IApplicationThread.Default.class)
  static IBinder asBinder() {
    return null;
  }

  @Replaces(ActivityManager.class)
  static List<RecentTaskInfo> getRecentTasks(int most, int flags) {
    return Session.current().tasks.list(most, flags);
  }

  @Replaces(ActivityManager.class)
  static List<AppTask> getAppTasks() {
    return getRecentTasks(Integer.MAX_VALUE, ActivityManager.RECENT_WITH_EXCLUDED).stream()
        .<AppTask>map(info -> new OwnTask(info.taskId))
        .toList();
  }

  @Replaces(ActivityManager.class)
  static void moveTaskToFront(int taskId, int flags) {
    Session.current().host().moveTaskToFront(taskId);
  }

  @Replaces(ActivityManager.class)
  static void moveTaskToFront(int taskId, int flags, Bundle options) {
    moveTaskToFront(taskId, flags);
  }

  @Replaces(value = ActivityManager.class, methods = "getService")
  static IActivityManager activityManager() {
    return ACTIVITY_MANAGER;
  }

  @Replaces(value = ActivityTaskManager.class, methods = "getService")
  static IActivityTaskManager activityTaskManager() {
    return TASK_MANAGER;
  }

  @Replaces(IActivityManager.Default.class)
  static int startActivity(
      IApplicationThread caller,
      String callingPackage,
      Intent intent,
      String resolvedType,
      IBinder resultTo,
      String resultWho,
      int requestCode,
      int flags,
      ProfilerInfo profiler,
      Bundle options) {
    return Starts.start(caller, intent, resultTo, resultWho, requestCode);
  }

  @Replaces(IActivityTaskManager.Default.class)
  static int startActivity(
      IApplicationThread caller,
      String callingPackage,
      String callingFeature,
      Intent intent,
      String resolvedType,
      IBinder resultTo,
      String resultWho,
      int requestCode,
      int flags,
      ProfilerInfo profiler,
      Bundle options) {
    return Starts.start(caller, intent, resultTo, resultWho, requestCode);
  }

  @Replaces(IActivityTaskManager.Default.class)
  static int startActivities(
      IApplicationThread caller,
      String callingPackage,
      String callingFeature,
      Intent[] intents,
      String[] resolvedTypes,
      IBinder resultTo,
      Bundle options,
      int userId) {
    return Starts.startAll(caller, intents, resultTo);
  }

  @Replaces(IActivityManager.Default.class)
  static boolean finishActivity(IBinder binder, int resultCode, Intent data, int finishTask) {
    Token token = ActivityToken.in(binder);
    if (token != null) {
      Session.current()
          .host()
          .finish(token, resultCode, data == null ? null : Intents.toProtocol(data));
    }
    return true;
  }

  @Replaces(IActivityManager.Default.class)
  static int getTaskForActivity(IBinder token, boolean onlyRoot) {
    if (onlyRoot) {
      throw Unsupported.exit(
          "a call that asks whether a stub is a root is not offered: the host does not tell");
    }
    return Session.current().tasks.of(token);
  }

  @Replaces(IActivityManager.Default.class)
  static boolean moveActivityTaskToBack(IBinder token, boolean nonRoot) {
    int taskId = getTaskForActivity(token, !nonRoot);
    if (taskId >= 0) {
      Session.current().host().moveTaskToBack(taskId);
    }
    return taskId >= 0;
  }

  @Replaces(AppTask.class)
  static void moveToFront() {
    // That call raises home first, which the host has no command for.
    throw Unsupported.exit(
        "AppTask.moveToFront is not offered: use ActivityManager.moveTaskToFront");
  }

  private static final class OwnTask extends AppTask {
    private final int id;

    OwnTask(int id) {
      super(null);
      this.id = id;
    }

    @Override
    public RecentTaskInfo getTaskInfo() {
      return getRecentTasks(Integer.MAX_VALUE, ActivityManager.RECENT_WITH_EXCLUDED).stream()
          .filter(info -> info.taskId == id)
          .findFirst()
          .orElseThrow(() -> new IllegalArgumentException("no such task"));
    }

    @Override
    public void startActivity(Context context, Intent intent, Bundle options) {
      Starts.startInTask(intent, id);
    }

    @Override
    public void finishAndRemoveTask() {
      Session.current().host().removeTask(id);
    }
  }
}
