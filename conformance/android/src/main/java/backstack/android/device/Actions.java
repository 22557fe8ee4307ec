package backstack.android.device;

import static java.util.Objects.requireNonNullElse;

import android.app.Activity;
import android.app.ActivityClient;
import android.app.ActivityManager;
import android.app.ActivityOptions;
import android.app.IAppTask;
import android.content.ActivityNotFoundException;
import android.content.Context;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.os.Bundle;
import android.os.IBinder;
import android.os.UserHandle;
import android.util.AndroidRuntimeException;
import backstack.android.Level;
import backstack.android.protocol.Reply;
import backstack.android.protocol.Request;
import backstack.android.sandbox.Clock;
import com.android.server.wm.GivenTasks;
import com.android.server.wm.SystemServer;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Carries out requests with the calls that an app, the launcher or a key would make. */
public final class Actions {
  private final Device device;
  private final SystemServer system;
  private final Request request;
  private @Nullable String error;

  private Actions(Device device, Request request) {
    this.device = device;
    this.system = device.system();
    this.request = request;
  }

  public static Reply perform(Request request) {
    Device device = request.command().equals("reset") ? Device.boot(request) : Device.current();
    Actions actions = new Actions(device, request);
    actions.act();
    switch (request.until()) {
      case RETURNED -> device.leaveBusy();
      case CALLED -> device.runUntilCalled();
      case null -> device.settle();
    }
    return device.reply(actions.error);
  }

  private void act() {
    if (request.user() != null) {
      device.startUser(request.user());
    }
    if (request.display() != null && device.displays().connect(request.display())) {
      system.onDisplayAdded(request.display());
      device.settle();
    }
    switch (request.command()) {
      case "reset" -> setUp();
      case "proceed" -> {}
      case "screenOff" -> system.setScreenOn(false);
      case "screenOn" -> system.setScreenOn(true);
      case "launch" -> launch();
      case "start", "startAll" -> start();
      case "back" -> back();
      case "home" -> system.pressHome();
      case "finish" -> finish(device.instances().tokenOf(request.instance()));
      case "recents" -> pickInRecents();
      case "swipe" -> home().run(() -> system.service().removeTask(request.task()));
      case "moveToFront" -> moveToFront();
      case "moveToBack" -> moveToBack();
      case "kill" -> killProcessOf(request.activity());
      case "startProcess" -> running(request.process(), device.container().application());
      case "killProcess" -> kill(request.process(), device.container().application().uid);
      default -> call(() -> device.container().make(request));
    }
  }

  private void setUp() {
    if (request.container() != null) {
      ApplicationInfo app = device.packages().application(request.container(), 0);
      device.setContainer(new ContainerCalls(device, running(app.processName, app)));
    }
    if (request.given() != null) {
      new GivenTasks(device, home().controller).addAll(request.given());
    }
  }

  private void launch() {
    system.pressHome();
    device.settle();
    Intent intent = Intents.launcher(device.packages().component(request.activity()));
    Activity launcher = home().thread.getActivity(system.focusedActivity(0));
    call(home(), () -> launcher.startActivityAsUser(intent, UserHandle.of(user(0))));
  }

  private void pickInRecents() {
    system.pressHome();
    device.settle();
    // Leaving the task can end it, and Recents then has no card to pick.
    if (system.hasTask(request.task())) {
      call(
          home(),
          () -> system.service().startActivityFromRecents(request.task(), Level.recentsOptions()));
    }
  }

  private void back() {
    IBinder focused = system.focusedActivity();
    if (focused != null && !system.infoOf(focused).packageName.equals(Packages.HOME)) {
      AppProcess process = processOf(system.infoOf(focused));
      call(process, () -> pressBack(process.thread.getActivity(focused)));
    }
  }

  /** Where apps use the newer dispatcher, its default callback does the same. */
  @SuppressWarnings("deprecation")
  private static void pressBack(Activity activity) {
    activity.onBackPressed();
  }

  private void finish(IBinder token) {
    processOf(system.infoOf(token)).finish(token, request.resultCode());
  }

  private void moveToFront() {
    AppProcess process = processOf(system.infoOf(system.topActivityOf(request.task())));
    call(
        process,
        () ->
            system
                .service()
                .moveTaskToFront(
                    process.thread.getApplicationThread(),
                    process.context.getPackageName(),
                    request.task(),
                    0,
                    null));
  }

