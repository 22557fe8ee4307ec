package backstack;

import java.util.HashSet;
import java.util.Set;

/** The apps of the installation that a user has lost since. */
final class Uninstalled {
  private record App(int userId, String packageName) {}

  private final Set<App> apps = new HashSet<>();

  boolean has(int userId, String packageName) {
    return apps.contains(new App(userId, packageName));
  }

  void add(int userId, String packageName) {
    apps.add(new App(userId, packageName));
  }

  void remove(int userId, String packageName) {
    apps.remove(new App(userId, packageName));
  }
}
