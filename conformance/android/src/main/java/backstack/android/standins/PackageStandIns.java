package backstack.android.standins;

import static backstack.android.sandbox.StandIns.instanceOf;
import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.app.ActivityThread;
import android.content.ComponentName;
import android.content.Intent;
import android.content.pm.ApplicationInfo;
import android.content.pm.IPackageManager;
import android.content.pm.PackageManager;
import android.content.pm.ParceledListSlice;
import android.os.Process;
import android.os.UserHandle;
import android.util.ArrayMap;
import backstack.android.device.Device;
import backstack.android.device.Packages;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.StandIns;
import java.util.List;
import java.util.Set;

/** The package manager, in each of its three faces, answering from the installed apps. */
final class PackageStandIns {
  private static final Set<String> FEATURES =
      Set.of(
          PackageManager.FEATURE_ACTIVITIES_ON_SECONDARY_DISPLAYS,
          PackageManager.FEATURE_PICTURE_IN_PICTURE);

  private PackageStandIns() {}

  static void define() {
    packageManager();
    neighbours();
  }

  private static void packageManager() {
    patch("android.app.AppGlobals")
        .answers("getPermissionManager", instanceOf("android.permission.IPermissionManager"))
        .answers("getPackageManager", call -> StandIns.instance(IPackageManager.class));
    replace("android.content.pm.IPackageManager")
        .answers("getNameForUid", PackageStandIns::nameForUid)
        .answers("hasSystemFeature", call -> FEATURES.contains(name(call)))
        .answers("resolveIntent", call -> packages().resolve(intent(call), call.lastInt()))
        .answers(
            "queryIntentActivities",
            call -> new ParceledListSlice<>(packages().query(intent(call), call.lastInt())))
        .answers(
            "getActivityInfo",
            call -> packages().activity(call.first(ComponentName.class), call.lastInt()))
        .answers("getApplicationInfo", call -> packages().application(name(call), call.lastInt()))
        .answers("getPackageUid", call -> packages().uid(name(call), call.lastInt()))
        .answers("checkUidPermission", call -> Permissions.check(name(call), call.intAt(1)))
        .returns(0, "getUserMinAspectRatio getVirtualGamepadUserOption")
        .returns(null, "getHarmfulAppWarning getSplashScreenTheme")
        .ignores("setPackageStoppedState");
    replace("android.content.pm.PackageManagerInternal")
        .answers("getNameForUid", PackageStandIns::nameForUid)
        .answers("getPackageArchiver", instanceOf("com.android.server.pm.PackageArchiver"))
        .answers("getDefaultHomeActivity", call -> Packages.HOME_ACTIVITY)
        .answers("isSameApp", PackageStandIns::isSameApp)
        .answers(
            "getSystemUiServiceComponent",
            call -> new ComponentName("com.android.systemui", "Service"))
        .answers(
            "resolveIntent resolveIntentExported",
            call -> packages().resolve(intent(call), call.intAt(4)))
        .answers("getPackageUid", call -> packages().uid(name(call), call.lastInt()))
        .answers("getApplicationInfo", call -> packages().application(name(call), call.lastInt()))
        .returns(false, "filterAppAccess isInstantAppInstallerComponent isPackageSuspended")
        .returns(false, "isPermissionsReviewRequired")
        .returns(null, "getPackageList")
        .ignores("grantImplicitAccess notifyComponentUsed notifyPackageUse");
    replace("android.content.pm.PackageManager")
        .answers(
            "getApplicationInfo getApplicationInfoAsUser",
            call -> packages().application(name(call), UserHandle.USER_SYSTEM))
        .answers("getApplicationLabel", call -> call.first(ApplicationInfo.class).packageName)
        .answers("getTargetSdkVersion", call -> packages().targetSdk(name(call)))
        .answers("getNameForUid", PackageStandIns::nameForUid)
        .answers(
            "queryIntentActivities", call -> packages().query(intent(call), UserHandle.USER_SYSTEM))
        .answers("hasSystemFeature", call -> FEATURES.contains(name(call)))
        .answers(
            "getProperty getPropertyAsUser",
            call -> {
              throw new PackageManager.NameNotFoundException("no manifest has properties");
            })
        .returns(Process.INVALID_UID, "getAppUidForPrivateComputeCoreUid")
        .returns("com.android.sdksandbox", "getSdkSandboxPackageName")
        .returns(null, "resolveActivity")
        .ignores("registerPackageMonitorCallback");
  }

  private static void neighbours() {
    replace("com.android.server.SystemConfig")
        .answers("getInstance", instanceOf("com.android.server.SystemConfig"))
        .answers("getAvailableFeatures", call -> new ArrayMap<>());
    replace("com.android.server.pm.PackageArchiver")
        .keeps("isArchivingEnabled")
        .returns(false, "isIntentResolvedToArchivedApp");
    replace("android.permission.IPermissionManager")
        .answers(
            "checkUidPermission",
            call -> Permissions.check(call.at(1, String.class), call.intAt(0)));
    replace("android.app.compat.CompatChanges")
        .answers("isChangeEnabled", PackageStandIns::isChangeEnabled);
  }

  /** The call names the app by a package or a uid, or means the process that it runs in. */
  private static boolean isChangeEnabled(Call call) {
    long change = call.first(Long.class);
    Object named =
        call.arguments().length == 1
            ? ActivityThread.currentApplication().getPackageName()
            : call.arguments()[1];
    List<String> names =
        named instanceof Integer uid ? packages().withUid(uid) : List.of((String) named);
    // Like the system, a uid without a package gets every change that is switched on.
    return CompatChanges.isEnabled(
        change, packages().targetSdk(names.isEmpty() ? "android" : names.getFirst()));
  }

  private static Packages packages() {
    return Device.current().packages();
  }

  private static Intent intent(Call call) {
    return call.first(Intent.class);
  }

  private static String name(Call call) {
    return call.at(0, String.class);
  }

  /** The last two arguments are a uid and a user. */
  private static boolean isSameApp(Call call) {
    return packages().withUid(call.intAt(call.arguments().length - 2)).contains(name(call));
  }

  private static String nameForUid(Call call) {
    return String.join(" ", packages().withUid(call.intAt(0)));
  }
}
