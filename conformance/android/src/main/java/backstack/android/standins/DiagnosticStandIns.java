package backstack.android.standins;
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

  static void define() {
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
          .answers("v d i w e println", DiagnosticStandIns::log)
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
