package backstack.android.standins;
import android.content.pm.ActivityInfo;

import android.content.pm.UserInfo;
import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.app.ActivityManager;
import android.app.IActivityManager;
import android.content.pm.ApplicationInfo;
import android.os.UserHandle;
import backstack.android.device.Device;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.StandIns;

/** The activity manager, which keeps processes and users. Each user is a running profile of user 0. */
final class ActivityManagerStandIns {
  private ActivityManagerStandIns() {}

  static void define() {
    replace("com.android.server.am.psc.AsyncBatchSession").ignores("*");
replace("com.android.server.am.psc.BatchSession").ignores("*");
    replace("com.android.server.am.psc.ProcessStateController$ActivityStateAsyncUpdater").answers("startBatchSession", call -> StandIns.of("com.android.server.am.psc.AsyncBatchSession").instance()).ignores("*");
    replace("com.android.server.am.psc.ProcessStateController").answers("createActivityStateAsyncUpdater", call -> StandIns.of("com.android.server.am.psc.ProcessStateController$ActivityStateAsyncUpdater").instance());
replace("com.android.server.am.psc.ProcessRecordInternal");
    replace("com.android.server.pm.UserManagerService").answers("getProfileIds getUserIds", call -> Device.current().users()).answers("getUserInfo", call -> userInfo(call.intAt(0)));
    patch("android.app.ActivityTaskManager")
        .answers("getService", call -> Device.current().system().service());
    patch("android.app.ActivityManager")
        .answers("getService", call -> StandIns.instance(IActivityManager.class));
    replace("android.app.IActivityManager");
    replace("android.app.ActivityManagerInternal").ignores("addCreatorToken killProcessesForRemovedTask").ignores("addStartInfoTimestamp").returns(false, "shouldDelayHomeLaunch").ignores("cleanUpServices ensureNotSpecialUser").returns(false, "isActivityStartsLoggingEnabled isBackgroundActivityStartsEnabled").answers("getActivityInfoForUser", call -> call.at(0, ActivityInfo.class)).ignores("sendForegroundProfileChanged").ignores("addPendingTopUid deletePendingTopUid updateActivityUsageStats updateBatteryStats updateOomAdj updateCpuStats trimApplications scheduleAppGcs notifyActivityEventChanged").ignores("broadcastGlobalConfigurationChanged killAllBackgroundProcessesExcept updateOomLevelsForDisplay")
        .runs("startProcess", ActivityManagerStandIns::startProcess)
        .answers("handleIncomingUser", ActivityManagerStandIns::incomingUser)
        .answers("getCurrentProfileIds", call -> Device.current().users())
        .runs("enforceCallingPermission", call -> Permissions.enforce(call.at(0, String.class)))
        .returns(UserHandle.USER_SYSTEM, "getCurrentUserId")
        .returns(true, "isBooted isSystemReady isCurrentProfile hasStartedUserState isUserRunning")
        .returns(false, "isBooting shouldConfirmCredentials");
    replace("com.android.server.am.ActivityManagerService")
        .answers("checkComponentPermission", ActivityManagerStandIns::checkComponentPermission);
    replace("com.android.server.am.PendingIntentController");
    replace("com.android.server.firewall.IntentFirewall").returns(true, "checkStartActivity");
    replace("com.android.server.wm.WindowProcessListener")
        .returns(false, "isRemoved").returns(0L, "getCpuTime").ignores("*");
  }

  private static void startProcess(Call call) {
    Device.current().processes().start(call.at(0, String.class), call.first(ApplicationInfo.class));
  }

  /** Any app may start an activity in any user. */
  private static int incomingUser(Call call) {
    int user = call.intAt(2);
    return user == UserHandle.USER_CURRENT ? UserHandle.USER_SYSTEM : user;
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
