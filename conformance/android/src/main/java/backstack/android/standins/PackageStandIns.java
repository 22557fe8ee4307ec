package backstack.android.standins;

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
  private PackageStandIns() {}

  static void define() {
    patch("android.app.AppGlobals")
        .answers("getPackageManager", call -> StandIns.instance(IPackageManager.class));
    replace("android.content.pm.IPackageManager")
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
    replace("android.content.pm.PackageManagerInternal")
        .returns(false, "isPermissionsReviewRequired")
        .returns(null, "getPackageList")
        .answers(
            "resolveIntent resolveIntentExported",
            call -> packages().resolve(intent(call), call.intAt(4)))
        .answers("getPackageUid", call -> packages().uid(name(call), call.lastInt()))
        .answers("getApplicationInfo", call -> packages().application(name(call), call.lastInt()));
    replace("android.content.pm.PackageManager")
        .returns(false, "hasSystemFeature")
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
    if (call.arguments().length == 1) {
      return CompatChanges.isEnabled(change, backstack.android.sandbox.AndroidJar.API);
    }
    String packageName =
        call.arguments()[1] instanceof String name
            ? name
            : packages().withUid(call.intAt(1)).getFirst();
    ApplicationInfo app = packages().application(packageName, UserHandle.USER_SYSTEM);
    return CompatChanges.isEnabled(change, app.targetSdkVersion);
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
}
