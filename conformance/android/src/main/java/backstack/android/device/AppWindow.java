package backstack.android.device;

import android.content.pm.ActivityInfo;
import android.graphics.PixelFormat;
import android.os.Binder;
import android.os.IBinder;
import android.view.IWindow;
import android.view.View;
import android.view.WindowManager.LayoutParams;
import android.view.WindowManagerGlobal;
import backstack.android.Level;
import backstack.android.sandbox.Failures;
import backstack.android.sandbox.StandIns;

/** The main window of an activity. It lays out and reports frames when a view root would. */
public final class AppWindow {
  private final AppProcess process;
  private final IBinder token;
  private final LayoutParams attributes;
  private final IBinder binder = new Binder();
  private final IWindow client = StandIns.of(IWindow.class.getName()).proxy(IWindow.class, this);
  private boolean isAdded;
  private boolean isVisible = true;
  private boolean isFrameScheduled;
  private int sequence;

  AppWindow(AppProcess process, IBinder token, ActivityInfo info) {
    this.process = process;
    this.token = token;
    attributes = new LayoutParams(LayoutParams.TYPE_BASE_APPLICATION);
    attributes.token = token;
    attributes.packageName = info.packageName;
    attributes.setTitle(info.name);
    attributes.inputFeatures = LayoutParams.INPUT_FEATURE_NO_INPUT_CHANNEL;
    attributes.format =
        info.theme == android.R.style.Theme_Translucent
            ? PixelFormat.TRANSLUCENT
            : PixelFormat.OPAQUE;
  }

  public IBinder binder() {
    return binder;
  }

  public void onVisibilityChanged(boolean visible) {
    isVisible = visible;
    scheduleFrame();
  }

  public void onResized(int resizeSequence) {
    sequence = Math.max(sequence, resizeSequence);
    scheduleFrame();
  }

  void add() {
    if (isAdded) {
      return;
    }
    int display = Device.current().system().displayOf(token);
    int result =
        Level.addWindow(process.windowSession(), client, attributes, display, process.user());
    // The activity can have been removed while its launch was on the way.
    if (result == WindowManagerGlobal.ADD_BAD_APP_TOKEN
        || result == WindowManagerGlobal.ADD_APP_EXITING) {
      return;
    }
    if (result < WindowManagerGlobal.ADD_OKAY) {
      throw Failures.fail("the window of " + attributes.getTitle() + " was refused: " + result);
    }
    isAdded = true;
    process.windows.add(this);
    scheduleFrame();
  }

  void remove() {
    if (isAdded) {
      isAdded = false;
      process.windows.remove(this);
      Level.removeWindow(process.windowSession(), client);
    }
  }

  private void scheduleFrame() {
    if (!isFrameScheduled) {
      isFrameScheduled = true;
      process.thread.getHandler().postDelayed(this::drawFrame, Displays.FRAME_MILLIS);
    }
  }

  private void drawFrame() {
    isFrameScheduled = false;
    if (isAdded) {
      int visibility = isVisible ? View.VISIBLE : View.GONE;
      int laidOut = Level.relayout(process.windowSession(), client, Displays.size(), visibility);
      sequence = Math.max(sequence, laidOut);
      Level.finishDrawing(process.windowSession(), client, sequence);
    }
  }
}
