package backstack;

import static backstack.Json.integer;
import static backstack.Json.object;

import backstack.Backstack.Intent;
import backstack.Backstack.RecentTask;
import backstack.Backstack.RecentTasks;
import backstack.Backstack.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The harness, as the event that is being handled sees it. All lanes share it. */
final class Connection {
  private final Pipe pipe;
  private final int taskOffset;
  private final long timeOffset;
  private final Map<Long, Token> tokens = new HashMap<>();
  private Map<?, ?> event = Map.of();

  /** Null once a command may have changed the tasks. */
  private Map<?, ?> listedTasks;

  Connection(Pipe pipe, boolean saves) {
    this.pipe = pipe;
    taskOffset = saves ? Offsets.TASK : 0;
    timeOffset = saves ? Offsets.TIME : 0;
  }

  void begin(Map<?, ?> next) {
    event = next;
    listedTasks = (Map<?, ?>) next.get("recentTasks");
  }

  long now() {
    return (Long) event.get("now") + timeOffset;
  }

  /** Null unless the event has one. */
  Intent guestIntent() {
    return Messages.intent(event.get("intent"));
  }

  Token token(Long number) {
    return tokens.computeIfAbsent(number, Token::new);
  }

  int containerTaskId(int hostTaskId) {
    return hostTaskId + taskOffset;
  }

  int hostTaskId(int containerTaskId) {
    return containerTaskId - taskOffset;
  }

  void send(JsonObject command) {
    listedTasks = null;
    pipe.write(command);
  }

  RecentTasks recentTasks() {
    if (listedTasks == null) {
      send(object("do", "recentTasks"));
      listedTasks = (Map<?, ?>) pipe.read();
    }
    List<RecentTask> tasks = new ArrayList<>();
    for (Object each : Json.list(listedTasks, "tasks")) {
      Map<?, ?> task = (Map<?, ?>) each;
      tasks.add(
          new RecentTask(
              containerTaskId(integer(task, "id")),
              (Long) task.get("tag"),
              (Boolean) task.get("visible"),
              integer(task, "activities"),
              Messages.stub(task.get("top"))));
    }
    return new RecentTasks(tasks, (Boolean) listedTasks.get("cut"));
  }
}
