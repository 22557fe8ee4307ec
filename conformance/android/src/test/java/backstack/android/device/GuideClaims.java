package backstack.android.device;

import android.app.Activity;
import android.app.ActivityClient;
import android.app.IActivityClientController;
import android.app.PictureInPictureParams;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.res.Configuration;
import android.os.IBinder;
import android.window.OnBackInvokedCallback;
import backstack.android.Reflection;
import backstack.android.protocol.Reply;
import backstack.android.protocol.Request;
import backstack.android.sandbox.AndroidJar;
import backstack.android.sandbox.Failures;
import backstack.android.sandbox.StandIn;
import backstack.android.sandbox.StandIns;
import backstack.android.standins.AllStandIns;
import com.android.server.wm.WindowProcessController;
import com.google.gson.Gson;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;

/** Each method is a claim of docs/stack.md, made on a new device. */
public final class GuideClaims implements Runnable {
  private static final int OWN_TASK =
      Intent.FLAG_ACTIVITY_NEW_TASK
          | Intent.FLAG_ACTIVITY_NEW_DOCUMENT
          | Intent.FLAG_ACTIVITY_MULTIPLE_TASK;
  private static final String ACTIVITIES =
      "[{name: A, process: ':p0', maxRecents: 50}, {name: B, process: ':p1'}]";

  private final List<String> processesToKill = new ArrayList<>();

  public GuideClaims() {}

  @Override
  public void run() {
    AllStandIns.define();
    noteRequestsToKill();
    allowConfigurationChanges();
    enablePredictiveBack();
    Device.startRuntime();
    onlyTheRootRemovesItsTask();
    onlyTheRootMovesItsTaskToTheBack();
    aResumedReceiverPausesForANewIntent();
    aClaimedChangeRecreatesNothing();
    predictiveBackMissesOnBackPressed();
    recentsKeeps24Documents();
    theLastSwipeKillsEveryProcess();
    pictureInPictureNeedsItsAttribute();
    aMoveFromTheBackgroundNeedsAnExemption();
    System.out.println("API " + AndroidJar.API + " does what the guide says");
  }

  private void onlyTheRootRemovesItsTask() {
    bootWith("A", "A", "A");
    expect(List.of(List.of(1, 2)), tasks(call(3, Activity::finishAndRemoveTask)));
    expect(List.of(), tasks(call(1, Activity::finishAndRemoveTask)));
  }

  private void onlyTheRootMovesItsTaskToTheBack() {
    bootWith("A", "A");
    expect(true, isInFront(call(2, activity -> activity.moveTaskToBack(false))));
    expect(false, isInFront(call(1, activity -> activity.moveTaskToBack(false))));
  }

  private void aResumedReceiverPausesForANewIntent() {
    bootWith("A");
    Reply reply = start("A", "instance: 1", Intent.FLAG_ACTIVITY_SINGLE_TOP);
    expect(List.of("onPause", "onNewIntent", "onResume"), callbacks(reply));
  }

  private void aClaimedChangeRecreatesNothing() {
    for (int claimed : new int[] {0, ActivityInfo.CONFIG_UI_MODE}) {
      bootWith("A");
      Device.current().system().infoOf(token(1)).configChanges = claimed;
      Object thread = Device.current().processes().holding(token(1)).orElseThrow().thread;
      Class<?> controller = StandIns.load("android.app.ConfigurationController");
      Reflection.set(thread, "mConfigurationController", Reflection.construct(controller, thread));
      Configuration night = new Configuration();
      night.uiMode = Configuration.UI_MODE_TYPE_NORMAL | Configuration.UI_MODE_NIGHT_YES;
      CallingIdentity.SYSTEM.assume();
      Device.current().system().service().updateConfiguration(night);
      List<String> recreation =
          List.of("onPause", "onStop", "onDestroy", "onCreate", "onStart", "onResume");
      Reply reply = ask("do: proceed");
      expect(claimed == 0 ? recreation : List.of(), callbacks(reply));
      expect(List.of(List.of(1)), tasks(reply));
    }
  }

  private void predictiveBackMissesOnBackPressed() {
    bootWith("A");
    List<String> callers = new ArrayList<>();
    noteCallersOfBack(callers);
    call(
        1,
        it -> ((OnBackInvokedCallback) Reflection.get(it, "mDefaultBackCallback")).onBackInvoked());
    expect(true, callers.contains("android.app.ActivityClient.onBackPressed"));
    expect(false, callers.contains("android.app.Activity.onBackPressed"));
  }

  private void recentsKeeps24Documents() {
    boot(true);
    for (int count = 1; count <= 25; count++) {
      Reply reply = start("A", "context: 'com.example'", OWN_TASK);
      expect(Math.min(count, 24), reply.container().tasks().size());
    }
  }

  private void theLastSwipeKillsEveryProcess() {
    int first = bootWith("A").tasks().getLast().id();
    int second = start("B", "context: 'com.example'", OWN_TASK).tasks().getLast().id();
    ask("do: home");
    List<String> all = List.of("com.example", "com.example:p0", "com.example:p1");
    int uid = Device.current().packages().uid("com.example", 0);
    for (String name : all) {
      // On a phone the activity manager does this.
      Device.current()
          .processes()
          .find(name, uid)
          .orElseThrow()
          .controller
          .addPackage("com.example");
    }
    ask("do: swipe, task: " + first);
    expect(List.of(), processesToKill);
    ask("do: swipe, task: " + second);
    expect(all, processesToKill.stream().distinct().sorted().toList());
  }

