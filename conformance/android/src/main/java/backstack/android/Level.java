package backstack.android;

import static backstack.android.Reflection.call;
import static backstack.android.Reflection.construct;
import static backstack.android.sandbox.AndroidJar.API;

import android.app.ActivityOptions;
import android.content.Context;
import android.content.pm.ApplicationInfo;
import android.graphics.Point;
import android.graphics.Rect;
import android.os.Bundle;
import android.os.IBinder;
import android.os.Looper;
import android.util.MergedConfiguration;
import android.view.Display;
import android.view.DisplayInfo;
import android.view.IWindow;
import android.view.IWindowSession;
import android.view.InsetsSourceControl;
import android.view.InsetsState;
import android.view.SurfaceControl;
import android.view.View;
import android.view.WindowInsets;
import android.view.WindowManager.LayoutParams;
import android.window.ClientWindowFrames;
import android.window.IWindowOrganizerController;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.StandIns;
import com.android.server.am.PendingIntentController;
import com.android.server.firewall.IntentFirewall;
import com.android.server.input.InputManagerService;
import com.android.server.policy.WindowManagerPolicy;
import com.android.server.wm.ActivityTaskManagerInternal;
import com.android.server.wm.ActivityTaskManagerService;
import com.android.server.wm.WindowManagerService;
import com.android.server.wm.WindowProcessController;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Every call that the runner makes differently at different API levels. */
public final class Level {
  /** Whether the system UI plays transitions. Before, the window manager did. */
  public static final boolean HAS_SHELL_TRANSITIONS = API >= 34;

  private Level() {}

  public static void initialize(ActivityTaskManagerService service) {
    Arguments arguments =
        Arguments.of(
                StandIns.instance(IntentFirewall.class),
                StandIns.instance(PendingIntentController.class))
            .addIf(API >= 37, "com.android.server.am.psc.ProcessStateController")
            .add(Looper.getMainLooper());
    call(service, "initialize", arguments.toArray());
  }

  public static WindowManagerService startWindowManager(
      Context context, ActivityTaskManagerService service) {
    Object input = StandIns.instance(InputManagerService.class);
    Object policy = StandIns.instance(WindowManagerPolicy.class);
    return (WindowManagerService)
        (API <= 33
            ? call(
                WindowManagerService.class, "main", context, input, false, false, policy, service)
            : call(WindowManagerService.class, "main", context, input, false, policy, service));
  }

  /** The activity manager's record of a process, which the window manager holds on to. */
  public static Object newProcessRecord() {
    return API <= 36
        ? new Object()
        : StandIns.of("com.android.server.am.psc.ProcessRecordInternal").instance();
  }

  public static void preBindApplication(
      ActivityTaskManagerInternal service, WindowProcessController process, ApplicationInfo app) {
    if (API <= 35) {
      call(service, "preBindApplication", process);
    } else {
      call(service, "preBindApplication", process, app);
    }
  }

  /** The launcher lends its right to start activities to a task that has to be started again. */
  public static Bundle recentsOptions() {
    ActivityOptions options = ActivityOptions.makeBasic();
    if (API >= 34) {
      int allowed = 1;
      call(options, "setPendingIntentBackgroundActivityStartMode", allowed);
    }
    return options.toBundle();
  }

  public static void setAsleep(Object rootContainer, Object displayContent, boolean isAsleep) {
    if (API <= 36) {
      Object acquirer = Reflection.get(rootContainer, "mDisplayOffTokenAcquirer");
      call(acquirer, isAsleep ? "acquire" : "release", Display.DEFAULT_DISPLAY);
    } else {
      call(displayContent, isAsleep ? "addSleepToken" : "removeSleepToken", "Display-off");
    }
  }

  /** Later levels ask the user manager. */
  public static void setProfiles(WindowManagerService windowManager, int[] users) {
    if (API <= 33) {
      call(windowManager, "setCurrentProfileIds", (Object) users);
    }
  }

  public static void allowTasks(DisplayInfo display) {
    if (API >= 36) {
      Reflection.set(display, "canHostTasks", true);
    }
  }

  /** Whether a phone throws this too. Any other exception may come from a stand-in. */
  public static boolean isThrownOnPhones(Throwable thrown) {
    StackTraceElement[] trace = thrown.getStackTrace();
    return switch (trace.length == 0 ? "" : trace[0].getMethodName()) {
      // An intent that AppTask.startActivity cannot put in its task.
      case "computeLaunchingTaskFlags" -> thrown instanceof IllegalArgumentException;
      // The only task of a display is sent to the back.
      case "moveTaskToBack" -> API == 32 || API == 33;
      // A background app's moveTaskToFront is blocked, and has no intent to name.
      case "abortLaunch" -> API >= 36;
      // A reset removes a top that was never launched, and the intent is then delivered to it.
      case "logStartActivity" -> true;
      // A reset replaces the instance that was being started by its twin.
      case "startActivityInner" ->
          API == 31 && String.valueOf(thrown.getMessage()).contains("topRunningActivityLocked");
      // A start from the background is delivered to the top instance, so its own has no task.
      case "execute" ->
          API >= 36 && String.valueOf(thrown.getMessage()).contains("Task.isVisibleRequested");
      // The start has removed its caller at once.
      case "handleStartResult" ->
          API == 37 && String.valueOf(thrown.getMessage()).contains("mLaunchNextToBubble");
      default -> false;
    };
  }

