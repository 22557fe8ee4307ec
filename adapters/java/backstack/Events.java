package backstack;

import static backstack.Json.integer;

import backstack.Backstack.Container;
import backstack.Backstack.Host;
import backstack.Backstack.Intent;
import backstack.Backstack.Token;
import java.util.List;
import java.util.Map;

/** Turns a guest's call or a host's callback into a call of the container. */
final class Events {
  private Events() {}

  static <R> void dispatch(Map<?, ?> event, Container<R> container) {
    Host<R> host = container.host;
    int user = integer(event, "user", -1);
    int task = -1;
    Token token = null;
    if (event.get("activity") instanceof Map<?, ?> who) {
      user = user < 0 ? integer(who, "user") : user;
      task = host.connection.containerTaskId(integer(who, "task"));
      token = host.connection.token((Long) who.get("token"));
      host.numbers.bind(token, (Long) who.get("record"));
    }
    String app = (String) event.get("package");
    switch ((String) event.get("event")) {
      case "start" -> start(event, user, token, container);
      case "startOutside" ->
          container.onStartOutside(
              user,
              token,
              resultWho(event),
              requestCode(event),
              (Boolean) event.get("translucent"));
      case "finish" ->
          container.onFinishActivity(
              user, token, integer(event, "resultCode"), Messages.intent(event.get("data")));
      case "finishTask" -> container.onFinishAndRemoveTask(user, task);
      case "back" -> container.onBackPressed(user, token);
      case "moveToFront" -> container.moveTaskToFront(user, task);
      case "moveToBack" -> container.moveTaskToBack(user, task);
      case "created" -> container.onActivityCreated(user, task, token, host.recordOf(token));
      case "createdUnswapped" -> container.onStubCreated(user, task, token, host.recordOf(token));
      case "resumed" -> container.onActivityResumed(user, token);
      case "stopped" -> container.onActivityStopped(user, token);
      case "destroyed" -> container.onActivityDestroyed(user, token);
      case "startService" ->
          container.onServiceProcessNeeded(user, app, (String) event.get("process"));
      case "processDied" -> container.onProcessDied(integer(event, "slot"));
      case "forceStop" -> container.onAppForceStopped(user, app);
      case "uninstall" -> {
        host.uninstalled.add(user, app);
        container.onAppUninstalled(user, app);
      }
      case "install" -> {
        host.uninstalled.remove(user, app);
        container.onAppInstalled(user, app);
      }
      case "removeUser" -> {
        for (String each : host.packages()) {
          host.uninstalled.add(user, each);
        }
        container.onVirtualUserRemoved(user);
      }
      case "screen" -> container.onScreenSwitched((Boolean) event.get("isOn"));
      case "idle" -> container.synchronizeTasks();
      case "tick" -> container.onLaunchTimeout();
      case "restart" -> container.onRestart();
      default -> {
        // A later harness may tell more.
      }
    }
  }

  private static void start(Map<?, ?> event, int user, Token resultTo, Container<?> container) {
    List<Intent> intents = Json.list(event, "intents").stream().map(Messages::intent).toList();
    String context = (String) event.get("context");
    if (intents.size() == 1) {
      container.startActivityLocked(
          user, intents.get(0), resultTo, resultWho(event), requestCode(event), context);
    } else {
      container.startActivities(user, intents, resultTo, requestCode(event), context);
    }
  }

  private static int requestCode(Map<?, ?> event) {
    return integer(event, "requestCode", -1);
  }

  private static String resultWho(Map<?, ?> event) {
    return (String) event.get("resultWho");
  }
}
