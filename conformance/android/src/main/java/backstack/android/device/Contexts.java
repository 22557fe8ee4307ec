package backstack.android.device;

import android.app.ActivityThread;
import android.app.Application;
import android.content.Context;
import android.content.pm.ApplicationInfo;
import android.os.UserHandle;
import backstack.android.Reflection;
import backstack.android.sandbox.StandIns;

/** Makes contexts that know only their process, package and user. */
public final class Contexts {
  public static final String IMPLEMENTATION = "android.app.ContextImpl";

  private Contexts() {}

  public static Context create(ActivityThread thread, String packageName, int user) {
    Context context = (Context) StandIns.of(IMPLEMENTATION).instance();
    Reflection.set(context, "mMainThread", thread);
    Reflection.set(context, "mOuterContext", context);
    Reflection.set(context, "mBasePackageName", packageName);
    Reflection.set(context, "mUser", UserHandle.of(user));
    return context;
  }

  public static ApplicationInfo applicationOf(Context context) {
    return Device.current().packages().application(context.getPackageName(), context.getUserId());
  }

  static Application application(Context base) {
    Application application = new Application();
    Reflection.set(application, "mBase", base);
    return application;
  }
}
