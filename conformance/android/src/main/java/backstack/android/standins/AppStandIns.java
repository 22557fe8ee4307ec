package backstack.android.standins;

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
    patch("android.app.ActivityThread")
        .answers("handleLaunchActivity", AppStandIns::launchActivity)
        .answers("getSystemContext getSystemUiContext", call -> Device.systemContext())
        .returns(null, "getPackageInfoNoCheck").ignores("applyConfigurationToResources");
    replace("android.view.Window");
    replace("com.android.internal.policy.PhoneWindow");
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