  private void moveToBack() {
    IBinder top = system.topActivityOf(request.task());
    call(
        processOf(system.infoOf(top)),
        () -> ActivityClient.getInstance().moveActivityTaskToBack(top, true));
  }

  private void killProcessOf(String activity) {
    ActivityInfo info = device.packages().activity(device.packages().component(activity), user(0));
    kill(info.processName, info.applicationInfo.uid);
  }

  private void kill(String process, int uid) {
    // Android drops an instance that dies within a minute of its third launch, as a crash loop.
    if (!device.isBusy()) {
      Clock.advance(Duration.ofMinutes(1).toMillis());
    }
    device.noteKill();
    device.processes().find(process, uid).ifPresent(AppProcess::die);
  }

  private void start() {
    Intent[] intents =
        request.intents().stream()
            .map(fields -> Intents.explicit(device.packages(), fields))
            .toArray(Intent[]::new);
    Request.Caller from = request.from();
    if (from.instance() != null) {
      startFromInstance(device.instances().tokenOf(from.instance()), intents);
    } else if (from.task() != null) {
      startInTask(from.task(), intents[0]);
    } else {
      startFromContext(device.packages().application(from.context(), user(0)), intents);
    }
  }

  private void startFromInstance(IBinder token, Intent[] intents) {
    ActivityInfo info = system.infoOf(token);
    AppProcess process = processOf(info);
    Context context = Contexts.create(process.thread, info.packageName, process.user());
    int user = user(process.user());
    call(
        process,
        () -> {
          // What Activity's own methods call. This serves an instance that has no object, too.
          if (isStartAll()) {
            process
                .thread
                .getInstrumentation()
                .execStartActivitiesAsUser(
                    context,
                    process.thread.getApplicationThread(),
                    token,
                    null,
                    intents,
                    options(),
                    user);
          } else {
            process
                .thread
                .getInstrumentation()
                .execStartActivity(
                    context,
                    process.thread.getApplicationThread(),
                    token,
                    null,
                    intents[0],
                    requireNonNullElse(request.requestCode(), -1),
                    options(),
                    UserHandle.of(user));
          }
          if (request.finishCaller()) {
            process.finish(token, Activity.RESULT_CANCELED);
          }
        });
  }

  private void startFromContext(ApplicationInfo app, Intent[] intents) {
    AppProcess process = running(app.processName, app);
    call(
        process,
        () -> {
          if (isStartAll()) {
            process.context.startActivities(intents, options());
          } else {
            process.context.startActivity(intents[0], options());
          }
        });
  }

  private void startInTask(int task, Intent intent) {
    ApplicationInfo owner = system.ownerOf(task, device.packages());
    AppProcess process = running(owner.processName, owner);
    IAppTask binder = system.appTask(task, owner.uid);
    call(
        process,
        () ->
            new ActivityManager.AppTask(binder).startActivity(process.context, intent, options()));
  }

  /** Makes a call as an app, and notes the exception with which Android refuses it. */
  private void call(AppProcess process, Runnable call) {
    call(() -> process.run(call));
  }

  private void call(Runnable call) {
    try {
      call.run();
    } catch (ActivityNotFoundException
        | SecurityException
        | AndroidRuntimeException
        | IllegalArgumentException refusal) {
      error = refusal.getClass().getSimpleName();
    } catch (NullPointerException thrown) {
      if (!Level.isThrownOnPhones(thrown)) {
        throw thrown;
      }
      error = thrown.getClass().getSimpleName();
    }
  }

  private AppProcess home() {
    return running(Packages.HOME, device.packages().application(Packages.HOME, 0));
  }

  private AppProcess processOf(ActivityInfo info) {
    return running(info.processName, info.applicationInfo);
  }

  /** Only a running app can call. One that is not is started first, as by a broadcast. */
  private AppProcess running(String name, ApplicationInfo app) {
    AppProcess process = device.processes().start(name, app);
    if (!process.isAttached) {
      device.settle();
    }
    return process;
  }

  private boolean isStartAll() {
    return request.command().equals("startAll");
  }

  private int user(int ifAbsent) {
    return requireNonNullElse(request.user(), ifAbsent);
  }

  private @Nullable Bundle options() {
    return request.display() == null
        ? null
        : ActivityOptions.makeBasic().setLaunchDisplayId(request.display()).toBundle();
  }
}
