package backstack;

import static backstack.Json.integer;

import backstack.Backstack.About;
import backstack.Backstack.Container;
import backstack.Backstack.Host;
import backstack.Backstack.Refused;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Answers each of the harness's events. */
final class Server<R> {
  private final Pipe pipe;
  private final About about;
  private final Function<Host<R>, Container<R>> factory;
  private final Connection connection;
  private final Lanes<R> lanes = new Lanes<>();

  Server(Pipe pipe, About about, Function<Host<R>, Container<R>> factory) {
    this.pipe = pipe;
    this.about = about;
    this.factory = factory;
    connection = new Connection(pipe, about.saves());
  }

  void run() {
    for (Object line = pipe.read(); line != null; line = pipe.read()) {
      for (Object event : line instanceof List<?> batch ? batch : List.of(line)) {
        answer((Map<?, ?>) event);
      }
    }
  }

  private void answer(Map<?, ?> event) {
    JsonObject done = Json.object("do", "done", "id", event.get("id"));
    connection.begin(event);
    try {
      handle(event, done);
    } catch (Refused refused) {
      done.with("refused", refused.getMessage());
    } catch (RuntimeException | AssertionError | StackOverflowError thrown) {
      StackTraceElement[] trace = thrown.getStackTrace();
      done.with("threw", thrown + (trace.length > 0 ? " at " + trace[0] : ""));
    }
    pipe.write(done);
  }

  private void handle(Map<?, ?> event, JsonObject done) {
    int lane = integer(event, "lane", 0);
    switch ((String) event.get("event")) {
      case "hello" -> done.with("about", Messages.toJson(about));
      case "reset" ->
          lanes.reset(lane, factory.apply(new Host<>(connection, new Installation(event))));
      case "save" -> lanes.save(lane, (Long) event.get("state"));
      case "restore" -> lanes.restore(lane, (Long) event.get("state"));
      case "release" -> Json.list(event, "states").forEach(state -> lanes.release((Long) state));
      case "fingerprint" -> done.with("fingerprint", fingerprint(lanes.toRead(lane), event));
      case "records" -> {
        Container<R> container = lanes.toChange(lane);
        done.with("records", Messages.toJson(container.records(), container.host));
      }
      default -> Events.dispatch(event, lanes.toChange(lane));
    }
  }

  private String fingerprint(Container<R> container, Map<?, ?> event) {
    Host<R> host = container.host;
    Fingerprint fingerprint = new Fingerprint(host.installation.constantNames(), connection.now());
    for (Object token : Json.list(event, "tokens")) {
      fingerprint.name(connection.token((Long) token));
    }
    for (Object task : Json.list(event, "tasks")) {
      fingerprint.nameTask(connection.containerTaskId(((Long) task).intValue()));
    }
    // A record that only its stub's extras still hold comes back when the stub is created.
    for (Object number : Json.list(event, "records")) {
      fingerprint.add(host.numbers.record((Long) number));
    }
    fingerprint.add(container);
    return Long.toHexString(fingerprint.finish());
  }
}
