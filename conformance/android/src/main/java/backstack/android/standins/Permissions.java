package backstack.android.standins;

import android.Manifest;
import android.content.pm.PackageManager;
import android.os.UserHandle;
import backstack.android.device.CallingIdentity;
import backstack.android.device.Device;
import backstack.android.device.Packages;

/** Who holds which permission. The system and the launcher hold all. */
final class Permissions {
  private Permissions() {}

  static int check(String permission, int uid) {
    return UserHandle.getAppId(uid) <= Packages.HOME_UID || appsHold(permission)
        ? PackageManager.PERMISSION_GRANTED
        : PackageManager.PERMISSION_DENIED;
  }

  static void enforce(String permission) {
    enforce(permission, CallingIdentity.current().uid());
  }

  static void enforce(String permission, int uid) {
    if (check(permission, uid) != PackageManager.PERMISSION_GRANTED) {
      throw new SecurityException("uid " + uid + " does not hold " + permission);
    }
  }

  private static boolean appsHold(String permission) {
    return switch (permission) {
      case Manifest.permission.REORDER_TASKS -> true;
      case Manifest.permission.START_ACTIVITIES_FROM_BACKGROUND ->
          !Device.current().blocksBackgroundStarts();
      // A permission that users grant to ordinary apps, and which exempts background starts.
      case Manifest.permission.SYSTEM_ALERT_WINDOW -> Device.current().hasContainer();
      default -> false;
    };
  }
}
