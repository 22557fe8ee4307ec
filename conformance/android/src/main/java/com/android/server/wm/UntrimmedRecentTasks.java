package com.android.server.wm;

/** Recents for a scenario without {@code recentsTrimming}: it lists tasks, and destroys none. */
final class UntrimmedRecentTasks extends RecentTasks {
  UntrimmedRecentTasks(ActivityTaskManagerService service) {
    super(service, service.mTaskSupervisor);
  }

  /** Android trims, and removes the tasks that it has displaced, here and nowhere else. */
  @Override
  void onActivityIdle(ActivityRecord idle) {}
}
