package backstack.kit;

import android.app.ActivityManager;
import android.app.ActivityManager.RecentTaskInfo;
import android.content.Intent;
import android.os.IBinder;
import backstack.Backstack.Host;
import backstack.Backstack.RecentTask;
import backstack.Backstack.RecentTasks;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The container's tasks, as Android lists them. */
final class Tasks {
  private final Host<Launch> host;

  /** The first stub to be created in each task. The host does not tell a task's base intent. */
  private final Map<Integer, Launch> roots = new LinkedHashMap<>();

  Tasks(Host<Launch> host) {
    this.host = host;
  }

  /** -1 if that is no token of a created activity. */
  int of(IBinder token) {
    Launch launch = host.recordOf(ActivityToken.in(token));
    return launch == null ? -1 : launch.taskId;
  }

  void created(int taskId, Launch launch) {
    launch.taskId = taskId;
    roots.putIfAbsent(taskId, launch);
  }

  /** {@code flags} are those of {@link ActivityManager#getRecentTasks}. */
  @SuppressWarnings("deprecation") // Containers read the old fields.
  List<RecentTaskInfo> list(int most, int flags) {
    RecentTasks recent = host.getRecentTasks();
    if (!recent.cut()) {
      roots.keySet().removeIf(id -> recent.tasks().stream().noneMatch(task -> task.id() == id));
    }
    List<RecentTaskInfo> infos = new ArrayList<>();
    for (RecentTask task : recent.tasks()) {
      Launch root = roots.get(task.id());
      Intent base = root == null ? new Intent() : root.withoutExtras();
      // Android lists an excluded task while it is the most recent one.
      boolean isHidden =
          (base.getFlags() & Intent.FLAG_ACTIVITY_EXCLUDE_FROM_RECENTS) != 0
              && (flags & ActivityManager.RECENT_WITH_EXCLUDED) == 0
              && task != recent.tasks().get(0);
      if (!isHidden && infos.size() < most) {
        RecentTaskInfo info = new RecentTaskInfo();
        info.id = task.id();
        info.persistentId = task.id();
        info.taskId = task.id();
        info.isRunning = true;
        info.isVisible = task.visible();
        info.numActivities = task.activities();
        info.baseIntent = base;
        info.baseActivity = info.baseIntent.getComponent();
        infos.add(info);
      }
    }
    return infos;
  }
}
