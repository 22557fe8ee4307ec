package backstack.android.device;

import static java.util.Objects.requireNonNullElse;

import android.content.ComponentName;
import android.content.Intent;
import android.content.IntentFilter;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.content.pm.ResolveInfo;
import android.os.Process;
import android.os.UserHandle;
import backstack.android.protocol.Request.Declaration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The installed apps. Every user has all of them, and each can see the others. */
public final class Packages {
  /** The package that Android's resources name as the owner of Recents. */
  public static final String HOME = "com.android.launcher3";

  public static final ComponentName HOME_ACTIVITY = new ComponentName(HOME, HOME + ".Launcher");
  public static final int HOME_UID = Process.FIRST_APPLICATION_UID;

  private record Installed(ActivityInfo info, @Nullable IntentFilter filter) {}

  private final Map<String, ApplicationInfo> applications = new LinkedHashMap<>();
  private final Map<ComponentName, Installed> activities = new LinkedHashMap<>();
  private final Map<String, ComponentName> componentsByName = new HashMap<>();

  Packages(List<Declaration> declarations) {
    applications.put("android", Manifests.application("android", Process.SYSTEM_UID, null));
    installHome();
    Map<String, Declaration> byName = new HashMap<>();
    declarations.forEach(declared -> byName.put(declared.name(), declared));
    Map<String, Integer> uids = new HashMap<>();
    for (Declaration declared : declarations) {
      ApplicationInfo app =
          applications.computeIfAbsent(
              Manifests.packageOf(declared), name -> application(name, declarations, uids));
      Declaration target =
          byName.get(requireNonNullElse(declared.targetActivity(), declared.name()));
      ActivityInfo info = Manifests.activity(app, declared, target);
      install(info, declared.launcher() ? mainFilter(Intent.CATEGORY_LAUNCHER) : null);
      componentsByName.put(info.name, info.getComponentName());
    }
  }

  /**
   * Adds an activity to an installed app. A container has too many stubs to declare at each boot.
   */
  void add(Declaration declared) {
    ApplicationInfo app = applications.get(Manifests.packageOf(declared));
    ActivityInfo info = Manifests.activity(app, declared, declared);
    install(info, null);
    componentsByName.put(info.name, info.getComponentName());
  }

  /** The component of a declared activity, or else one that is not installed. */
  public ComponentName component(String name) {
    return componentsByName.getOrDefault(name, new ComponentName("not.installed", name));
  }

  public @Nullable ApplicationInfo application(String packageName, int user) {
    ApplicationInfo installed = applications.get(packageName);
    if (installed == null) {
      return null;
    }
    ApplicationInfo app = new ApplicationInfo(installed);
    app.uid = UserHandle.getUid(user, installed.uid);
    return app;
  }

  public int targetSdk(String packageName) {
    return applications.get(packageName).targetSdkVersion;
  }

  /** The uid of a package in a user, or -1. */
  public int uid(String packageName, int user) {
    ApplicationInfo app = applications.get(packageName);
    return app == null ? -1 : UserHandle.getUid(user, app.uid);
  }

  public List<String> withUid(int uid) {
    return applications.values().stream()
        .filter(app -> UserHandle.isSameApp(app.uid, uid))
        .map(app -> app.packageName)
        .toList();
  }

  /** A fresh copy each time, as from the package manager, since the window manager edits it. */
  public @Nullable ActivityInfo activity(ComponentName component, int user) {
    Installed installed = activities.get(component);
    if (installed == null) {
      return null;
    }
    ActivityInfo info = new ActivityInfo(installed.info);
    info.applicationInfo = application(info.packageName, user);
    return info;
  }

  /** The enabled activities that an intent names or matches. */
  public List<ResolveInfo> query(Intent intent, int user) {
    List<ResolveInfo> found = new ArrayList<>();
    ComponentName named = intent.getComponent();
    for (ComponentName component : named == null ? activities.keySet() : List.of(named)) {
      Installed installed = activities.get(component);
      if (installed != null
          && installed.info.enabled
          && (named != null || matches(installed, intent))) {
        ResolveInfo resolved = new ResolveInfo();
        resolved.activityInfo = activity(component, user);
        found.add(resolved);
      }
    }
    return found;
  }

  public @Nullable ResolveInfo resolve(Intent intent, int user) {
    List<ResolveInfo> found = query(intent, user);
    return found.isEmpty() ? null : found.getFirst();
  }

  private static boolean matches(Installed installed, Intent intent) {
    String packageName = intent.getPackage();
    return installed.filter != null
        && (packageName == null || packageName.equals(installed.info.packageName))
        && installed.filter.match(null, intent, false, "Packages") >= 0;
  }

  private static ApplicationInfo application(
      String packageName, List<Declaration> declarations, Map<String, Integer> uids) {
    String owner = packageName;
    Integer targetSdk = null;
    for (Declaration declared : declarations) {
      if (Manifests.packageOf(declared).equals(packageName)) {
        owner = declared.sharedUserId() == null ? owner : "shared:" + declared.sharedUserId();
        targetSdk = declared.targetSdk() == null ? targetSdk : declared.targetSdk();
      }
    }
    uids.putIfAbsent(owner, HOME_UID + 1 + uids.size());
    return Manifests.application(packageName, uids.get(owner), targetSdk);
  }

  private void installHome() {
    ApplicationInfo app = Manifests.application(HOME, HOME_UID, null);
    app.flags |= ApplicationInfo.FLAG_SYSTEM;
    applications.put(HOME, app);
    ActivityInfo home = Manifests.plainActivity(app, HOME_ACTIVITY.getClassName());
    home.launchMode = ActivityInfo.LAUNCH_SINGLE_TASK;
    home.taskAffinity = null;
    home.flags = ActivityInfo.FLAG_CLEAR_TASK_ON_LAUNCH | ActivityInfo.FLAG_STATE_NOT_NEEDED;
    install(home, mainFilter(Intent.CATEGORY_HOME));
  }

  private void install(ActivityInfo info, @Nullable IntentFilter filter) {
    activities.put(info.getComponentName(), new Installed(info, filter));
  }

  private static IntentFilter mainFilter(String category) {
    IntentFilter filter = new IntentFilter(Intent.ACTION_MAIN);
    filter.addCategory(category);
    return filter;
  }
}
