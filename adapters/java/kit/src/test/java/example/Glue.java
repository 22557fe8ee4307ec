package example;

import android.app.IApplicationThread;
import android.content.Context;
import android.content.Intent;
import android.content.pm.ResolveInfo;
import android.os.IBinder;
import android.os.RemoteException;
import backstack.Backstack.About;
import backstack.kit.Android;
import backstack.kit.AndroidContainer;
import backstack.kit.GuestProcess;
import backstack.kit.Replaces;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** All that has to be written for the kit to run {@link ActivityStack}. */
public class Glue extends AndroidContainer<ProcessRecord> {
  private final Map<Integer, ActivityStack> stacks = new HashMap<>();

  @Replaces(Core.class)
  static Context getContext() {
    return Android.context();
  }

  @Replaces(Core.class)
  static ResolveInfo resolveActivity(Intent intent, int userId) {
    return Android.resolveActivity(intent, userId);
  }

  @Replaces(Core.class)
  static ProcessRecord startProcess(String packageName, String processName, int userId) {
    return Android.startProcess(packageName, processName, userId);
  }

  @Override
  protected About about() {
    List<String> features =
        List.of("single-top", "clear-top", "clear-task", "translucency", "users", "extras");
    return new About("example", "1.0", 50, 0, 2000, features).saving();
  }

  @Override
  protected Guest guestOf(Intent stub) {
    ActivityRecord record = ActivityRecord.in(stub);
    return new Guest(record.userId, record.info, record.intent);
  }

  @Override
  protected ProcessRecord newProcessRecord(GuestProcess process) {
    ProcessRecord record = new ProcessRecord();
    record.slot = process.slot();
    record.client = process.client(ProcessRecord.Client.class);
    record.appThread = (IApplicationThread) process.applicationThread();
    return record;
  }

  @Override
  protected void startActivity(
      int userId, Intent intent, IBinder resultTo, String resultWho, int requestCode)
      throws RemoteException {
    stack(userId).startActivityLocked(userId, intent, resultTo, resultWho, requestCode, false);
  }

  @Override
  protected void startFromLauncher(int userId, Intent intent) throws RemoteException {
    stack(userId).startActivityLocked(userId, intent, null, null, -1, true);
  }

  @Override
  protected void onActivityCreated(ProcessRecord process, int taskId, IBinder token, Intent stub) {
    ActivityRecord record = ActivityRecord.in(stub);
    stack(record.userId).onActivityCreated(taskId, token, record);
  }

  @Override
  protected void onActivityDestroyed(int userId, IBinder token) {
    stack(userId).forget(token);
  }

  @Override
  protected void onFinishActivity(int userId, IBinder token) {
    stack(userId).forget(token);
  }

  @Override
  protected void onActivityResumed(int userId, IBinder token) {
    stack(userId).onActivityResumed(token);
  }

  @Override
  protected boolean onBackPressed(int userId, IBinder token) throws RemoteException {
    return stack(userId).onBackPressed(token);
  }

  private ActivityStack stack(int userId) {
    return stacks.computeIfAbsent(userId, unseen -> new ActivityStack());
  }
}
