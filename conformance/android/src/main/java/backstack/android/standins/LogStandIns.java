package backstack.android.standins;

import static backstack.android.sandbox.StandIns.replace;

import backstack.android.Level;
import backstack.android.device.Device;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.Clock;
import backstack.android.sandbox.Failures;
import java.util.Arrays;
import java.util.List;

/** Android's log. An exception or a timeout that Android only logs is a failure of the runner. */
final class LogStandIns {
  /** Prints Android's log on standard error. */
  private static final boolean IS_VERBOSE = System.getenv("BACKSTACK_ANDROID_LOG") != null;

  /** What a phone also logs as a terrible failure, after a start that it finds odd. */
  private static final List<String> ROUTINE_COMPLAINTS =
      List.of(
          "BAL hardening",
          "Improperly balanced ActionChain",
          "optedIn called with null activity",
          "Activities for task: ",
          "Background activity launch blocked",
          "startActivities: different apps");

  private static final List<String> TIMEOUTS = List.of("imeout", "imed out", "TIMEOUT");

  private LogStandIns() {}

  static void define() {
    for (String log :
        List.of("android.util.Log", "android.util.Slog", "com.android.server.utils.Slogf")) {
      replace(log)
          .returns(false, "isLoggable")
          .keeps("getStackTraceString")
          .answers("v d i println", LogStandIns::log)
          .answers("w e", LogStandIns::logWarning)
          .answers("wtf*", LogStandIns::logTerribleFailure);
    }
    replace("android.util.EventLog").answers("writeEvent", LogStandIns::print);
  }

  private static int log(Call call) {
    for (Object argument : call.arguments()) {
      if (argument instanceof Throwable thrown && !Level.isThrownOnPhones(thrown)) {
        Failures.fail("Android logged an exception: " + Arrays.toString(call.arguments()), thrown);
      } else if (argument instanceof NullPointerException crash) {
        Device.current().noteSwallowed(crash);
      }
    }
    return print(call);
  }

  /** Apps and windows here always answer, so a timeout means that something was not played. */
  private static int logWarning(Call call) {
    if (call.arguments()[1] instanceof String message) {
      if (message.contains("Skip pre-destroyed transaction")) {
        Device.current().noteSkippedLaunch();
      } else if (isTimeout(message) && !isRoutineTimeout(message)) {
        Failures.fail("Android timed out: " + message);
      }
    }
    return log(call);
  }

  private static boolean isTimeout(String message) {
    return message.startsWith("Unfinished container")
        || TIMEOUTS.stream().anyMatch(message::contains);
  }

  /**
   * On a phone too, a blocked start never makes its sync group ready, and an app does not report
   * the end of an activity that was destroyed before it could launch it. Nor does a killed one
   * report that it has given up the top.
   */
  private static boolean isRoutineTimeout(String message) {
    return message.startsWith("Sync group")
        || message.contains("readiness") && !message.startsWith("Unfinished container")
        || message.startsWith("Activity destroy timeout") && Device.current().hasSkippedLaunch()
        || message.contains("top resumed state loss") && Device.current().hasKilledWhileBusy();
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
      System.err.println(Clock.uptimeMillis() + " " + Arrays.deepToString(call.arguments()));
    }
    return 0;
  }
}
