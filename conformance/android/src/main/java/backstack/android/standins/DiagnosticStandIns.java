package backstack.android.standins;
import java.util.regex.Pattern;
import backstack.android.Level;
import backstack.android.sandbox.StandIns;
import java.util.List;

import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import backstack.android.sandbox.Call;
import backstack.android.sandbox.Failures;
import java.util.Arrays;

/** Logs, traces and statistics. An exception that Android only logs is a failure of the runner. */
final class DiagnosticStandIns {
  private DiagnosticStandIns() {}

  /** Prints Android's log on standard error. */
  private static final boolean IS_VERBOSE = System.getenv("BACKSTACK_ANDROID_LOG") != null;

  /** What Android logs as a terrible failure on a phone too, and is only about the app. */
  private static final List<String> ROUTINE_COMPLAINTS = List.of("BAL hardening", "Improperly balanced ActionChain", "optedIn called with null activity", "Activities for task: ", "Background activity launch blocked", "startActivities: different apps");

  /** A sync group also times out on a phone, when a blocked start never makes it ready. */
  private static final Pattern TIMEOUT = Pattern.compile("^(?!Sync group).*([Tt]ime(d )?out|TIMEOUT)|^Unfinished container");

  static void define() {
    replace("com.android.server.wm.TransitionTracer").returns(false, "isTracing isActiveTracingEnabled").ignores("*");
replace("com.android.server.wm.LegacyTransitionTracer").returns(false, "isTracing").ignores("*");
    patch("com.android.server.wm.ActivityMetricsLogger").returns(new byte[0], "convertActivityRecordToProto");
    replace("com.android.server.wm.WindowTracing").answers("createDefaultAndStartLooper", call -> StandIns.of("com.android.server.wm.WindowTracing").instance()).returns(false, "isEnabled").ignores("*");
    replace("com.android.internal.protolog.ProtoLog").returns(false, "isEnabled").ignores("*");
    replace("android.window.SystemPerformanceHinter").answers("createSession startSession", call -> StandIns.of("android.window.SystemPerformanceHinter$HighPerfSession").instance()).ignores("*");
replace("android.window.SystemPerformanceHinter$HighPerfSession").ignores("*");
replace("android.os.PerfettoTrace").ignores("register*");
replace("com.android.server.wm.PerfettoTransitionTracer").returns(false, "isTracing").ignores("*");
replace("android.tracing.perfetto.DataSource").ignores("*");
replace("android.tracing.perfetto.Producer").ignores("*");
    replace("com.android.internal.util.LatencyTracker").answers("getInstance", call -> StandIns.of("com.android.internal.util.LatencyTracker").instance()).returns(false, "isEnabled").ignores("*");
    replace("com.android.server.am.MemoryStatUtil").returns(null, "read*");
    for (String log : new String[] {"android.util.Log", "android.util.Slog", "com.android.server.utils.Slogf"}) {
      replace(log)
          .returns(false, "isLoggable")
          .keeps("getStackTraceString")
          .answers("v d i println", DiagnosticStandIns::log).answers("w e", DiagnosticStandIns::logWarning)
          .answers("wtf*", DiagnosticStandIns::logTerribleFailure);
    }
    replace("android.util.EventLog").answers("writeEvent", DiagnosticStandIns::print);
    replace("android.os.Trace").returns(false, "isTagEnabled isEnabled").ignores("*");
    replace("com.android.internal.util.FrameworkStatsLog").ignores("write*");
    replace("com.android.internal.logging.MetricsLogger").ignores("*");
    replace("android.os.StrictMode")
        .returns(null, "allowThreadDisk* getThreadPolicy trackActivity")
        .returns(false, "vm*")
        .ignores("*");
  }

  private static int log(Call call) {
    for (Object argument : call.arguments()) {
      if (argument instanceof Throwable thrown && !Level.isThrownOnPhones(thrown)) {
        Failures.fail("Android logged an exception: " + Arrays.toString(call.arguments()), thrown);
      }
    }
    return print(call);
  }

  /** Apps and windows here always answer, so a timeout means that something was not played. */
  private static int logWarning(Call call) {
    if (call.arguments()[1] instanceof String message && TIMEOUT.matcher(message).find()) {
      Failures.fail("Android timed out: " + message);
    }
    return log(call);
  }

  private static int logTerribleFailure(Call call) {
    String message = Arrays.toString(call.arguments());
    if (ROUTINE_COMPLAINTS.stream().noneMatch(message::contains)) {
      Failures.fail("Android logged a terrible failure: " + message);
    }
    return print(call);
  }

  private static int print(Call call) {
    if (IS_VERBOSE) {
      System.err.println(backstack.android.sandbox.Clock.uptimeMillis() + " " + Arrays.deepToString(call.arguments()));
    }
    return 0;
  }
}
