package backstack.android.device;

import static java.util.Objects.requireNonNullElse;

import android.app.Activity;
import android.app.ActivityClient;
import android.app.ActivityManager;
import android.app.ActivityManager.AppTask;
import android.app.ActivityManager.RecentTaskInfo;
import android.content.Intent;
import android.content.pm.ApplicationInfo;
import android.os.IBinder;
import backstack.android.Reflection;
import backstack.android.protocol.Reply.Instance;
import backstack.android.protocol.Reply.ListedTask;
import backstack.android.protocol.Request;
import backstack.android.sandbox.Failures;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** The calls of a container's main process: those that the embedding guide prescribes. */
final class ContainerCalls {
  private final Device device;
  private final AppProcess process;

  ContainerCalls(Device device, AppProcess process) {
    this.device = device;
    this.process = process;
  }

  void make(Request request) {
    int task = request.task();
    process.run(
        () -> {
          switch (request.command()) {
            case "startStub" -> startStub(request);
            case "startHome" -> startHome();
            case "finishStub" ->
                finish(device.instances().tokenOf(request.instance()), request.resultCode());
            case "moveTaskToFront" -> moveToFront(task);
            case "moveTaskToBack" -> moveToBack(device.instances().tokenOf(request.instance()));
            case "removeTask" -> withAppTask(task, AppTask::finishAndRemoveTask);
            default -> throw Failures.fail("unknown request: " + request.command());
          }
        });
  }

  /** What {@code ActivityManager.getAppTasks} tells, without the tasks that have finished. */
  List<ListedTask> listTasks() {
    List<ListedTask> listed = new ArrayList<>();
    process.run(
        () -> {
          for (AppTask task : appTasks()) {
            RecentTaskInfo info = task.getTaskInfo();
            if (info.numActivities > 0) {
              String top = info.topActivity == null ? null : info.topActivity.getClassName();
              listed.add(
                  new ListedTask(
                      info.taskId,
                      info.baseIntent.getDataString(),
                      info.isVisible,
                      info.numActivities,
                      top));
            }
          }
        });
    return listed;
  }

  ApplicationInfo application() {
    return process.context.getApplicationInfo();
  }

  private void startStub(Request request) {
    request.activities().forEach(device.packages()::add);
    if (request.intents().size() > 1) {
      startStubs(request);
      return;
    }
    Intent intent = Intents.explicit(device.packages(), request.intents().getFirst());
    Request.Caller from = request.from();
    if (from.task() != null) {
      withAppTask(from.task(), task -> task.startActivity(process.context, intent, null));
    } else if (from.instance() != null) {
      IBinder caller = device.instances().tokenOf(from.instance());
      process
          .thread
          .getInstrumentation()
          .execStartActivity(
              process.context,
              process.thread.getApplicationThread(),
              caller,
              (Activity) null,
              intent,
              requireNonNullElse(request.requestCode(), -1),
              null);
    } else {
      process.context.startActivity(intent);
    }
  }

  private void startStubs(Request request) {
    Intent[] intents = new Intent[request.intents().size()];
    for (int place = 0; place < intents.length; place++) {
      intents[place] = Intents.explicit(device.packages(), request.intents().get(place));
      intents[place].putExtra(Instance.PLACE, place);
    }
    Integer caller = request.from().instance();
    if (caller == null) {
      process.context.startActivities(intents);
      return;
    }
    process
        .thread
        .getInstrumentation()
        .execStartActivities(
            process.context,
            process.thread.getApplicationThread(),
            device.instances().tokenOf(caller),
            null,
            intents,
            null);
  }

  private void startHome() {
    Intent home = new Intent(Intent.ACTION_MAIN).addCategory(Intent.CATEGORY_HOME);
    process.context.startActivity(home.addFlags(Intent.FLAG_ACTIVITY_NEW_TASK));
  }

  /** In the guest's process. Finished from elsewhere, an activity can be resumed on its way out. */
  private void finish(IBinder token, int resultCode) {
    device.processes().holding(token).orElse(process).finish(token, resultCode);
  }

  private void moveToFront(int task) {
    Reflection.construct(ActivityManager.class, process.context, null).moveTaskToFront(task, 0);
  }

  /** In the stub's process, or with its token alone if that has died. */
  private void moveToBack(IBinder token) {
    device
        .processes()
        .holding(token)
        .ifPresentOrElse(
            own -> own.run(() -> own.thread.getActivity(token).moveTaskToBack(true)),
            () -> ActivityClient.getInstance().moveActivityTaskToBack(token, true));
  }

  private void withAppTask(int id, Consumer<AppTask> call) {
    appTasks().stream().filter(task -> task.getTaskInfo().taskId == id).findFirst().ifPresent(call);
  }

  private List<AppTask> appTasks() {
    return Reflection.construct(ActivityManager.class, process.context, null).getAppTasks();
  }
}
