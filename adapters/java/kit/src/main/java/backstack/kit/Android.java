package backstack.kit;

import android.content.Context;
import android.content.Intent;
import android.content.pm.ResolveInfo;
import android.content.res.Resources;

/** What the glue's stand-ins forward to. Each call concerns the container that is being run. */
public final class Android {
  /** The package of the container's own app. */
  public static final String PACKAGE = "backstack.container";

  private Android() {}

  /** The container's application context. */
  public static Context context() {
    return ApplicationContext.INSTANCE;
  }

  /** Those of any guest: they tell whether a theme is translucent. */
  public static Resources resources() {
    return ThemeStandIns.RESOURCES;
  }

  /** Null if the user has no such activity, or it is disabled. Change nothing in the result. */
  public static ResolveInfo resolveActivity(Intent intent, int userId) {
    return Session.current().packages.resolve(intent, userId);
  }

  /**
   * The container's record of that process, which is started unless it runs. Null if no slot is
   * free.
   *
   * @param <P> as in the glue's {@link AndroidContainer}
   */
  @SuppressWarnings("unchecked")
  public static <P> P startProcess(String packageName, String processName, int userId) {
    GuestProcess process = Session.current().processes.start(packageName, processName, userId);
    return process == null ? null : (P) process.record;
  }
}