  public static void startTransition(IWindowOrganizerController organizer, IBinder transition) {
    call(organizer, "startTransition", transition, null);
  }

  public static void finishTransition(IWindowOrganizerController organizer, IBinder transition) {
    if (API <= 34) {
      call(organizer, "finishTransition", transition, null, null);
    } else {
      call(organizer, "finishTransition", transition, null);
    }
  }

  /** Returns a result code of {@code WindowManagerGlobal}. */
  public static int addWindow(
      IWindowSession session, IWindow window, LayoutParams attributes, int display, int user) {
    Arguments arguments = Arguments.of(window, attributes, View.INVISIBLE, display, user);
    if (API == 31) {
      arguments.add(new InsetsState());
    } else if (API <= 33) {
      arguments.add(newInstance("android.view.InsetsVisibilities"));
    } else {
      arguments.add(WindowInsets.Type.all() & ~WindowInsets.Type.ime());
    }
    arguments.add((Object) null);
    if (API <= 33) {
      arguments.add(new InsetsState(), insetsControls());
    } else if (API <= 36) {
      arguments.add(new InsetsState(), insetsControls(), new Rect(), new float[1]);
    } else {
      arguments.add(relayoutResult(null));
    }
    return (int) call(session, "addToDisplayAsUser", arguments.toArray());
  }

  /** Returns the sequence number with which to report the next frame. */
  public static int relayout(IWindowSession session, IWindow window, Point size, int visibility) {
    Arguments arguments = Arguments.of(window, null, size.x, size.y, visibility, 0);
    SurfaceControl surface = StandIns.instance(SurfaceControl.class);
    if (API >= 35) {
      Object result = relayoutResult(surface);
      arguments.add(0, 0, result);
      call(session, "relayout", (API >= 37 ? arguments.add(surface) : arguments).toArray());
      return (int) Reflection.get(result, "syncSeqId");
    }
    if (API <= 32) {
      arguments.add(-1L);
    } else if (API == 34) {
      arguments.add(0, 0);
    }
    Bundle sync = new Bundle();
    arguments.add(new ClientWindowFrames(), new MergedConfiguration(), surface, new InsetsState());
    arguments.add(insetsControls(), API <= 32 ? new Point() : sync);
    call(session, "relayout", arguments.toArray());
    return sync.getInt("seqid");
  }

  public static void finishDrawing(IWindowSession session, IWindow window, int sequence) {
    if (API <= 32) {
      call(session, "finishDrawing", window, null);
    } else {
      call(session, "finishDrawing", window, null, sequence);
    }
  }

  public static void removeWindow(IWindowSession session, IWindow window) {
    call(session, "remove", API <= 34 ? window : window.asBinder());
  }

  /** The sequence number in a call of {@code IWindow.resized}. */
  public static int sequenceOfResize(Call resized) {
    if (API <= 32) {
      return 0;
    }
    return API <= 36
        ? resized.intAt(7)
        : (int) Reflection.get(resized.at(0, Object.class), "syncSeqId");
  }

  private static Object insetsControls() {
    return API <= 33
        ? new InsetsSourceControl[0]
        : newInstance("android.view.InsetsSourceControl$Array");
  }

  private static Object relayoutResult(@Nullable SurfaceControl surface) {
    Arguments parts = Arguments.of(new ClientWindowFrames(), new MergedConfiguration());
    if (API <= 36) {
      parts.add(surface);
    }
    parts.add(new InsetsState(), insetsControls());
    return construct(StandIns.load("android.view.WindowRelayoutResult"), parts.toArray());
  }

  private static Object newInstance(String className) {
    return construct(StandIns.load(className));
  }

  private record Arguments(List<@Nullable Object> values) {
    static Arguments of(@Nullable Object... values) {
      return new Arguments(new ArrayList<>()).add(values);
    }

    Arguments add(@Nullable Object... more) {
      values.addAll(Arrays.asList(more));
      return this;
    }

    Arguments addIf(boolean condition, String standIn) {
      return condition ? add(StandIns.of(standIn).instance()) : this;
    }

    @Nullable Object[] toArray() {
      return values.toArray();
    }
  }
}
