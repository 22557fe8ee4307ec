package com.android.server.wm;

import android.app.ActivityClient;
import android.app.IAppTask;
import android.app.usage.UsageStatsManagerInternal;
import android.content.Context;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.os.IBinder;
import android.os.UserHandle;
import android.view.Display;
import backstack.android.Level;
import backstack.android.Reflection;
import backstack.android.device.Packages;
import backstack.android.sandbox.Failures;
import backstack.android.sandbox.StandIns;
import backstack.android.standins.LocalServiceStandIns;
import com.android.server.LocalServices;
import com.android.server.pm.UserManagerService;
import org.jspecify.annotations.Nullable;

/** Boots Android's activity task manager and window manager. In their package, to reach them. */
public final class SystemServer {
  private ActivityTaskManagerService service;
  private WindowManagerService windowManager;

  public SystemServer() {}

  /** Follows the order in which Android's own system server starts these services. */
  public void boot(Context context, boolean trimsRecents) {
    LocalServiceStandIns.register();
    service = new ActivityTaskManagerService(context);
    Reflection.set(service, "mUserManager", StandIns.instance(UserManagerService.class));
    Level.initialize(service);
    if (!trimsRecents) {
      service.setRecentTasks(new UntrimmedRecentTasks(service));
    }
    LocalServices.addService(ActivityTaskManagerInternal.class, service.mInternal);
    ActivityClient.setActivityClientController(service.getActivityClientController());
    service.onActivityManagerInternalAdded();
    service.onInitPowerManagement();
    service.setUsageStatsManager(LocalServices.getService(UsageStatsManagerInternal.class));
    windowManager = Level.startWindowManager(context, service);
    service.setWindowManager(windowManager);
    windowManager.onInitReady();
    windowManager.displayReady();
    service.onSystemReady();
    service.retrieveSettings(context.getContentResolver());
    service.mInternal.loadRecentTasksForUser(UserHandle.USER_SYSTEM);
    turnScreenOn();
    if (Level.HAS_SHELL_TRANSITIONS) {
      Reflection.set(
          Reflection.call(service, "getTransitionController"),
          "mIsWaitingForDisplayEnabled",
          false);
      TransitionPlayer.register(service.mWindowOrganizerController);
    }
    service.mInternal.startHomeOnAllDisplays(UserHandle.USER_SYSTEM, "boot");
  }

  /** What the policy and the compositor bring about at the end of a phone's boot. */
  private void turnScreenOn() {
    windowManager.mSystemReady = true;
    windowManager.mSystemBooted = true;
    windowManager.mDisplayEnabled = true;
    DisplayPolicy policy = windowManager.mRoot.getDefaultDisplay().getDisplayPolicy();
    policy.setAwake(true);
    Reflection.set(policy, "mScreenOnEarly", true);
    Reflection.set(policy, "mScreenOnFully", true);
  }

  public ActivityTaskManagerService service() {
    return service;
  }

  public ActivityTaskManagerInternal internal() {
    return service.mInternal;
  }

  public WindowManagerService windowManager() {
    return windowManager;
  }

  /** What the window manager's policy does for the Home key. */
  public void pressHome() {
    service.stopAppSwitches();
    service.mInternal.startHomeOnDisplay(
        UserHandle.USER_SYSTEM, "homeKey", Display.DEFAULT_DISPLAY, true, true);
  }

  /** On a busy phone, any process that changes state brings the ranks of tasks up to date. */
  public void rankTasks() {
    synchronized (service.mGlobalLock) {
      windowManager.mRoot.rankTaskLayers();
    }
  }

  public void onDisplayAdded(int display) {
    windowManager.mRoot.onDisplayAdded(display);
  }

  /** The activity whose window gets the keys. */
  public @Nullable IBinder focusedActivity() {
    return focusedActivity(windowManager.mRoot.getTopFocusedDisplayContent().getDisplayId());
  }

  /** The activity that has focus on a display. */
  public @Nullable IBinder focusedActivity(int display) {
    WindowState window = windowManager.mRoot.getDisplayContent(display).mCurrentFocus;
    ActivityRecord focused = window == null ? null : window.mActivityRecord;
    return focused == null ? null : focused.token;
  }

  public IBinder topActivityOf(int task) {
    return task(task).getTopNonFinishingActivity().token;
  }

  public ActivityInfo infoOf(IBinder token) {
    ActivityRecord record = ActivityRecord.forTokenLocked(token);
    if (record == null || record.finishing) {
      throw Failures.fail("the instance is not live");
    }
    return record.info;
  }

  public int displayOf(IBinder token) {
    ActivityRecord record = ActivityRecord.forTokenLocked(token);
    return record == null ? Display.DEFAULT_DISPLAY : Math.max(0, record.getDisplayId());
  }

  /** The app to which {@code ActivityManager.getAppTasks} gives this task. */
  public ApplicationInfo ownerOf(int id, Packages packages) {
    Task task = task(id);
    return packages.application(task.getBaseIntent().getComponent().getPackageName(), task.mUserId);
  }

  public IAppTask appTask(int task, int uid) {
    return new AppTaskImpl(service, task, uid);
  }

  public boolean hasTask(int id) {
    return findTask(id) != null;
  }

  private Task task(int id) {
    Task task = findTask(id);
    if (task == null) {
      throw Failures.fail("task " + id + " has gone");
    }
    return task;
  }

  private @Nullable Task findTask(int id) {
    return windowManager.mRoot.anyTaskForId(
        id, RootWindowContainer.MATCH_ATTACHED_TASK_OR_RECENT_TASKS);
  }
}
