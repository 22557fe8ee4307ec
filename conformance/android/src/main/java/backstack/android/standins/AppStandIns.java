package backstack.android.standins;

import static backstack.android.sandbox.StandIns.instanceOf;
import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.app.ActivityThread;
import android.app.ActivityThread.ActivityClientRecord;
import android.app.servertransaction.PendingTransactionActions;
import android.os.Bundle;
import android.view.LayoutInflater;
import backstack.android.Level;
import backstack.android.device.AppWindow;
import backstack.android.device.Device;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.StandIns;

/** The parts of an app's process that load its code, or hold its views. */
final class AppStandIns {

  private AppStandIns() {}

  static void define() {
    activityThread();
    windows();
  }

  private static void activityThread() {
    patch("android.app.ActivityThread")
        .answers("handleLaunchActivity", AppStandIns::launchActivity)
        .answers(
            "getSystemContext getSystemUiContext createSystemUiContext",
            call -> Device.systemContext())
        .returns(null, "getPackageInfoNoCheck")
        .ignores("applyConfigurationToResources countLaunchingActivities")
        .ignores("handleActivityConfigurationChanged handleConfigurationChanged")
        .ignores("handleEnterAnimationComplete schedulePurgeIdler updateDeviceIdForNonUIContexts")
        .ignores("updatePendingConfiguration updateProcessState");
    replace("android.app.ActivityTransitionState")
        .returns(false, "startExitBackTransition")
        .ignores("*");
  }

  private static void windows() {
    replace("android.view.Window")
        .answers(
            "getWindowStyle",
            call ->
                Device.systemContext()
                    .obtainStyledAttributes(com.android.internal.R.styleable.Window))
        .returns(true, "isActive")
        .returns(null, "getWindowManager")
        .ignores("closeAllPanels destroy makeActive set*");
    replace("com.android.internal.policy.PhoneWindow")
        .answers(
            "getOnBackInvokedDispatcher",
            instanceOf("android.window.WindowOnBackInvokedDispatcher"))
        .answers("getLayoutInflater", call -> StandIns.instance(LayoutInflater.class))
        .answers("saveHierarchyState", call -> new Bundle())
        .returns(null, "peekDecorView")
        .ignores("closeAllPanels restoreHierarchyState set*");
    replace("android.window.WindowOnBackInvokedDispatcher")
        .returns(false, "isOnBackInvokedCallbackEnabled")
        .ignores("onMotionEvent register* unregister*");
    replace("android.view.LayoutInflater").ignores("setPrivateFactory");
    replace("android.view.IWindow")
        .answers("asBinder", call -> window(call).binder())
        .runs(
            "dispatchAppVisibility",
            call -> window(call).onVisibilityChanged(call.first(Boolean.class)))
        .runs("resized", call -> window(call).onResized(Level.sequenceOfResize(call)));
  }

  private static Object launchActivity(Call call) {
    return Device.current()
        .processes()
        .of(call.self(ActivityThread.class))
        .launchActivity(
            call.first(ActivityClientRecord.class), call.first(PendingTransactionActions.class));
  }

  private static AppWindow window(Call call) {
    return call.self(AppWindow.class);
  }
}
