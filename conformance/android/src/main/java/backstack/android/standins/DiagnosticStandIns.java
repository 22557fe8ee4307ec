package backstack.android.standins;

import static backstack.android.sandbox.StandIns.instanceOf;
import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

/** Traces and statistics, which are all switched off. */
final class DiagnosticStandIns {

  private DiagnosticStandIns() {}

  static void define() {
    traces();
    statistics();
  }

  private static void traces() {
    replace("android.os.Trace").returns(false, "isEnabled isTagEnabled").ignores("*");
    replace("com.android.internal.protolog.ProtoLog").returns(false, "isEnabled").ignores("*");
    replace("com.android.server.wm.WindowTracing")
        .answers("createDefaultAndStartLooper", instanceOf("com.android.server.wm.WindowTracing"))
        .returns(false, "isEnabled")
        .ignores("*");
    replace("com.android.server.wm.TransitionTracer")
        .returns(false, "isActiveTracingEnabled isTracing")
        .ignores("*");
    replace("com.android.server.wm.LegacyTransitionTracer")
        .returns(false, "isTracing")
        .ignores("*");
    replace("com.android.server.wm.PerfettoTransitionTracer")
        .returns(false, "isTracing")
        .ignores("*");
    replace("android.os.PerfettoTrace").ignores("register*");
    replace("android.tracing.perfetto.DataSource").ignores("*");
    replace("android.tracing.perfetto.Producer").ignores("*");
  }

  private static void statistics() {
    patch("com.android.server.wm.ActivityMetricsLogger")
        .returns(new byte[0], "convertActivityRecordToProto");
    replace("android.window.SystemPerformanceHinter")
        .answers(
            "createSession startSession",
            instanceOf("android.window.SystemPerformanceHinter$HighPerfSession"))
        .ignores("*");
    replace("android.window.SystemPerformanceHinter$HighPerfSession").ignores("*");
    replace("com.android.internal.util.LatencyTracker")
        .answers("getInstance", instanceOf("com.android.internal.util.LatencyTracker"))
        .returns(false, "isEnabled")
        .ignores("*");
    replace("com.android.server.am.MemoryStatUtil").returns(null, "read*");
    replace("com.android.internal.util.FrameworkStatsLog").ignores("write*");
    replace("com.android.internal.logging.MetricsLogger").ignores("*");
    replace("android.os.StrictMode")
        .returns(null, "allowThreadDisk* getThreadPolicy trackActivity")
        .returns(false, "vm*")
        .ignores("*");
  }
}
