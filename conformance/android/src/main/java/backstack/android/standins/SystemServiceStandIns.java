package backstack.android.standins;

import static backstack.android.sandbox.StandIns.instanceOf;
import static backstack.android.sandbox.StandIns.replace;

import android.app.AppOpsManager;
import backstack.android.sandbox.Failures;
import backstack.android.sandbox.StandIn;
import backstack.android.sandbox.StandIns;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The services that a context hands out. */
final class SystemServiceStandIns {
  private static final int PERMISSION_HARD_DENIED = 2;

  /** By each name in {@code Context}, and by the class's own. */
  private static final Map<String, StandIn> SERVICES = new HashMap<>();

  /** Optional services, which this phone lacks. */
  private static final Set<String> ABSENT =
      Set.of(
          "binder:voiceinteraction",
          "binder:device_policy",
          "android.view.autofill.AutofillManager",
          "binder:backup");

  private SystemServiceStandIns() {}

  static void define() {
    replace("android.os.ServiceManager")
        .answers("getService checkService", call -> get("binder:" + call.at(0, String.class)));
    service("user", "android.os.UserManager")
        .keeps("isUserType*")
        .answers("getUserInfo", call -> ActivityManagerStandIns.userInfo(call.intAt(0)))
        .answers("get", call -> get("user"))
        .returns(false, "isDeviceInDemoMode isQuietModeEnabled isVisibleBackgroundUsersEnabled");
    service("appops", "android.app.AppOpsManager")
        .returns(AppOpsManager.MODE_DEFAULT, "checkOpNoThrow noteOpNoThrow startOpNoThrow")
        .ignores("finishOp startWatchingMode");
    service("permission", "android.permission.PermissionManager")
        .returns(PERMISSION_HARD_DENIED, "checkPermissionForPreflight");
    service("permission_enforcer", "android.os.PermissionEnforcer")
        .answers("fromContext", call -> get("permission_enforcer"))
        .runs("enforcePermission", call -> Permissions.enforce(call.at(0, String.class)));
    service("power", "android.os.PowerManager")
        .answers("newWakeLock", instanceOf("android.os.PowerManager$WakeLock"))
        .returns(false, "isPowerSaveMode")
        .returns(true, "isInteractive")
        .returns(0, "getCurrentThermalStatus")
        .ignores("addThermalStatusListener userActivity");
    replace("android.os.PowerManager$WakeLock").returns(false, "isHeld").ignores("*");
    service("grammatical_inflection", "android.app.GrammaticalInflectionManager")
        .returns(0, "peekSystemGrammaticalGenderByUserId");
    service("device_state", "android.hardware.devicestate.DeviceStateManager")
        .returns(List.of(), "getSupportedDeviceStates")
        .ignores("registerCallback");
    service("window", "android.view.WindowManager");
    service("device_policy", "android.app.admin.DevicePolicyManager")
        .answers("getResources", instanceOf("android.app.admin.DevicePolicyResourcesManager"));
    replace("android.app.admin.DevicePolicyResourcesManager").returns(null, "getDrawable");
    service("accessibility", "android.view.accessibility.AccessibilityManager")
        .returns(false, "isEnabled");

    SERVICES.put("display", StandIns.of("android.hardware.display.DisplayManager"));

    SERVICES.put("android.hardware.display.DisplayManager", SERVICES.get("display"));
  }

  static @Nullable Object get(String name) {
    StandIn service = SERVICES.get(name);
    if (service != null) {
      return service.instance();
    }
    if (ABSENT.contains(name)) {
      return null;
    }
    throw Failures.fail("unexpected request for the service " + name);
  }

  private static StandIn service(String name, String className) {
    StandIn service = replace(className);
    SERVICES.put(name, service);
    SERVICES.put(className, service);
    return service;
  }
}
