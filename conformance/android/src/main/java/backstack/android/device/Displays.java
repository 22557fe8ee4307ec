package backstack.android.device;

import android.content.res.Resources;
import android.graphics.Point;
import android.hardware.display.DisplayManagerGlobal;
import android.view.Display;
import android.view.DisplayInfo;
import backstack.android.Level;
import backstack.android.sandbox.StandIns;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The phone's screen, and further ones just like it, so that no move changes a configuration. */
public final class Displays {
  public static final long FRAME_MILLIS = 16;

  public static final int WIDTH = 1080;
  public static final int HEIGHT = 2400;
  public static final int DENSITY = 420;

  private final Map<Integer, Display> displays = new TreeMap<>();

  Displays() {
    connect(Display.DEFAULT_DISPLAY);
  }

  /** Returns whether the display is new. */
  boolean connect(int id) {
    if (displays.containsKey(id)) {
      return false;
    }
    DisplayManagerGlobal manager = StandIns.instance(DisplayManagerGlobal.class);
    displays.put(id, new Display(manager, id, info(id), (Resources) null));
    return true;
  }

  public @Nullable Display get(int id) {
    return displays.get(id);
  }

  public Display[] all() {
    return displays.values().toArray(Display[]::new);
  }

  static Point size() {
    return new Point(WIDTH, HEIGHT);
  }

  public static DisplayInfo info(int id) {
    DisplayInfo info = new DisplayInfo();
    info.displayId = id;
    info.layerStack = id;
    info.name = "display " + id;
    info.uniqueId = "local:" + id;
    info.type = id == Display.DEFAULT_DISPLAY ? Display.TYPE_INTERNAL : Display.TYPE_EXTERNAL;
    info.flags = Display.FLAG_TRUSTED | Display.FLAG_SECURE;
    info.state = Display.STATE_ON;
    info.appWidth = info.logicalWidth = WIDTH;
    info.appHeight = info.logicalHeight = HEIGHT;
    info.logicalDensityDpi = DENSITY;
    info.physicalXDpi = info.physicalYDpi = DENSITY;
    info.modeId = info.defaultModeId = 1;
    info.supportedModes = new Display.Mode[] {new Display.Mode(1, WIDTH, HEIGHT, 60)};
    Level.allowTasks(info);
    return info;
  }
}
