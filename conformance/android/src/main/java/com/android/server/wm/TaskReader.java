package com.android.server.wm;

import android.app.ActivityManager;
import android.app.ActivityManager.RecentTaskInfo;
import android.app.WindowConfiguration;
import android.os.UserHandle;
import backstack.android.device.Instances;
import backstack.android.protocol.Reply.Instance;
import backstack.android.protocol.Reply.RecentTask;
import backstack.android.protocol.Reply.TaskState;
import backstack.android.sandbox.Failures;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Reads the window manager's hierarchy, and changes nothing. */
public final class TaskReader {
  private final ActivityTaskManagerService service;
  private final RootWindowContainer root;
  private final Instances instances;
  private final boolean isBusy;

  public TaskReader(SystemServer system, Instances instances, boolean isBusy) {
    this.isBusy = isBusy;
    service = system.service();
    root = service.mRootWindowContainer;
    this.instances = instances;
  }

  /** The tasks that hold a live activity, from back to front. */
  public List<TaskState> tasks() {
    List<Task> leaves = new ArrayList<>();
    root.forAllLeafTasks((Consumer<Task>) leaves::add, /* traverseTopToBottom= */ false);
    List<TaskState> tasks = new ArrayList<>();
    boolean isPastHome = false;
    for (Task task : leaves) {
      if (task.isActivityTypeHome()) {
        isPastHome = true;
        continue;
      }
      List<Instance> live = liveActivities(task);
      if (!live.isEmpty()) {
        int display = task.getDisplayId();
        boolean isAboveHome = isPastHome || !task.getDisplayContent().isDefaultDisplay;
        tasks.add(
            new TaskState(task.mTaskId, task.mUserId, display, isAboveHome, root(task), live));
      }
    }
    return tasks;
  }

  public int focusedDisplay() {
    return root.getTopFocusedDisplayContent().getDisplayId();
  }

  /** What the launcher is given to show, the most recent last. */
  public List<RecentTask> recents() {
    List<RecentTask> recents = new ArrayList<>();
    int flags = ActivityManager.RECENT_IGNORE_UNAVAILABLE;
    for (RecentTaskInfo info :
        service.getRecentTasks(Integer.MAX_VALUE, flags, UserHandle.USER_SYSTEM).getList()) {
      if (info.topActivityType != WindowConfiguration.ACTIVITY_TYPE_HOME) {
        Task task = service.getRecentTasks().getTask(info.taskId);
        recents.addFirst(new RecentTask(info.taskId, root(task)));
      }
    }
    return recents;
  }

  private List<Instance> liveActivities(Task task) {
    List<ActivityRecord> records = new ArrayList<>();
    task.forAllActivities(
        (Consumer<ActivityRecord>) records::add, /* traverseTopToBottom= */ false);
    return records.stream().filter(record -> !record.finishing).map(this::instance).toList();
  }

  private Instance instance(ActivityRecord record) {
    return new Instance(
        instances.idOf(record.token),
        record.info.name,
        state(record),
        record.app == null ? null : record.app.mName,
        record.intent.getFlags(),
        record.intent.hasExtra(Instance.PLACE)
            ? record.intent.getIntExtra(Instance.PLACE, 0)
            : null);
  }

  private static String root(Task task) {
    return (task.origActivity != null ? task.origActivity : task.realActivity).getClassName();
  }

  private String state(ActivityRecord record) {
    return switch (record.getState().name()) {
      case "INITIALIZING" -> "initializing";
      case "RESUMED" -> "resumed";
      case "STARTED", "PAUSED" -> "paused";
      case "STOPPED" -> "stopped";
      case "DESTROYED" -> "destroyed";
      default -> {
        if (!isBusy) {
          throw Failures.fail(record + " is still " + record.getState());
        }
        yield "paused";
      }
    };
  }
}
