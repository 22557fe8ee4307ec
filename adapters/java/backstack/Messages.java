package backstack;

import static backstack.Json.integer;
import static backstack.Json.object;

import backstack.Backstack.About;
import backstack.Backstack.ActivityEntry;
import backstack.Backstack.ComponentName;
import backstack.Backstack.Host;
import backstack.Backstack.Intent;
import backstack.Backstack.Records;
import backstack.Backstack.Stub;
import backstack.Backstack.TaskEntry;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** The protocol's values, from and to JSON. Null stays null. */
final class Messages {
  private Messages() {}

  static ComponentName component(Map<?, ?> json) {
    return new ComponentName((String) json.get("package"), (String) json.get("name"));
  }

  static Stub stub(Object value) {
    if (!(value instanceof Map<?, ?> json)) {
      return null;
    }
    return new Stub(
        integer(json, "slot"), (Boolean) json.get("translucent"), integer(json, "variant"));
  }

  static Intent intent(Object value) {
    if (!(value instanceof Map<?, ?> json)) {
      return null;
    }
    Map<String, String> extras = new HashMap<>();
    if (json.get("extras") instanceof Map<?, ?> given) {
      given.forEach((key, text) -> extras.put((String) key, (String) text));
    }
    return new Intent(
        component(json),
        integer(json, "flags"),
        (String) json.get("action"),
        (String) json.get("data"),
        (String) json.get("type"),
        Set.of(Json.list(json, "categories").toArray(String[]::new)),
        (String) json.get("intentPackage"),
        Map.copyOf(extras));
  }

  static Object toJson(Intent intent) {
    if (intent == null) {
      return null;
    }
    JsonObject extras = new JsonObject();
    new TreeMap<>(intent.extras()).forEach(extras::add);
    return object(
        "package",
        intent.component().packageName(),
        "name",
        intent.component().className(),
        "flags",
        Integer.toUnsignedLong(intent.flags()),
        "action",
        intent.action(),
        "data",
        intent.data(),
        "type",
        intent.type(),
        "categories",
        intent.categories().isEmpty() ? null : List.copyOf(new TreeSet<>(intent.categories())),
        "intentPackage",
        intent.intentPackage(),
        "extras",
        intent.extras().isEmpty() ? null : extras);
  }

  static <R> JsonObject toJson(StubIntent<R> intent, RecordNumbers<R> numbers) {
    Stub stub = intent.stub();
    return object(
        "stub",
        object("slot", stub.slot(), "translucent", stub.translucent(), "variant", stub.variant()),
        "flags",
        Integer.toUnsignedLong(intent.flags()),
        "action",
        intent.action(),
        "data",
        intent.data(),
        "type",
        intent.type(),
        "user",
        intent.extras().userId(),
        "record",
        numbers.of(intent.extras().record()),
        "intent",
        toJson(intent.extras().target()));
  }

  static Object toJson(About about) {
    return object(
        "protocol",
        1,
        "name",
        about.name(),
        "version",
        about.version(),
        "slots",
        about.slots(),
        "extraStubs",
        about.extraStubs(),
        "launchTimeout",
        about.launchTimeoutMillis(),
        "features",
        about.features(),
        "saves",
        about.saves() ? true : null,
        "fingerprintLimit",
        about.fingerprintLimit() == 0 ? null : about.fingerprintLimit(),
        "swaps",
        about.swaps() ? true : null,
        "ignores",
        about.ignoredEvents().isEmpty() ? null : about.ignoredEvents());
  }

  static <R> Object toJson(Records<R> records, Host<R> host) {
    if (records == null) {
      return null;
    }
    List<Object> tasks = new ArrayList<>();
    for (TaskEntry<R> task : records.tasks()) {
      boolean isKnown = task.taskId() != TaskEntry.UNKNOWN;
      tasks.add(
          object(
              "id", isKnown ? host.connection.hostTaskId(task.taskId()) : null,
              "user", task.userId(),
              "activities", toJson(task.activities(), host.numbers)));
    }
    return object(
        "tasks", tasks,
        "inNoTask", records.inNoTask().isEmpty() ? null : toJson(records.inNoTask(), host.numbers),
        "slots", records.slots(),
        "pendingLaunches", records.pendingLaunches(),
        "brokenInvariants", records.brokenInvariants());
  }

  private static <R> List<Object> toJson(List<ActivityEntry<R>> entries, RecordNumbers<R> numbers) {
    List<Object> activities = new ArrayList<>();
    for (ActivityEntry<R> entry : entries) {
      ComponentName caller = entry.callingActivity();
      activities.add(
          object(
              "record", numbers.of(entry.record()),
              "slot", entry.slot(),
              "state", entry.state(),
              "callingActivity",
                  caller == null ? null : List.of(caller.packageName(), caller.className()),
              "callingPackage", entry.callingPackage()));
    }
    return activities;
  }
}
