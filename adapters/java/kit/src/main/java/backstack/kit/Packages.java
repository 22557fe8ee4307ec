package backstack.kit;

import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.content.pm.ResolveInfo;
import android.os.Process;
import backstack.Backstack;
import backstack.Backstack.Host;
import java.util.List;
import java.util.Map;

/** The installed apps, as Android's parser of manifests gives them. */
record Packages(Host<Launch> host) {
  /** In the order of {@link ActivityInfo}'s constants. */
  private static final List<String> LAUNCH_MODES =
      List.of("standard", "singleTop", "singleTask", "singleInstance", "singleInstancePerTask");

  private static final List<String> DOCUMENT_MODES =
      List.of("none", "intoExisting", "always", "never");

  private static final Map<String, Integer> FLAGS =
      Map.of(
          "noHistory", ActivityInfo.FLAG_NO_HISTORY,
          "allowTaskReparenting", ActivityInfo.FLAG_ALLOW_TASK_REPARENTING,
          "clearTaskOnLaunch", ActivityInfo.FLAG_CLEAR_TASK_ON_LAUNCH,
          "finishOnTaskLaunch", ActivityInfo.FLAG_FINISH_ON_TASK_LAUNCH,
          "alwaysRetainTaskState", ActivityInfo.FLAG_ALWAYS_RETAIN_TASK_STATE,
          "relinquishTaskIdentity", ActivityInfo.FLAG_RELINQUISH_TASK_IDENTITY,
          "excludeFromRecents", ActivityInfo.FLAG_EXCLUDE_FROM_RECENTS);

  ResolveInfo resolve(Intent intent, int userId) {
    Backstack.ActivityInfo found = host.resolveActivity(userId, Intents.toProtocol(intent));
    if (found == null || !found.is("enabled")) {
      return null;
    }
    ResolveInfo resolved = new ResolveInfo();
    String name = found.component().packageName() + "/" + found.component().className();
    resolved.activityInfo =
        host.constant("activity " + name, ActivityInfo.class, () -> activity(found));
    return resolved;
  }

  String appOf(String packageName) {
    return anyActivityOf(packageName).app();
  }

  ApplicationInfo application(String packageName) {
    return host.constant(
        "application " + packageName,
        ApplicationInfo.class,
        () -> {
          ApplicationInfo info = new ApplicationInfo();
          info.packageName = packageName;
          info.processName = packageName;
          List<String> apps = host.activities().stream().map(Backstack.ActivityInfo::app).toList();
          info.uid = Process.FIRST_APPLICATION_UID + apps.indexOf(appOf(packageName));
          info.taskAffinity = packageName;
          info.targetSdkVersion =
              ((Long) anyActivityOf(packageName).attributes().get("targetSdk")).intValue();
          return info;
        });
  }

  private Backstack.ActivityInfo anyActivityOf(String packageName) {
    return host.activities().stream()
        .filter(it -> it.component().packageName().equals(packageName))
        .findFirst()
        .orElseThrow(() -> new IllegalArgumentException("no such package: " + packageName));
  }

  private ActivityInfo activity(Backstack.ActivityInfo declared) {
    ActivityInfo info = new ActivityInfo();
    info.packageName = declared.component().packageName();
    info.name = declared.component().className();
    info.applicationInfo = application(info.packageName);
    info.targetActivity = (String) declared.attributes().get("targetActivity");
    info.processName = declared.processName();
    info.taskAffinity = declared.taskAffinity().isEmpty() ? null : declared.taskAffinity();
    info.launchMode = LAUNCH_MODES.indexOf(declared.launchMode());
    info.documentLaunchMode =
        DOCUMENT_MODES.indexOf(declared.attributes().get("documentLaunchMode"));
    info.exported = declared.is("exported");
    info.theme = declared.is("translucent") ? ThemeStandIns.TRANSLUCENT : ThemeStandIns.OPAQUE;
    FLAGS.forEach((attribute, flag) -> info.flags |= declared.is(attribute) ? flag : 0);
    return info;
  }
}
