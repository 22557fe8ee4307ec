package backstack.android.standins;

import static backstack.android.device.Displays.FRAME_MILLIS;
import static backstack.android.sandbox.StandIns.instanceOf;
import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.graphics.Region;
import android.hardware.display.DisplayManagerGlobal;
import android.view.Choreographer;
import android.view.SurfaceControl;
import android.view.animation.AlphaAnimation;
import backstack.android.Reflection;
import backstack.android.device.Device;
import backstack.android.device.Displays;
import backstack.android.device.MainThread;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.Clock;
import backstack.android.sandbox.StandIns;
import java.util.concurrent.Executor;

/** The compositor and the displays. Nothing is shown, but frames and animations take their time. */
final class GraphicsStandIns {

  private GraphicsStandIns() {}

  static void define() {
    surfaces();
    displays();
    frames();
    drawing();
  }

  private static void surfaces() {
    replace("android.view.SurfaceControl")
        .answers("isSameSurface", call -> call.receiver() == call.arguments()[0])
        .answers(
            "getGlobalTransaction", call -> StandIns.instance(SurfaceControl.Transaction.class))
        .returns(0, "rotationToBufferTransform")
        .returns(null, "captureLayers")
        .returns(Displays.WIDTH, "getWidth")
        .returns(Displays.HEIGHT, "getHeight")
        .returns(true, "isValid")
        .ignores("closeTransaction copyFrom mergeToGlobalTransaction openTransaction release")
        .ignores("set*");
    replace("android.view.SurfaceControl$Builder")
        .answers("build", call -> StandIns.instance(SurfaceControl.class))
        .ignores("*");
    replace("android.view.SurfaceControl$Transaction")
        .runs("addTransactionCommittedListener", GraphicsStandIns::commitSoon)
        .returns(0L, "getId")
        .ignores("*");
    replace("android.view.SurfaceSession").ignores("kill");
    replace("android.view.Surface").keeps("rotationToString");
    replace("android.window.WindowInfosListener");
    replace("android.view.TunnelModeEnabledListener").ignores("register");
  }

  private static void displays() {
    replace("android.hardware.display.DisplayManager")
        .answers("getDisplays", call -> Device.current().displays().all())
        .answers("getDisplay", call -> Device.current().displays().get(call.intAt(0)))
        .ignores("registerDisplayListener registerTopologyListener");
    replace("android.hardware.display.DisplayManagerGlobal")
        .answers("getInstance", call -> StandIns.instance(DisplayManagerGlobal.class))
        .answers("getDisplayInfo", call -> Displays.info(call.intAt(0)));
  }

  private static void frames() {
    replace("android.view.Choreographer")
        .runs("postVsyncCallback", GraphicsStandIns::postVsync)
        .runs(
            "removeFrameCallback removeVsyncCallback",
            call -> MainThread.cancel(call.at(0, Object.class)))
        .answers("getInstance getSfInstance", call -> StandIns.instance(Choreographer.class))
        .runs("postFrameCallback", GraphicsStandIns::postFrame)
        .returns(0L, "getVsyncId");
    replace("android.view.Choreographer$FrameData")
        .answers("getFrameTimeNanos", call -> Clock.nanoTime())
        .answers(
            "getPreferredFrameTimeline", instanceOf("android.view.Choreographer$FrameTimeline"));
    replace("android.view.Choreographer$FrameTimeline").returns(0L, "getVsyncId");
  }

  private static void drawing() {
    patch("android.graphics.ColorSpace$Rgb").returns(0L, "native*");
    replace("android.view.animation.PathInterpolator")
        .answers("getInterpolation", call -> call.at(0, Float.class));
    replace("android.graphics.Path").ignores("*");
    replace("com.android.internal.policy.TransitionAnimation")
        .answers("load* create*", call -> new AlphaAnimation(0, 1))
        .ignores("*");
    replace("android.graphics.Matrix").returns(true, "isIdentity").ignores("*");
    replace("android.graphics.Region")
        .answers("obtain", call -> new Region())
        .returns(true, "isEmpty")
        .returns(false, "op set union")
        .ignores("*");
  }

  private static void postFrame(Call call) {
    Choreographer.FrameCallback callback = call.first(Choreographer.FrameCallback.class);
    MainThread.post(FRAME_MILLIS, callback, () -> callback.doFrame(Clock.nanoTime()));
  }

  private static void commitSoon(Call call) {
    Executor executor = call.at(0, Executor.class);
    Object listener = call.at(1, Object.class);
    MainThread.post(
        FRAME_MILLIS,
        () -> executor.execute(() -> Reflection.call(listener, "onTransactionCommitted")));
  }

  private static void postVsync(Call call) {
    Object callback = call.at(0, Object.class);
    Object frame = StandIns.of("android.view.Choreographer$FrameData").instance();
    MainThread.post(FRAME_MILLIS, callback, () -> Reflection.call(callback, "onVsync", frame));
  }
}