  private void pictureInPictureNeedsItsAttribute() {
    for (boolean isDeclared : new boolean[] {false, true}) {
      bootWith("A");
      Reflection.set(Device.current().system().service(), "mSupportsPictureInPicture", true);
      Device.current().system().infoOf(token(1)).flags |=
          isDeclared ? ActivityInfo.FLAG_SUPPORTS_PICTURE_IN_PICTURE : 0;
      PictureInPictureParams params = new PictureInPictureParams.Builder().build();
      boolean isAccepted = true;
      try {
        // Entering begins with this check. The rest of it needs the system UI.
        Object controller = Device.current().system().service().getActivityClientController();
        Reflection.call(
            controller, "ensureValidPictureInPictureActivityParams", "enter", token(1), params);
      } catch (IllegalStateException refusal) {
        isAccepted = !refusal.getMessage().contains("does not support picture-in-picture");
      }
      expect(isDeclared, isAccepted);
    }
  }

  private void aMoveFromTheBackgroundNeedsAnExemption() {
    for (boolean isExempt : new boolean[] {false, true}) {
      boot(isExempt);
      int task = ask("do: launch, activity: A").tasks().getLast().id();
      ask("do: home");
      Reply reply = attempt("do: moveToFront, task: " + task);
      expect(isExempt, isInFront(reply));
      expect(isExempt || AndroidJar.API != 36 ? null : "NullPointerException", reply.error());
    }
  }

  /** Only a container holds {@code SYSTEM_ALERT_WINDOW}. */
  private static void boot(boolean hasContainer) {
    String container = hasContainer ? ", container: 'com.example'" : "";
    ask("do: reset, blocksBackgroundStarts: true, activities: " + ACTIVITIES + container);
  }

  /** With one task of these activities, which are numbered from 1. */
  private static Reply bootWith(String... names) {
    boot(true);
    Reply reply = start(names[0], "context: 'com.example'", OWN_TASK);
    for (int caller = 1; caller < names.length; caller++) {
      reply = start(names[caller], "instance: " + caller, 0);
    }
    return reply;
  }

  private static Reply start(String name, String from, int flags) {
    return ask(
        "do: start, from: {%s}, intents: [{activity: %s, flags: %d}]".formatted(from, name, flags));
  }

  private static Reply call(int instance, Consumer<Activity> call) {
    AppProcess process = Device.current().processes().holding(token(instance)).orElseThrow();
    process.run(() -> call.accept(process.thread.getActivity(token(instance))));
    return ask("do: proceed");
  }

  private static Reply ask(String keys) {
    Reply reply = attempt(keys);
    expect(null, reply.error());
    return reply;
  }

  private static Reply attempt(String keys) {
    Reply reply = Actions.perform(new Gson().fromJson("{" + keys + "}", Request.class));
    Failures.check();
    return reply;
  }

  private static IBinder token(int instance) {
    return Device.current().instances().tokenOf(instance);
  }

  private static List<List<Integer>> tasks(Reply reply) {
    return reply.tasks().stream()
        .map(task -> task.activities().stream().map(Reply.Instance::id).toList())
        .toList();
  }

  private static boolean isInFront(Reply reply) {
    return reply.tasks().getLast().aboveHome();
  }

  private static List<String> callbacks(Reply reply) {
    return reply.callbacks().stream().map(Reply.Callback::callback).toList();
  }

  /** No screenshot is taken, and an app's resources and displays are not updated. */
  private static void allowConfigurationChanges() {
    StandIns.patch("com.android.server.wm.Transition$ScreenshotFreezer").returns(false, "freeze");
    StandIns.patch("android.app.ConfigurationController")
        .ignores("handleConfigurationChanged")
        .returns(Displays.DENSITY, "getCurDefaultDisplayDpi");
    StandIns.of("android.hardware.display.DisplayManagerGlobal")
        .ignores("handleDisplayChangeFromWindowManager");
  }

  private static void enablePredictiveBack() {
    without("android.window.WindowOnBackInvokedDispatcher", "isOnBackInvokedCallbackEnabled")
        .returns(true, "isOnBackInvokedCallbackEnabled");
  }

  /** One of the runner's stand-ins, with no answer for this method. */
  private static StandIn without(String className, String method) {
    StandIn standIn = StandIns.of(className);
    ((Map<?, ?>) Reflection.get(standIn, "bodies")).remove(method);
    return standIn;
  }

  private void noteRequestsToKill() {
    without("android.app.ActivityManagerInternal", "killProcessesForRemovedTask")
        .runs(
            "killProcessesForRemovedTask",
            call -> {
              for (Object process : call.at(0, List.class)) {
                processesToKill.add(
                    (String) Reflection.get((WindowProcessController) process, "mName"));
              }
            });
  }

  private static void noteCallersOfBack(List<String> callers) {
    Class<IActivityClientController> type = IActivityClientController.class;
    IActivityClientController real =
        Device.current().system().service().getActivityClientController();
    Object noting =
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              if (method.getName().equals("onBackPressed")) {
                StackWalker.getInstance()
                    .forEach(it -> callers.add(it.getClassName() + "." + it.getMethodName()));
              }
              return method.invoke(real, arguments);
            });
    ActivityClient.setActivityClientController(type.cast(noting));
  }

  private static void expect(Object expected, Object actual) {
    if (!Objects.equals(expected, actual)) {
      throw new AssertionError("expected " + expected + ", and Android gave " + actual);
    }
  }
}
