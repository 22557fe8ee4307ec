package backstack.android.device;

import android.app.ActivityThread;
import android.content.pm.ApplicationInfo;
import android.os.IBinder;
import android.os.Message;
import backstack.android.sandbox.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The app processes, which the activity manager keeps on a phone. */
public final class Processes {
  /** Longer than a pause takes, as on a phone. */
  private static final long START_MILLIS = 50;

  private static final int FIRST_PID = 2000;

  /** With the dead ones, whose messages may still be in the queue. */
  private final List<AppProcess> started = new ArrayList<>();

  Processes() {}

  /** Starts a process unless it is running or starting. It attaches a little later. */
  public AppProcess start(String name, ApplicationInfo app) {
    return find(name, app.uid)
        .orElseGet(
            () -> {
              AppProcess process = new AppProcess(name, app, FIRST_PID + started.size());
              started.add(process);
              MainThread.post(START_MILLIS, process::attach);
              return process;
            });
  }

  Optional<AppProcess> find(String name, int uid) {
    return started.stream().filter(process -> process.isAliveAs(name, uid)).findFirst();
  }

  Optional<AppProcess> holding(IBinder token) {
    return started.stream().filter(process -> process.holds(token)).findFirst();
  }

  public AppProcess of(ActivityThread thread) {
    return started.stream().filter(process -> process.thread == thread).findFirst().orElseThrow();
  }

  /** Runs a message as the process that its handler belongs to. */
  void dispatch(Message message) {
    for (AppProcess process : started) {
      if (process.thread.getHandler() == message.getTarget()) {
        // Android orders tasks by their times, so no two steps of apps may fall together.
        Clock.advance(1);
        process.run(() -> message.getTarget().dispatchMessage(message));
        return;
      }
    }
    message.getTarget().dispatchMessage(message);
  }
}
