package backstack.android.device;

import static java.util.Objects.requireNonNullElse;

import android.app.ActivityTaskManager;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.os.Build;
import backstack.android.protocol.Request.Declaration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Turns declarations into what the package manager would have parsed from a manifest. */
final class Manifests {
  /** In the order of their constants in {@link ActivityInfo}. */
  private static final List<String> LAUNCH_MODES =
      List.of("standard", "singleTop", "singleTask", "singleInstance", "singleInstancePerTask");

  private static final List<String> DOCUMENT_MODES =
      List.of("none", "intoExisting", "always", "never");

  private Manifests() {}

  static String packageOf(Declaration declared) {
    return requireNonNullElse(declared.packageName(), "com.example");
  }

  static ApplicationInfo application(String packageName, int uid, @Nullable Integer targetSdk) {
    ApplicationInfo app = new ApplicationInfo();
    app.packageName = packageName;
    app.processName = packageName;
    app.taskAffinity = packageName;
    app.uid = uid;
    app.targetSdkVersion = requireNonNullElse(targetSdk, Build.VERSION.SDK_INT);
    app.flags =
        ApplicationInfo.FLAG_INSTALLED
            | ApplicationInfo.FLAG_HAS_CODE
            | ApplicationInfo.FLAG_SUPPORTS_SMALL_SCREENS
            | ApplicationInfo.FLAG_SUPPORTS_NORMAL_SCREENS
            | ApplicationInfo.FLAG_SUPPORTS_LARGE_SCREENS
            | ApplicationInfo.FLAG_SUPPORTS_XLARGE_SCREENS
            | ApplicationInfo.FLAG_RESIZEABLE_FOR_SCREENS;
    return app;
  }

  /** An activity that sets no attribute. */
  static ActivityInfo plainActivity(ApplicationInfo app, String name) {
    ActivityInfo info = new ActivityInfo();
    info.applicationInfo = app;
    info.packageName = app.packageName;
    info.name = name;
    info.processName = app.processName;
    info.taskAffinity = app.taskAffinity;
    info.exported = true;
    info.theme = android.R.style.Theme_Material;
    info.maxRecents = ActivityTaskManager.getDefaultAppRecentsLimitStatic();
    info.resizeMode =
        app.targetSdkVersion >= Build.VERSION_CODES.N
            ? ActivityInfo.RESIZE_MODE_RESIZEABLE_VIA_SDK_VERSION
            : ActivityInfo.RESIZE_MODE_FORCE_RESIZEABLE;
    return info;
  }

  /** An alias has its own name and visibility, and the other attributes of its {@code target}. */
  static ActivityInfo activity(ApplicationInfo app, Declaration declared, Declaration target) {
    ActivityInfo info = plainActivity(app, declared.name());
    info.targetActivity = declared.targetActivity();
    info.enabled = requireNonNullElse(declared.enabled(), true);
    info.exported = requireNonNullElse(declared.exported(), true);
    info.launchMode = constant(LAUNCH_MODES, target.launchMode());
    info.documentLaunchMode = constant(DOCUMENT_MODES, target.documentLaunchMode());
    info.maxRecents = requireNonNullElse(target.maxRecents(), info.maxRecents);
    info.processName = qualified(app, target.process());
    info.taskAffinity =
        "".equals(target.taskAffinity()) ? null : qualified(app, target.taskAffinity());
    if (target.translucent()) {
      info.theme = android.R.style.Theme_Translucent;
    }
    info.flags =
        flag(target.noHistory(), ActivityInfo.FLAG_NO_HISTORY)
            | flag(target.allowTaskReparenting(), ActivityInfo.FLAG_ALLOW_TASK_REPARENTING)
            | flag(target.clearTaskOnLaunch(), ActivityInfo.FLAG_CLEAR_TASK_ON_LAUNCH)
            | flag(target.finishOnTaskLaunch(), ActivityInfo.FLAG_FINISH_ON_TASK_LAUNCH)
            | flag(target.alwaysRetainTaskState(), ActivityInfo.FLAG_ALWAYS_RETAIN_TASK_STATE)
            | flag(target.relinquishTaskIdentity(), ActivityInfo.FLAG_RELINQUISH_TASK_IDENTITY)
            | flag(target.excludeFromRecents(), ActivityInfo.FLAG_EXCLUDE_FROM_RECENTS)
            | flag(target.autoRemoveFromRecents(), ActivityInfo.FLAG_AUTO_REMOVE_FROM_RECENTS);
    return info;
  }

  /** The name of a process or an affinity, which is the package's if absent. */
  private static String qualified(ApplicationInfo app, @Nullable String name) {
    if (name == null || name.isEmpty()) {
      return app.packageName;
    }
    return name.startsWith(":") ? app.packageName + name : name;
  }

  private static int constant(List<String> names, @Nullable String name) {
    int index = name == null ? 0 : names.indexOf(name);
    if (index < 0) {
      throw new IllegalArgumentException(name + " is not one of " + names);
    }
    return index;
  }

  private static int flag(boolean isSet, int flag) {
    return isSet ? flag : 0;
  }
}
