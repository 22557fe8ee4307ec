package backstack.android.standins;

import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.content.ContentResolver;
import android.content.Context;
import android.content.pm.PackageManager;
import android.content.res.Resources;
import android.os.Handler;
import android.os.HandlerExecutor;
import android.os.Looper;
import backstack.android.Reflection;
import backstack.android.device.CallingIdentity;
import backstack.android.device.Contexts;
import backstack.android.device.Device;
import backstack.android.sandbox.StandIns;

/** Contexts, which keep Android's own code for starting activities. */
final class ContextStandIns {
  private static Resources.Theme theme;

  private ContextStandIns() {}

  static void define() {
    replace(Contexts.IMPLEMENTATION)
        .keeps("applyLaunchDisplayIfNeeded getOuterContext getUser getUserId startActivit*")
        .answers("getClassLoader", call -> Context.class.getClassLoader())
        .answers(
            "getPackageName getBasePackageName getOpPackageName",
            call -> Reflection.get(call.receiver(), "mBasePackageName"))
        .answers("getApplicationInfo", call -> Contexts.applicationOf(call.self(Context.class)))
        .answers("getApplicationContext create*", call -> call.receiver())
        .answers("getResources", call -> Resources.getSystem())
        .answers("getDisplay getDisplayNoVerify", call -> Device.current().displays().get(0))
        .answers("getTheme", call -> theme())
        .answers(
            "getMainExecutor", call -> new HandlerExecutor(new Handler(Looper.getMainLooper())))
        .answers("getMainLooper", call -> Looper.getMainLooper())
        .answers("getContentResolver", call -> StandIns.instance(ContentResolver.class))
        .answers("getPackageManager", call -> StandIns.instance(PackageManager.class))
        .answers("getSystemServiceName", call -> call.at(0, Class.class).getName())
        .answers("getSystemService", call -> SystemServiceStandIns.get(call.at(0, String.class)))
        .answers(
            "checkCallingPermission checkCallingOrSelfPermission",
            call -> Permissions.check(call.at(0, String.class), CallingIdentity.current().uid()))
        .answers(
            "checkPermission", call -> Permissions.check(call.at(0, String.class), call.intAt(2)))
        .runs(
            "enforceCallingPermission enforceCallingOrSelfPermission",
            call -> Permissions.enforce(call.at(0, String.class)))
        .returns(false, "isAssociatedWithDisplay")
        .returns(null, "getAttributionSource getAttributionTag getAutofillOptions")
        .returns(null, "getContentCaptureOptions getIApplicationThread getWindowContextToken")
        .returns(null, "registerReceiver*")
        .returns(0, "getDisplayId")
        .ignores("scheduleFinalCleanup sendBroadcast* setAutofill* setContentCaptureOptions")
        .ignores("warnIfCallingFromSystemProcess");
    patch("android.content.Context")
        .ignores("registerComponentCallbacks unregisterComponentCallbacks");
    replace("android.content.ContentResolver")
        .returns(0, "getUserId")
        .ignores("registerContentObserver*");
  }

  private static Resources.Theme theme() {
    if (theme == null) {
      theme = Resources.getSystem().newTheme();
      theme.applyStyle(android.R.style.Theme_Material, true);
    }
    return theme;
  }
}
