package com.android.server.wm;

import android.app.WindowConfiguration;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.os.UserHandle;
import backstack.android.device.Device;
import backstack.android.device.Intents;
import backstack.android.protocol.Request.GivenTask;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Builds the tasks of a scenario's {@code given} directly, since no starts may lead to them. */
public final class GivenTasks {
  private final Device device;
  private final ActivityTaskManagerService service;
  private final WindowProcessController home;
  private final List<ActivityInfo> withoutHistory = new ArrayList<>();

  public GivenTasks(Device device, WindowProcessController home) {
    this.device = device;
    service = device.system().service();
    this.home = home;
  }

  /** Back to front. An activity with {@code noHistory} stays, though the next one covers it. */
  public void addAll(List<GivenTask> tasks) {
    tasks.forEach(this::add);
    withoutHistory.forEach(info -> info.flags |= ActivityInfo.FLAG_NO_HISTORY);
  }

  /** Puts the task in front, and brings each of its activities to life in turn. */
  private void add(GivenTask given) {
    if (given.activities().isEmpty()) {
      return;
    }
    Intent creator =
        given.launcher()
            ? Intents.launcher(device.packages().component(given.root()))
            : plainIntent(given.root()).addFlags(Intent.FLAG_ACTIVITY_NEW_TASK);
    ActivityRecord root = newRecord(creator, given.launcher() ? home : null);
    Task task =
        service
            .mRootWindowContainer
            .getDefaultTaskDisplayArea()
            .createRootTask(
                WindowConfiguration.WINDOWING_MODE_UNDEFINED,
                WindowConfiguration.ACTIVITY_TYPE_STANDARD,
                /* onTop= */ true)
            .reuseOrCreateTask(
                root.info, root.intent, null, null, /* toTop= */ true, root, null, null);
    for (int height = 0; height < given.activities().size(); height++) {
      String name = given.activities().get(height);
      boolean isCreator = height == 0 && name.equals(given.root());
      push(task, isCreator ? root : newRecord(plainIntent(name), null));
    }
  }

  private void push(Task task, ActivityRecord record) {
    if ((record.info.flags & ActivityInfo.FLAG_NO_HISTORY) != 0) {
      record.info.flags &= ~ActivityInfo.FLAG_NO_HISTORY;
      withoutHistory.add(record.info);
    }
    synchronized (service.mGlobalLock) {
      task.addChild(record, WindowContainer.POSITION_TOP);
      task.moveToFront("given");
      service.getRecentTasks().add(task);
      service.mRootWindowContainer.resumeFocusedTasksTopActivities();
    }
    device.settle();
  }

  private Intent plainIntent(String name) {
    return new Intent().setComponent(device.packages().component(name));
  }

  /** Without a caller, the activity counts as started by its own app. */
  private ActivityRecord newRecord(Intent intent, @Nullable WindowProcessController caller) {
    ActivityInfo info = device.packages().activity(intent.getComponent(), UserHandle.USER_SYSTEM);
    // The flag by which Android later knows a document's task.
    if (info.documentLaunchMode == ActivityInfo.DOCUMENT_LAUNCH_INTO_EXISTING
        || info.documentLaunchMode == ActivityInfo.DOCUMENT_LAUNCH_ALWAYS) {
      intent.addFlags(Intent.FLAG_ACTIVITY_NEW_DOCUMENT);
    }
    return new ActivityRecord.Builder(service)
        .setCaller(caller)
        .setLaunchedFromPid(caller == null ? 0 : caller.getPid())
        .setLaunchedFromUid(caller == null ? info.applicationInfo.uid : caller.mUid)
        .setLaunchedFromPackage(caller == null ? info.packageName : caller.mInfo.packageName)
        .setIntent(intent)
        .setActivityInfo(info)
        .setComponentSpecified(true)
        .build();
  }
}
