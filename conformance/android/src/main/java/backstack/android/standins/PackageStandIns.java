package backstack.android.standins;
import android.os.Process;
import android.util.ArrayMap;
import android.app.ActivityThread;
import java.util.List;
import java.util.Set;

import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import android.content.ComponentName;
import android.content.Intent;
import android.content.pm.ApplicationInfo;
import android.content.pm.IPackageManager;
import android.content.pm.PackageManager;
import android.content.pm.ParceledListSlice;
import android.os.UserHandle;
import backstack.android.device.Device;
import backstack.android.device.Packages;
import backstack.android.sandbox.Call;
import backstack.android.sandbox.StandIns;

/** The package manager, in each of its three faces, answering from the installed apps. */
final class PackageStandIns {
private static final Set<String> FEATURES = Set.of(PackageManager.FEATURE_ACTIVITIES_ON_SECONDARY_DISPLAYS, PackageManager.FEATURE_PICTURE_IN_PICTURE);

  private PackageStandIns() {}

  static void define() {
    replace("com.android.server.SystemConfig").answers("getInstance", call -> StandIns.of("com.android.server.SystemConfig").instance()).answers("getAvailableFeatures", call -> new ArrayMap<>());
    replace("com.android.server.pm.PackageArchiver").keeps("isArchivingEnabled").returns(false, "isIntentResolvedToArchivedApp");
    replace("android.permission.IPermissionManager").answers("checkUidPermission", call -> Permissions.check(call.at(1, String.class), call.intAt(0)));
    patch("android.app.AppGlobals").answers("getPermissionManager", call -> StandIns.of("android.permission.IPermissionManager").instance())
        .answers("getPackageManager", call -> StandIns.instance(IPackageManager.class));
    replace("android.content.pm.IPackageManager").returns(0, "getVirtualGamepadUserOption").answers("getNameForUid", PackageStandIns::nameForUid).returns(0, "getUserMinAspectRatio").answers("hasSystemFeature", call -> FEATURES.contains(name(call))).returns(null, "getSplashScreenTheme").ignores("setPackageStoppedState")
        .returns(null, "getHarmfulAppWarning")
        .answers("resolveIntent", call -> packages().resolve(intent(call), call.lastInt()))
        .answers(
            "queryIntentActivities",
            call -> new ParceledListSlice<>(packages().query(intent(call), call.lastInt())))
        .answers(
            "getActivityInfo",
            call -> packages().activity(call.first(ComponentName.class), call.lastInt()))
        .answers("getApplicationInfo", call -> packages().application(name(call), call.lastInt()))
        .answers("getPackageUid", call -> packages().uid(name(call), call.lastInt()))
        .answers("checkUidPermission", call -> Permissions.check(name(call), call.intAt(1)));
    replace("android.content.pm.PackageManagerInternal").answers("getNameForUid", PackageStandIns::nameForUid).answers("getPackageArchiver", call -> StandIns.of("com.android.server.pm.PackageArchiver").instance()).ignores("notifyComponentUsed").answers("getDefaultHomeActivity", call -> Packages.HOME_ACTIVITY).returns(false, "isInstantAppInstallerComponent").ignores("grantImplicitAccess").returns(false, "isPackageSuspended filterAppAccess").answers("isSameApp", PackageStandIns::isSameApp).ignores("notifyPackageUse").answers("getSystemUiServiceComponent", call -> new ComponentName("com.android.systemui", "Service"))
        .returns(false, "isPermissionsReviewRequired")
        .returns(null, "getPackageList")
        .answers(
            "resolveIntent resolveIntentExported",
            call -> packages().resolve(intent(call), call.intAt(4)))
        .answers("getPackageUid", call -> packages().uid(name(call), call.lastInt()))
        .answers("getApplicationInfo", call -> packages().application(name(call), call.lastInt()));
    replace("android.content.pm.PackageManager").returns(Process.INVALID_UID, "getAppUidForPrivateComputeCoreUid").answers("getTargetSdkVersion", call -> packages().targetSdk(name(call))).ignores("registerPackageMonitorCallback").answers("getNameForUid", PackageStandIns::nameForUid).answers("queryIntentActivities", call -> packages().query(intent(call), UserHandle.USER_SYSTEM)).returns("com.android.sdksandbox", "getSdkSandboxPackageName").returns(null, "resolveActivity")
        .answers("hasSystemFeature", call -> FEATURES.contains(name(call)))
        .answers(
            "getProperty getPropertyAsUser",
            call -> {
              throw new PackageManager.NameNotFoundException("no manifest has properties");
            });
    replace("android.app.compat.CompatChanges")
        .answers("isChangeEnabled", PackageStandIns::isChangeEnabled);
  }

  /** The call names the app by a package or a uid, or means the process that it runs in. */
  private static boolean isChangeEnabled(Call call) {
    long change = call.first(Long.class);
    Object named =
        call.arguments().length == 1 ? ActivityThread.currentApplication().getPackageName() : call.arguments()[1];
    List<String> names = named instanceof Integer uid ? packages().withUid(uid) : List.of((String) named);
    // Like the system, a uid without a package gets every change that is switched on.
    return CompatChanges.isEnabled(change, packages().targetSdk(names.isEmpty() ? "android" : names.getFirst()));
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
