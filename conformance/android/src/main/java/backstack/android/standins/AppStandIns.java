package backstack.android.standins;
import backstack.android.sandbox.StandIns;
import android.os.Bundle;
import android.view.LayoutInflater;

import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.app.ActivityThread;
import android.app.ActivityThread.ActivityClientRecord;
import android.app.servertransaction.PendingTransactionActions;
import backstack.android.Level;
import backstack.android.device.AppWindow;
import backstack.android.device.Device;
import backstack.android.sandbox.Call;

/** The parts of an app's process that load its code, or hold its views. */
final class AppStandIns {
  private AppStandIns() {}

  static void define() {
    replace("android.window.WindowOnBackInvokedDispatcher").returns(false, "isOnBackInvokedCallbackEnabled").ignores("register* unregister* onMotionEvent");
    replace("android.app.ActivityTransitionState").returns(false, "startExitBackTransition").ignores("*");
    patch("android.app.ActivityThread").ignores("schedulePurgeIdler handleEnterAnimationComplete").ignores("updatePendingConfiguration updateProcessState handleConfigurationChanged handleActivityConfigurationChanged countLaunchingActivities updateDeviceIdForNonUIContexts")
        .answers("handleLaunchActivity", AppStandIns::launchActivity)
        .answers("getSystemContext getSystemUiContext createSystemUiContext", call -> Device.systemContext())
        .returns(null, "getPackageInfoNoCheck").ignores("applyConfigurationToResources");
    replace("android.view.Window").ignores("destroy").returns(true, "isActive").ignores("makeActive").answers("getWindowStyle", call -> Device.systemContext().obtainStyledAttributes(com.android.internal.R.styleable.Window)).returns(null, "getWindowManager").ignores("set* closeAllPanels");
 replace("android.view.LayoutInflater").ignores("setPrivateFactory");
    replace("com.android.internal.policy.PhoneWindow").answers("getOnBackInvokedDispatcher", call -> StandIns.of("android.window.WindowOnBackInvokedDispatcher").instance()).answers("getLayoutInflater", call -> StandIns.instance(LayoutInflater.class)).returns(null, "peekDecorView").answers("saveHierarchyState", call -> new Bundle()).ignores("set* closeAllPanels restoreHierarchyState");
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
