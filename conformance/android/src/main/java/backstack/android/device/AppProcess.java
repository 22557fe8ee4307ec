package backstack.android.device;

import android.app.Activity;
import android.app.ActivityClient;
import android.app.ActivityManager;
import android.app.ActivityThread;
import android.app.ActivityThread.ActivityClientRecord;
import android.app.Application;
import android.app.Instrumentation;
import android.app.servertransaction.ActivityLifecycleItem;
import android.app.servertransaction.PendingTransactionActions;
import android.content.Context;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.content.res.Configuration;
import android.os.Bundle;
import android.os.IBinder;
import android.os.RemoteException;
import android.os.UserHandle;
import android.view.IWindowSession;
import android.view.IWindowSessionCallback;
import backstack.android.Level;
import backstack.android.Reflection;
import backstack.android.sandbox.Failures;
import backstack.android.sandbox.StandIns;
import com.android.server.wm.ActivityTaskManagerInternal;
import com.android.server.wm.WindowProcessController;
import com.android.server.wm.WindowProcessListener;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One app process: Android's own {@link ActivityThread}, with activities that only record. */
public final class AppProcess {
  final ActivityThread thread = Reflection.construct(ActivityThread.class);
  final Context context;
  final WindowProcessController controller;
  final List<AppWindow> windows = new ArrayList<>();

  boolean isAttached;

  private final String name;
  private final ApplicationInfo app;
  private final CallingIdentity identity;
  private final Application application;
  private final Instrumentation instrumentation = new Instrumentation();
  private final ActivityTaskManagerInternal manager = Device.current().system().internal();
  private @Nullable IWindowSession session;
  private boolean isAlive = true;

  AppProcess(String name, ApplicationInfo app, int pid) {
    this.name = name;
    this.app = app;
    identity = new CallingIdentity(app.uid, pid);
    context = Contexts.create(thread, app.packageName, user());
    application = Contexts.application(context);
    Reflection.set(thread, "mInitialApplication", application);
    Reflection.set(thread, "mInstrumentation", instrumentation);
    Reflection.set(instrumentation, "mThread", thread);
    controller =
        Reflection.construct(
            WindowProcessController.class,
            Device.current().system().service(),
            app,
            name,
            app.uid,
            user(),
            Level.newProcessRecord(),
            StandIns.instance(WindowProcessListener.class));
    controller.setPid(pid);
    manager.onProcessAdded(controller);
    manager.onProcessMapped(pid, controller);
  }

  /** The process has come up, and reports to the system server. */
  void attach() {
    Level.preBindApplication(manager, controller, app);
    isAttached = true;
    controller.setThread(thread.getApplicationThread());
    controller.setCurrentProcState(ActivityManager.PROCESS_STATE_CACHED_EMPTY);
    try {
      manager.attachApplication(controller);
    } catch (RemoteException e) {
      throw Failures.fail("cannot attach " + name, e);
    }
  }

  /** The process is killed, and the system server hears of it. */
  void die() {
    isAlive = false;
    manager.onCleanUpApplicationRecord(controller);
    controller.setThread(null);
    manager.onProcessRemoved(name, app.uid);
    manager.onProcessUnMapped(identity.pid());
    // On a phone these two race. In the other order the dead record outlives the transition.
    List.copyOf(windows).forEach(AppWindow::remove);
    manager.handleAppDied(controller, false, () -> {});
  }

  boolean isAliveAs(String processName, int uid) {
    return isAlive && app.uid == uid && name.equals(processName);
  }

  int user() {
    return UserHandle.getUserId(app.uid);
  }

  /** Runs code of this process, so that its calls of the system server carry its identity. */
  void run(Runnable code) {
    if (isAlive) {
      long before = identity.assume();
      ActivityThread threadBefore = ActivityThread.currentActivityThread();
      Reflection.set(ActivityThread.class, "sCurrentActivityThread", thread);
      try {
        code.run();
      } finally {
        Reflection.set(ActivityThread.class, "sCurrentActivityThread", threadBefore);
        CallingIdentity.restore(before);
      }
    }
  }

  boolean holds(IBinder token) {
    return isAlive && thread.getActivity(token) != null;
  }

  void finish(IBinder token, int resultCode) {
    run(
        () -> {
          Activity activity = thread.getActivity(token);
          if (activity != null) {
            activity.setResult(resultCode);
            activity.finish();
          } else {
            // An instance that was never created, or whose process has died, has only its token.
            ActivityClient.getInstance()
                .finishActivity(token, resultCode, null, Activity.DONT_FINISH_TASK_WITH_ACTIVITY);
          }
        });
  }

  IWindowSession windowSession() {
    if (session == null) {
      IWindowSessionCallback callback =
          new IWindowSessionCallback.Stub() {
            @Override
            public void onAnimatorScaleChanged(float scale) {}
          };
      session = Device.current().system().windowManager().openSession(callback);
    }
    return session;
  }

  /** Stands in for {@code handleLaunchActivity}, which would load the app's classes. */
  public Activity launchActivity(ActivityClientRecord record, PendingTransactionActions pending) {
    IBinder token = record.token;
    ActivityInfo info = (ActivityInfo) Reflection.get(record, "activityInfo");
    RecordingActivity activity = new RecordingActivity(this, token, info);
    Configuration configuration = new Configuration(controller.getConfiguration());
    Reflection.call(
        activity,
        "attach",
        Contexts.create(thread, info.packageName, user()),
        thread,
        instrumentation,
        token,
        /* ident= */ 0,
        application,
        Reflection.get(record, "intent"),
        info,
        /* title= */ "",
        /* parent= */ null,
        /* id= */ null,
        Reflection.get(record, "lastNonConfigurationInstances"),
        configuration,
        Reflection.get(record, "referrer"),
        /* voiceInteractor= */ null,
        /* window= */ null,
        /* activityConfigCallback= */ null,
        record.assistToken,
        record.shareableActivityToken);
    Reflection.set(record, "activity", activity);
    // With a window in its record the activity gets no views. It draws through AppWindow.
    Reflection.set(record, "window", activity.getWindow());
    Reflection.call(Reflection.get(thread, "mActivities"), "put", token, record);
    Bundle state = (Bundle) Reflection.get(record, "state");
    instrumentation.callActivityOnCreate(activity, state);
    record.setState(ActivityLifecycleItem.ON_CREATE);
    pending.setOldState(state);
    pending.setRestoreInstanceState(true);
    pending.setCallOnPostCreate(true);
    return activity;
  }
}
