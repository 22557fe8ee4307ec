package backstack;

import backstack.Backstack.ActivityInfo;
import backstack.Backstack.ComponentName;
import backstack.Backstack.Intent;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** What a {@code reset} sets up, and no later event changes. */
final class Installation {
  private static final int DEFAULT_API_LEVEL = 36;

  private final int apiLevel;
  private final List<Integer> users;
  private final Map<ComponentName, ActivityInfo> activities = new LinkedHashMap<>();
  private final Map<String, Object> constants = new HashMap<>();
  private final Map<Object, String> constantNames = new IdentityHashMap<>();

  Installation(Map<?, ?> reset) {
    apiLevel = Json.integer(reset, "api", DEFAULT_API_LEVEL);
    users = Json.list(reset, "users").stream().map(user -> ((Long) user).intValue()).toList();
    for (Object each : Json.list(reset, "activities")) {
      Map<?, ?> attributes = (Map<?, ?>) each;
      ComponentName component = Messages.component(attributes);
      ActivityInfo info = new ActivityInfo(component, attributes);
      activities.put(component, info);
      constantNames.put(info, component.packageName() + "/" + component.className());
    }
  }

  int apiLevel() {
    return apiLevel;
  }

  List<Integer> users() {
    return users;
  }

  List<String> packages() {
    return activities.keySet().stream().map(ComponentName::packageName).distinct().toList();
  }

  List<ActivityInfo> activities() {
    return List.copyOf(activities.values());
  }

  ActivityInfo resolve(Intent intent) {
    if (!intent.isImplicit()) {
      return activities.get(intent.component());
    }
    return activities.values().stream()
        .filter(info -> matches(info, intent))
        .findFirst()
        .orElse(null);
  }

  private static boolean matches(ActivityInfo info, Intent intent) {
    String wanted = intent.intentPackage();
    return info.is("enabled")
        && (wanted == null || wanted.equals(info.component().packageName()))
        && intent.action() != null
        && Json.list(info.attributes(), "actions").contains(intent.action());
  }

  /** Not {@code computeIfAbsent}, since one constant may be made of others. */
  Object constant(String name, Supplier<?> factory) {
    Object constant = constants.get(name);
    if (constant == null) {
      constant = factory.get();
      constants.put(name, constant);
      constantNames.put(constant, name);
    }
    return constant;
  }

  Map<Object, String> constantNames() {
    return constantNames;
  }
}
