package backstack.android.standins;

import static backstack.android.sandbox.StandIns.instanceOf;
import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.Manifest;
import android.app.ActivityManager;
import android.app.IActivityManager;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.content.pm.UserInfo;
import android.os.UserHandle;
import backstack.android.device.Device;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.StandIns;

/**
 * The activity manager, which keeps processes and users. Each user is a running profile of user 0.
 */
final class ActivityManagerStandIns {

  private ActivityManagerStandIns() {}

  static void define() {
    services();
    processStates();
  }

  private static void services() {
    patch("android.app.ActivityTaskManager")
        .answers("getService", call -> Device.current().system().service());
    patch("android.app.ActivityManager")
        .answers("getService", call -> StandIns.instance(IActivityManager.class));
    replace("android.app.IActivityManager");
    // A process dies only when a scenario kills it, so requests to kill one are dropped.
    replace("android.app.ActivityManagerInternal")
        .ignores("setBooting")
        .answers("getActivityInfoForUser", call -> call.at(0, ActivityInfo.class))
        .runs("startProcess", ActivityManagerStandIns::startProcess)
        .answers("handleIncomingUser", ActivityManagerStandIns::incomingUser)
        .answers("getCurrentProfileIds", call -> Device.current().users())
        .runs("enforceCallingPermission", call -> Permissions.enforce(call.at(0, String.class)))
        .returns(false, "isActivityStartsLoggingEnabled isBackgroundActivityStartsEnabled")
        .returns(false, "isBooting shouldConfirmCredentials shouldDelayHomeLaunch")
        .returns(UserHandle.USER_SYSTEM, "getCurrentUserId")
        .returns(true, "hasStartedUserState isBooted isCurrentProfile isSystemReady")
        .returns(true, "isUserRunning")
        .ignores("addCreatorToken addPendingTopUid addStartInfoTimestamp")
        .ignores("broadcastGlobalConfigurationChanged cleanUpServices deletePendingTopUid")
        .ignores("ensureNotSpecialUser killAllBackgroundProcessesExcept")
        .ignores("killProcessesForRemovedTask notifyActivityEventChanged scheduleAppGcs")
        .ignores("sendForegroundProfileChanged trimApplications updateActivityUsageStats")
        .ignores("updateBatteryStats updateCpuStats updateOomAdj updateOomLevelsForDisplay");
    replace("com.android.server.pm.UserManagerService")
        .answers("getProfileIds getUserIds", call -> Device.current().users())
        .answers("getUserInfo", call -> userInfo(call.intAt(0)));
    replace("com.android.server.am.ActivityManagerService")
        .answers("checkComponentPermission", ActivityManagerStandIns::checkComponentPermission);
    replace("com.android.server.am.PendingIntentController");
    replace("com.android.server.firewall.IntentFirewall").returns(true, "checkStartActivity");
  }

  private static void processStates() {
    replace("com.android.server.wm.WindowProcessListener")
        .returns(false, "isRemoved")
        .returns(0L, "getCpuTime")
        .ignores("*");
    replace("com.android.server.am.psc.ProcessStateController")
        .answers(
            "createActivityStateAsyncUpdater",
            instanceOf(
                "com.android.server.am.psc.ProcessStateController$ActivityStateAsyncUpdater"));
    replace("com.android.server.am.psc.ProcessRecordInternal");
    replace("com.android.server.am.psc.ProcessStateController$ActivityStateAsyncUpdater")
        .answers("startBatchSession", instanceOf("com.android.server.am.psc.AsyncBatchSession"))
        .ignores("*");
    replace("com.android.server.am.psc.AsyncBatchSession").ignores("*");
    replace("com.android.server.am.psc.BatchSession").ignores("*");
  }

  private static void startProcess(Call call) {
    Device.current().processes().start(call.at(0, String.class), call.first(ApplicationInfo.class));
  }

  private static int incomingUser(Call call) {
    int uid = call.intAt(1);
    int user = call.intAt(2) == UserHandle.USER_CURRENT ? UserHandle.USER_SYSTEM : call.intAt(2);
    if (user != UserHandle.getUserId(uid)) {
      Permissions.enforce(Manifest.permission.INTERACT_ACROSS_USERS_FULL, uid);
    }
    return user;
  }

  private static int checkComponentPermission(Call call) {
    int count = call.arguments().length;
    return ActivityManager.checkComponentPermission(
        call.at(0, String.class),
        call.intAt(2),
        call.intAt(count - 2),
        call.at(count - 1, Boolean.class));
  }

  static UserInfo userInfo(int user) {
    return new UserInfo(user, "user", UserInfo.FLAG_INITIALIZED);
  }
}
