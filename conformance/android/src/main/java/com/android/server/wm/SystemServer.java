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
    finishBooting();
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
  private void finishBooting() {
    windowManager.mSystemReady = true;
    windowManager.mSystemBooted = true;
    windowManager.mDisplayEnabled = true;
    setPolicyAwake(true);
  }

  /** What the policy does for the power key, on a phone without a lock screen. */
  public void setScreenOn(boolean isOn) {
    synchronized (service.mGlobalLock) {
      setPolicyAwake(isOn);
      Level.setAsleep(windowManager.mRoot, windowManager.mRoot.getDefaultDisplay(), !isOn);
    }
  }

  private void setPolicyAwake(boolean isAwake) {
    DisplayPolicy policy = windowManager.mRoot.getDefaultDisplay().getDisplayPolicy();
    policy.setAwake(isAwake);
    Reflection.set(policy, "mScreenOnEarly", isAwake);
    Reflection.set(policy, "mScreenOnFully", isAwake);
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

  /**
   * On a phone, other processes and windows soon bring the ranks of tasks and the focus up to date.
   */
  public void refreshRanksAndFocus() {
    synchronized (service.mGlobalLock) {
      windowManager.mRoot.rankTaskLayers();
      windowManager.updateFocusedWindowLocked(WindowManagerService.UPDATE_FOCUS_NORMAL, false);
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

  public @Nullable IBinder topActivityOf(int id) {
    Task task = findTask(id);
    ActivityRecord top = task == null ? null : task.getTopNonFinishingActivity();
    return top == null ? null : top.token;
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
