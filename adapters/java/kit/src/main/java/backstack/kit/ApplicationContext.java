package backstack.kit;

import android.app.ActivityManager;
import android.content.Context;
import android.content.ContextWrapper;
import android.content.Intent;
import android.content.res.Resources;
import android.os.Bundle;
import android.os.Looper;
import android.util.AndroidRuntimeException;
import backstack.kit.loader.Unsupported;

/** The container's own context. {@link ServiceStandIns} makes every other method end the run. */
final class ApplicationContext extends ContextWrapper {
  static final Context INSTANCE = new ApplicationContext();

  private ApplicationContext() {
    super(null);
  }

  @Override
  public Context getApplicationContext() {
    return this;
  }

  @Override
  public String getPackageName() {
    return Android.PACKAGE;
  }

  @Override
  public Looper getMainLooper() {
    return Looper.getMainLooper();
  }

  @Override
  public Resources getResources() {
    return Android.resources();
  }

  @Override
  public String getSystemServiceName(Class<?> service) {
    return service == ActivityManager.class ? ACTIVITY_SERVICE : service.getName();
  }

  @Override
  public Object getSystemService(String name) {
    if (!name.equals(ACTIVITY_SERVICE)) {
      throw Unsupported.exit("the context has no system service " + name);
    }
    return ServiceStandIns.empty(ActivityManager.class);
  }

  @Override
  public void startActivity(Intent intent) {
    startActivity(intent, null);
  }

  @Override
  public void startActivity(Intent intent, Bundle options) {
    requireNewTask(intent);
    Starts.start(null, intent, null, null, -1);
  }

  @Override
  public void startActivities(Intent[] intents) {
    startActivities(intents, null);
  }

  @Override
  public void startActivities(Intent[] intents, Bundle options) {
    requireNewTask(intents[0]);
    Starts.startAll(null, intents, null);
  }

  private static void requireNewTask(Intent intent) {
    if ((intent.getFlags() & Intent.FLAG_ACTIVITY_NEW_TASK) == 0) {
      throw new AndroidRuntimeException("a start from a context needs FLAG_ACTIVITY_NEW_TASK");
    }
  }
}
