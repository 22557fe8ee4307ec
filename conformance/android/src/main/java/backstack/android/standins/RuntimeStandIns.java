package backstack.android.standins;

import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.os.Looper;
import android.provider.Settings;
import backstack.android.device.CallingIdentity;
import backstack.android.device.MainThread;
import backstack.android.sandbox.AndroidJar;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.Clock;
import java.util.Map;

/** The kernel and the native runtime: threads, time, Binder and properties. */
final class RuntimeStandIns {
  /** A phone that has been set up. */
  private static final Map<String, String> SETTINGS =
      Map.of(Settings.Secure.USER_SETUP_COMPLETE, "1", Settings.Global.DEVICE_PROVISIONED, "1");

  private RuntimeStandIns() {}

  static void define() {
    threads();
    time();
    binder();
    properties();
    patch("libcore.util.NativeAllocationRegistry")
        .ignores("<init>")
        .returns((Runnable) () -> {}, "registerNativeAllocation");
  }

  private static void threads() {
    patch("android.os.MessageQueue")
        .ignores("incAndTraceMessageCount decAndTraceMessageCount traceMessageCount")
        .returns(false, "computeUseDeliQueue computeUseConcurrent")
        .returns(1L, "nativeInit")
        .ignores("nativeWake nativeDestroy nativeSetSkipEpollWaitForZeroTimeout")
        .runs("nativePollOnce", call -> MainThread.poll(call.intAt(1)));
    patch("android.os.HandlerThread")
        .ignores("run")
        .answers("getLooper", call -> Looper.getMainLooper());
    patch("com.android.server.ServiceThread").ignores("run");
    patch("android.os.Process")
        .returns(CallingIdentity.SYSTEM.uid(), "myUid")
        .returns(CallingIdentity.SYSTEM.pid(), "myPid myTid")
        .returns(0, "getThreadPriority")
        .ignores("setThreadPriority setThreadGroup setCanSelfBackground");
    replace("com.android.server.ThreadPriorityBooster").ignores("boost reset setBoostToPriority");
  }

  private static void time() {
    patch("android.os.SystemClock")
        .answers(
            "uptimeMillis elapsedRealtime currentThreadTimeMillis", call -> Clock.uptimeMillis())
        .answers("uptimeNanos elapsedRealtimeNanos", call -> Clock.nanoTime());
  }

  private static void binder() {
    patch("android.os.Binder")
        .ignores("<init> flushPendingCommands")
        .answers("getCallingUid", call -> CallingIdentity.current().uid())
        .answers("getCallingPid", call -> CallingIdentity.current().pid())
        .answers("clearCallingIdentity", call -> CallingIdentity.SYSTEM.assume())
        .runs("restoreCallingIdentity", call -> CallingIdentity.restore(call.first(Long.class)));
  }

  /** The build's own properties, and no setting changed by anyone. */
  private static void properties() {
    replace("android.os.SystemProperties")
        .returns("", "digestOf")
        .answers("get", call -> property(call, ""))
        .answers("getInt getLong", call -> Long.parseLong(property(call, "")))
        .answers("getBoolean", call -> property(call, "").matches("1|true"))
        .ignores("set addChangeCallback");
    patch("android.provider.Settings$NameValueCache")
        .answers("getStringForUser", call -> SETTINGS.get(call.at(1, String.class)))
        .returns(true, "putStringForUser");
    patch("android.provider.DeviceConfig")
        .returns(null, "getProperty")
        .ignores("addOnPropertiesChangedListener");
  }

  private static String property(Call call, String ifNoDefault) {
    Object fallback = call.arguments().length > 1 ? call.arguments()[1] : ifNoDefault;
    return AndroidJar.PROPERTIES.getProperty(
        call.at(0, String.class), fallback == null ? null : fallback.toString());
  }
}
