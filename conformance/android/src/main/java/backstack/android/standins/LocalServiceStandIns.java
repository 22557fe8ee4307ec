package backstack.android.standins;

import static backstack.android.sandbox.StandIns.instanceOf;
import static backstack.android.sandbox.StandIns.replace;

import android.os.PowerSaveState;
import android.view.DisplayInfo;
import backstack.android.Reflection;
import backstack.android.device.Displays;
import backstack.android.sandbox.StandIn;
import backstack.android.sandbox.StandIns;
import com.android.server.LocalServices;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The other services inside the system server. */
public final class LocalServiceStandIns {
  private static final List<String> SERVICES =
      new ArrayList<>(
          List.of(
              "android.app.ActivityManagerInternal", "android.content.pm.PackageManagerInternal"));

  private LocalServiceStandIns() {}

  static void define() {
    service("com.android.server.pm.UserManagerInternal")
        .returns(false, "isVisibleBackgroundFullUser")
        .returns(null, "getUserProperties")
        .returns(0, "getMainDisplayAssignedToUser getUserAssignedToDisplay")
        .returns(true, "isUserVisible");
    service("com.android.server.policy.PermissionPolicyInternal")
        .returns(true, "checkStartActivity")
        .returns(false, "isIntentToPermissionDialog");
    service("com.android.server.uri.UriGrantsManagerInternal")
        .returns(true, "checkUriPermission")
        .returns(null, "checkGrantUriPermissionFromIntent")
        .ignores("grantUriPermissionUncheckedFromIntent notifyActivityLaunchRequestCompleted");
    service("android.hardware.display.DisplayManagerInternal")
        .answers("getPossibleDisplayInfo", call -> Set.of(Displays.info(call.intAt(0))))
        .answers("getDisplayInfo", call -> Displays.info(call.intAt(0)))
        .runs(
            "getNonOverrideDisplayInfo",
            call -> call.first(DisplayInfo.class).copyFrom(Displays.info(call.intAt(0))))
        .returns(null, "getDisplayWindowPolicyController getWindowTokenClientToMirror")
        .returns(0, "getRefreshRateSwitchingType")
        .returns(-1, "getDisplayIdToMirror")
        .ignores("onDisplayBelongToTopologyChanged onOverlayChanged performTraversal set*");
    service("android.os.PowerManagerInternal")
        .answers("getLowPowerState", call -> new PowerSaveState.Builder().build())
        .ignores("registerLowPowerModeObserver set*");
    service("com.android.server.display.color.ColorDisplayService$ColorDisplayServiceInternal")
        .returns(true, "attachColorTransformController");
    service("com.android.server.grammaticalinflection.GrammaticalInflectionManagerInternal")
        .returns(false, "canGetSystemGrammaticalGender")
        .returns(0, "getGrammaticalGenderFromDeveloperSettings")
        .returns(0, "mergedFinalSystemGrammaticalGender");
    service("com.android.server.input.InputManagerInternal");
    service("com.android.server.inputmethod.InputMethodManagerInternal")
        .answers("get", instanceOf("com.android.server.inputmethod.InputMethodManagerInternal"))
        .ignores("onImeParentChanged");
    service("android.app.usage.UsageStatsManagerInternal").ignores("report*");
    service("com.android.server.statusbar.StatusBarManagerInternal").ignores("*");
  }

  /** Removes the services of the boot before, and adds those that stand in. */
  public static void register() {
    ((Map<?, ?>) Reflection.get(LocalServices.class, "sLocalServiceObjects")).clear();
    SERVICES.forEach(name -> add(StandIns.load(name)));
  }

  private static <T> void add(Class<T> type) {
    LocalServices.addService(type, StandIns.instance(type));
  }

  private static StandIn service(String className) {
    if (StandIns.exists(className)) {
      SERVICES.add(className);
    }
    return replace(className);
  }
}
