package backstack.android.standins;

import static backstack.android.sandbox.StandIns.instanceOf;
import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.content.res.Configuration;
import android.os.IBinder;
import android.view.InputDevice;
import android.view.WindowManagerGlobal;
import backstack.android.device.MainThread;
import backstack.android.sandbox.Call;
import com.android.server.wm.TransitionPlayer;

/**
 * The window manager's neighbours, and those of its own parts that only draw, log or write files.
 */
final class WindowManagerStandIns {

  private WindowManagerStandIns() {}

  static void define() {
    neighbours();
    input();
    decoration();
  }

  private static void neighbours() {
    replace("com.android.server.policy.WindowManagerPolicy")
        .keeps("getMaxWindowLayer getSubWindowLayerFromTypeLw getWindowLayer*")
        .returns(false, "canBeHiddenByKeyguardLw isKeyguard*")
        .returns(Configuration.UI_MODE_TYPE_NORMAL, "getUiMode")
        .returns(WindowManagerGlobal.ADD_OKAY, "checkAddPermission")
        .returns(true, "isScreenOn isUserSetupComplete okToAnimate")
        .ignores("*");
    replace("android.window.ITransitionPlayer")
        .answers("asBinder", call -> call.self(TransitionPlayer.class).binder())
        .runs(
            "requestStartTransition",
            call -> call.self(TransitionPlayer.class).onRequested(call.at(0, IBinder.class)))
        .runs(
            "onTransitionReady",
            call -> call.self(TransitionPlayer.class).onReady(call.at(0, IBinder.class)));
    replace("com.android.server.Watchdog")
        .answers("getInstance", instanceOf("com.android.server.Watchdog"))
        .ignores("add*");
    // Themes are the same in every boot, and slow to read.
    patch("com.android.internal.policy.AttributeCache").ignores("updateConfiguration");
  }

  private static void input() {
    replace("com.android.server.input.InputManagerService")
        .answers("getInputDevices", call -> new InputDevice[0])
        .returns(true, "setInTouchMode")
        .returns(null, "createInputChannel monitorInput")
        .ignores("*");
    patch("android.view.InputApplicationHandle").ignores("finalize");
    replace("android.view.InputChannel").ignores("*");
    replace("android.view.InputEventReceiver").returns(null, "getToken").ignores("dispose");
    replace("android.view.GestureDetector");
    replace("com.android.server.wm.SystemGesturesPointerEventListener").ignores("*");
    replace("com.android.server.wm.WindowOrientationListener")
        .returns(false, "canDetectOrientation")
        .returns(-1, "getProposedRotation")
        .ignores("*");
  }

  private static void decoration() {
    patch("com.android.server.wm.WindowManagerService")
        .returns(false, "queryHdrSupport queryWideColorGamutSupport");
    replace("com.android.server.wm.AppWarnings").ignores("*");
    patch("com.android.server.wm.WindowContextListenerController")
        .ignores("registerWindowContainerListener");
    replace("com.android.server.wm.ImmersiveModeConfirmation")
        .returns(null, "getWindowToken")
        .returns(false, "onSettingChanged")
        .ignores("*");
    // Thumbnails of tasks are off, as on a watch.
    patch("com.android.server.wm.TaskSnapshotController")
        .returns(null, "createTaskSnapshot")
        .returns(true, "shouldDisableSnapshots");
    patch("com.android.server.wm.AbsAppSnapshotController").returns(true, "shouldDisableSnapshots");
    replace("com.android.server.wm.SurfaceAnimationRunner")
        .runs("startAnimation", WindowManagerStandIns::animate)
        .ignores("continueStartingAnimations deferStartingAnimations onAnimation*");
  }

  private static void animate(Call call) {
    MainThread.post(TransitionPlayer.ANIMATION_MILLIS, call.first(Runnable.class));
  }
}
