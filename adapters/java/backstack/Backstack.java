package backstack;

import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Lets {@code backstack verify --subject 'exec:java ...'} check a container that is written in Java.
 * Copy this file, extend {@link Container}, and call {@link #serve} from {@code main}. It needs
 * Java 17 and nothing else, and speaks version 1 of the protocol in docs/protocol.md.
 */
public final class Backstack {
    private Backstack() {}

    /** The stubs in the container's manifest, and the features that it wants checked. */
    public record About(String name, String version, int slots, int extraStubs,
            int launchTimeoutMillis, List<String> features) {}

    public record ComponentName(String packageName, String className) {}

    /** Stands for an activity's {@code IBinder} token. */
    public record Token(long value) {}

    public record Intent(ComponentName component, int flags, String action, String data,
            String type, Set<String> categories) {
        public static final int NO_HISTORY = 0x40000000, SINGLE_TOP = 0x20000000,
                NEW_TASK = 0x10000000, MULTIPLE_TASK = 0x08000000, CLEAR_TOP = 0x04000000,
                FORWARD_RESULT = 0x02000000, PREVIOUS_IS_TOP = 0x01000000,
                EXCLUDE_FROM_RECENTS = 0x00800000, RESET_TASK_IF_NEEDED = 0x00200000, NEW_DOCUMENT = 0x00080000,
                REORDER_TO_FRONT = 0x00020000, CLEAR_TASK = 0x00008000, TASK_ON_HOME = 0x00004000;

        public boolean has(int wanted) { return (flags & wanted) == wanted; }
        public Intent withFlags(int all) { return new Intent(component, all, action, data, type, categories); }
        public boolean filterEquals(Intent other) { return withFlags(0).equals(other.withFlags(0)); }
    }

    /** The attributes have the manifest's names and values, with every default filled in. */
    public record ActivityInfo(ComponentName component, Map<?, ?> attributes) {
        public String launchMode() { return (String) attributes.get("launchMode"); }
        /** Empty if it has none. */
        public String taskAffinity() { return (String) attributes.get("taskAffinity"); }
        public String processName() { return (String) attributes.get("process"); }
        public boolean is(String attribute) { return (Boolean) attributes.get(attribute); }

        /** Who owns its process: the package, or all packages of a shared user id. */
        public String app() {
            Object shared = attributes.get("sharedUserId");
            return shared == null ? component.packageName() : "shared:" + shared;
        }
    }

    public record RecentTask(int id, Long tag, boolean visible, int activities, Stub top) {}

    /** Front first. If the list is {@code cut}, a task that it lacks may still be there. */
    public record RecentTasks(List<RecentTask> tasks, boolean cut) {}

    /** Variant 0 is {@code ProxyActivity$P<slot>}, or its transparent counterpart. */
    public record Stub(int slot, boolean translucent, int variant) {}

    /** What {@code ProxyActivityRecord.saveStub} puts into a stub's intent. */
    public record ProxyExtras<R>(int userId, Intent target, R record) {}

    /** {@code state} is "launching", "resumed", "covered", or null if the container keeps none. */
    public record ActivityEntry<R>(R record, int slot, String state) {}

    public record TaskEntry<R>(int taskId, int userId, List<ActivityEntry<R>> activities) {}

    /** The container's own records, for the harness to compare with the host's tasks. */
    public record Records<R>(List<TaskEntry<R>> tasks, List<Integer> slots, int pendingLaunches) {}

    /** Throw it where Android would: "ActivityNotFound", "Security", "AndroidRuntime" or "IllegalArgument". */
    public static final class Refused extends RuntimeException {
        private static final long serialVersionUID = 1;

        public Refused(String exception) { super(exception); }
    }

    /**
     * The shape of a container's {@code ActivityStack}. {@code R} is its activity record, which
     * travels in a stub's extras as a binder would. Any other exception becomes a counterexample.
     */
    public abstract static class Container<R> {
        protected final Host<R> host;

        protected Container(Host<R> host) { this.host = host; }

        /**
         * {@code resultTo} is the calling activity, or null. {@code callingPackage} is set if a
         * context calls; with neither it is the launcher. {@code requestCode} is -1 for none.
         */
        public abstract void startActivityLocked(int userId, Intent intent, Token resultTo,
                int requestCode, String callingPackage);
        public abstract void onActivityCreated(int userId, int taskId, Token token, R record);
        public abstract void onActivityResumed(int userId, Token token);
        public abstract void onActivityDestroyed(int userId, Token token);
        /** The guest calls {@code finish()}. Nothing finishes until {@link Host#finish} is called. */
        public abstract void onFinishActivity(int userId, Token token, int resultCode);

        public void onBackPressed(int userId, Token token) { onFinishActivity(userId, token, 0); }
        public void onActivityStopped(int userId, Token token) {}
        public void moveTaskToFront(int userId, int taskId) { host.moveTaskToFront(taskId); }
        public void moveTaskToBack(int userId, int taskId) { host.moveTaskToBack(taskId); }
        public void onProcessDied(int slot) {}
        /** The host is idle. */
        public void synchronizeTasks() {}
        /** Every launch so far has timed out: where a handler would run {@code LAUNCH_TIME_OUT}. */
        public void onLaunchTimeout() {}
        /** Null leaves the properties of records unchecked. */
        public Records<R> records() { return null; }

        public void startActivities(int userId, List<Intent> intents, Token resultTo,
                int requestCode, String callingPackage) {
            throw new UnsupportedOperationException("start-all");
        }

        /** Save what the container would save, forget the rest, and load it again. */
        public void onRestart() { throw new UnsupportedOperationException("restart"); }
    }

    /** What an unprivileged app can ask of Android. Tasks change at once; callbacks come later. */
    public static final class Host<R> {
        private final Pipe pipe;
        private final Map<ComponentName, ActivityInfo> installed = new HashMap<>();
        private final List<R> records = new ArrayList<>();
        private final Map<R, Integer> numbers = new IdentityHashMap<>();
        private final Map<Token, R> recordsByToken = new HashMap<>();
        private long now;

        private Host(Pipe pipe, List<?> activities) {
            this.pipe = pipe;
            for (Object each : activities) {
                Map<?, ?> activity = (Map<?, ?>) each;
                installed.put(component(activity), new ActivityInfo(component(activity), activity));
            }
        }

        public long uptimeMillis() { return now; }
        /** Null if it is not installed. Every user has the same apps. */
        public ActivityInfo resolveActivity(Intent intent) { return installed.get(intent.component()); }
        /** The record in the extras of a stub that calls, perhaps before it is reported as created. */
        public R recordOf(Token token) { return recordsByToken.get(token); }

        public void startProcess(int slot, int userId, ActivityInfo info) {
            send("startProcess", "slot", slot, "user", userId, "app", info.app(), "process", info.processName());
        }

        /** From the application context. {@link RecentTask#tag} gives the tag back. */
        public void startStubInNewTask(Stub stub, int flags, ProxyExtras<R> extras, long tag) {
            startStub(stub, flags, extras, object("newTask", tag));
        }

        /** {@code AppTask.startActivity} */
        public void startStubInTask(Stub stub, int flags, ProxyExtras<R> extras, int taskId) {
            startStub(stub, flags, extras, object("inTask", taskId));
        }

        /** As that activity's own {@code startActivity} would. */
        public void startStubFrom(Stub stub, int flags, ProxyExtras<R> extras, Token source) {
            startStub(stub, flags, extras, object("from", source.value()));
        }

        public void killProcess(int slot) { send("killProcess", "slot", slot); }
        public void startHome() { send("startHome"); }
        public void finish(Token token) { send("finish", "token", token.value()); }
        public void moveTaskToFront(int taskId) { send("moveToFront", "task", taskId); }
        public void moveTaskToBack(int taskId) { send("moveToBack", "task", taskId); }
        public void removeTask(int taskId) { send("removeTask", "task", taskId); }

        public void deliverNewIntent(Token token, Intent intent) {
            send("deliverIntent", "token", token.value(), "intent", toJson(intent));
        }

        public void deliverResult(Token token, int requestCode, int resultCode) {
            send("deliverResult", "token", token.value(), "requestCode", requestCode, "resultCode", resultCode);
        }

        /** Declares that an instance is re-created where Android keeps it; see docs/deviations.md. */
        public void deviate(String name, R old, R replacement) {
            send("deviate", "name", name, "old", numberOf(old), "new", numberOf(replacement));
        }

        public RecentTasks getRecentTasks() {
            send("recentTasks");
            Map<?, ?> answer = pipe.read();
            List<RecentTask> tasks = new ArrayList<>();
            for (Object each : (List<?>) answer.get("tasks")) {
                Map<?, ?> task = (Map<?, ?>) each;
                tasks.add(new RecentTask(integer(task, "id"), (Long) task.get("tag"),
                        (Boolean) task.get("visible"), integer(task, "activities"), stub((Map<?, ?>) task.get("top"))));
            }
            return new RecentTasks(tasks, (Boolean) answer.get("cut"));
        }

        private void startStub(Stub stub, int flags, ProxyExtras<R> extras, Object place) {
            Object named = object("slot", stub.slot(), "translucent", stub.translucent(), "variant", stub.variant());
            send("startStub", "stub", named, "flags", Integer.toUnsignedLong(flags), "place", place,
                    "user", extras.userId(), "record", numberOf(extras.record()), "intent", toJson(extras.target()));
        }

        private int numberOf(R record) {
            return numbers.computeIfAbsent(record, unseen -> {
                records.add(unseen);
                return records.size();
            });
        }

        /** Null for a stray callback's, which no stub carried. */
        private R recordNumbered(long number) {
            return number >= 1 && number <= records.size() ? records.get((int) number - 1) : null;
        }

        private void send(String command, Object... keysAndValues) {
            Map<String, Object> line = object("do", command);
            line.putAll(object(keysAndValues));
            pipe.write(line);
        }
    }

    /**
     * Answers the harness until it closes the pipe. {@code factory} makes a fresh container
     * before each trace, so keep no state in static fields. {@code System.out} goes to standard
     * error from here on.
     */
    public static <R> void serve(About about, Function<Host<R>, Container<R>> factory) {
        System.setOut(System.err);
        Pipe pipe = new Pipe();
        Container<R> container = null;
        for (Map<?, ?> event = pipe.read(); event != null; event = pipe.read()) {
            Map<String, Object> done = object("do", "done", "id", event.get("id"));
            try {
                switch ((String) event.get("event")) {
                    case "hello" -> done.put("about", toJson(about));
                    case "reset" -> container = factory.apply(new Host<>(pipe, (List<?>) event.get("activities")));
                    case "records" -> done.put("records", toJson(container.records(), container.host));
                    default -> dispatch(event, container);
                }
            } catch (Refused refused) {
                done.put("refused", refused.getMessage());
            } catch (RuntimeException | AssertionError | StackOverflowError thrown) {
                StackTraceElement[] trace = thrown.getStackTrace();
                done.put("threw", thrown + (trace.length > 0 ? " at " + trace[0] : ""));
            }
            pipe.write(done);
        }
    }

    private static <R> void dispatch(Map<?, ?> event, Container<R> container) {
        Host<R> host = container.host;
        host.now = (Long) event.get("now");
        Map<?, ?> who = (Map<?, ?>) event.get("activity");
        Token token = who == null ? null : new Token((Long) who.get("token"));
        int userId = who == null ? -1 : integer(who, "user");
        if (who != null) {
            host.recordsByToken.put(token, host.recordNumbered((Long) who.get("record")));
        }
        switch ((String) event.get("event")) {
            case "start" -> start(event, token, container);
            case "finish" -> container.onFinishActivity(userId, token, integer(event, "resultCode"));
            case "back" -> container.onBackPressed(userId, token);
            case "moveToFront" -> container.moveTaskToFront(userId, integer(who, "task"));
            case "moveToBack" -> container.moveTaskToBack(userId, integer(who, "task"));
            case "created" -> container.onActivityCreated(userId, integer(who, "task"), token, host.recordOf(token));
            case "resumed" -> container.onActivityResumed(userId, token);
            case "stopped" -> container.onActivityStopped(userId, token);
            case "destroyed" -> container.onActivityDestroyed(userId, token);
            case "processDied" -> container.onProcessDied(integer(event, "slot"));
            case "idle" -> container.synchronizeTasks();
            case "tick" -> container.onLaunchTimeout();
            case "restart" -> container.onRestart();
            default -> { /* A later harness may tell more. */ }
        }
    }

    private static void start(Map<?, ?> event, Token resultTo, Container<?> container) {
        List<Intent> intents = ((List<?>) event.get("intents")).stream().map(it -> intent((Map<?, ?>) it)).toList();
        int requestCode = event.containsKey("requestCode") ? integer(event, "requestCode") : -1;
        String context = (String) event.get("context");
        if (intents.size() == 1) {
            container.startActivityLocked(integer(event, "user"), intents.get(0), resultTo, requestCode, context);
        } else {
            container.startActivities(integer(event, "user"), intents, resultTo, requestCode, context);
        }
    }

    private static ComponentName component(Map<?, ?> json) {
        return new ComponentName((String) json.get("package"), (String) json.get("name"));
    }

    private static Stub stub(Map<?, ?> json) {
        if (json == null) return null;
        return new Stub(integer(json, "slot"), (Boolean) json.get("translucent"), integer(json, "variant"));
    }

    private static Intent intent(Map<?, ?> json) {
        List<?> categories = json.get("categories") instanceof List<?> given ? given : List.of();
        return new Intent(component(json), integer(json, "flags"), (String) json.get("action"),
                (String) json.get("data"), (String) json.get("type"),
                Set.copyOf(categories.stream().map(String.class::cast).toList()));
    }

    private static Object toJson(Intent intent) {
        return object("package", intent.component().packageName(), "name", intent.component().className(),
                "flags", Integer.toUnsignedLong(intent.flags()), "action", intent.action(), "data", intent.data(),
                "type", intent.type(), "categories", intent.categories().stream().sorted().toList());
    }

    private static Object toJson(About about) {
        return object("protocol", 1, "name", about.name(), "version", about.version(), "slots", about.slots(),
                "extraStubs", about.extraStubs(), "launchTimeout", about.launchTimeoutMillis(),
                "features", about.features());
    }

    private static <R> Object toJson(Records<R> records, Host<R> host) {
        if (records == null) return null;
        Function<ActivityEntry<R>, Object> activity =
                it -> object("record", host.numberOf(it.record()), "slot", it.slot(), "state", it.state());
        Function<TaskEntry<R>, Object> task = it -> object("id", it.taskId(), "user", it.userId(),
                "activities", it.activities().stream().map(activity).toList());
        return object("tasks", records.tasks().stream().map(task).toList(), "slots", records.slots(),
                "pendingLaunches", records.pendingLaunches());
    }

    private static int integer(Map<?, ?> json, String key) { return ((Long) json.get(key)).intValue(); }

    /** A null value leaves its key out. */
    private static Map<String, Object> object(Object... keysAndValues) {
        Map<String, Object> object = new LinkedHashMap<>();
        for (int i = 0; i < keysAndValues.length; i += 2) {
            if (keysAndValues[i + 1] != null) object.put((String) keysAndValues[i], keysAndValues[i + 1]);
        }
        return object;
    }

    /** Lines of JSON on standard input and output. It reads only what the harness writes. */
    private static final class Pipe {
        private final BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
        private final PrintWriter out =
                new PrintWriter(new FileOutputStream(FileDescriptor.out), false, StandardCharsets.UTF_8);
        private String line;
        private int at;

        /** Null once the harness has closed the pipe. */
        Map<?, ?> read() {
            out.flush();
            try {
                line = in.readLine();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
            at = 0;
            return line == null ? null : (Map<?, ?>) value();
        }

        void write(Object message) { out.print(append(new StringBuilder(), message).append('\n')); }

        private Object value() {
            if (skip("\"")) return string();
            if (skip("{")) {
                Map<Object, Object> object = new HashMap<>();
                while (!skip("}")) object.put(value(), value());
                return object;
            }
            if (skip("[")) {
                List<Object> list = new ArrayList<>();
                while (!skip("]")) list.add(value());
                return list;
            }
            if (skip("true")) return true;
            if (skip("false")) return false;
            if (skip("null")) return null;
            int start = at;
            do at++; while (Character.isDigit(line.charAt(at)));
            return Long.parseLong(line, start, at, 10);
        }

        /** Passes separators, and then {@code text} if it comes next. */
        private boolean skip(String text) {
            while (" ,:".indexOf(line.charAt(at)) >= 0) at++;
            boolean found = line.startsWith(text, at);
            if (found) at += text.length();
            return found;
        }

        private String string() {
            StringBuilder text = new StringBuilder();
            for (char c = line.charAt(at++); c != '"'; c = line.charAt(at++)) {
                if (c != '\\') {
                    text.append(c);
                } else if (line.charAt(at) == 'u') {
                    text.append((char) Integer.parseInt(line, at + 1, at + 5, 16));
                    at += 5;
                } else {
                    text.append("\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(line.charAt(at++))));
                }
            }
            return text.toString();
        }

        private static StringBuilder append(StringBuilder json, Object value) {
            String separator = "";
            if (value instanceof Map<?, ?> object) {
                json.append('{');
                for (Map.Entry<?, ?> entry : object.entrySet()) {
                    append(append(json.append(separator), entry.getKey()).append(':'), entry.getValue());
                    separator = ",";
                }
                return json.append('}');
            }
            if (value instanceof List<?> list) {
                json.append('[');
                for (Object item : list) {
                    append(json.append(separator), item);
                    separator = ",";
                }
                return json.append(']');
            }
            if (!(value instanceof String text)) return json.append(value);
            json.append('"');
            for (char c : text.toCharArray()) {
                if (c < ' ' || c == '"' || c == '\\') json.append(String.format("\\u%04x", (int) c));
                else json.append(c);
            }
            return json.append('"');
        }
    }
}
