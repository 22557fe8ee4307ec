package backstack.kit;

import android.app.IApplicationThread;
import android.content.Intent;
import android.content.pm.ApplicationInfo;
import android.os.DeadObjectException;
import android.os.IBinder;
import android.os.IInterface;
import android.os.RemoteException;
import backstack.kit.loader.Unsupported;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;

/** One run of a guest's process, from its start to its death. */
public final class GuestProcess {
  private final int slot;
  private final int userId;
  private final String name;
  private final ApplicationInfo application;
  Object record;
  boolean isDead;

  /** Android refuses a start whose caller has died. */
  static final class ApplicationThread extends IApplicationThread.Default {
    final GuestProcess process;

    ApplicationThread(GuestProcess process) {
      this.process = process;
    }
  }

  GuestProcess(int slot, int userId, String name, ApplicationInfo application) {
    this.slot = slot;
    this.userId = userId;
    this.name = name;
    this.application = application;
  }

  /** The 7 of {@code ProxyActivity$P7}. */
  public int slot() {
    return slot;
  }

  public int userId() {
    return userId;
  }

  public String name() {
    return name;
  }

  public ApplicationInfo applicationInfo() {
    return application;
  }

  /** Its {@code IApplicationThread}, to be passed as the caller of a start. */
  public IInterface applicationThread() {
    return new ApplicationThread(this);
  }

  /** Posted to the guest's main thread, so it runs once the container's call has returned. */
  public void finishActivity(IBinder token) throws RemoteException {
    checkAlive();
    Session.current().postFinish(userId, token);
  }

  /** Posted likewise. */
  public void handleNewIntent(IBinder token, Intent intent) throws RemoteException {
    checkAlive();
    Session.current().postNewIntent(token, intent);
  }

  /**
   * This process behind the container's own AIDL interface. Its {@code finishActivity}, and a
   * method whose name ends in {@code NewIntent}, are the two above.
   */
  public <T> T client(Class<T> aidl) {
    return aidl.cast(
        Proxy.newProxyInstance(aidl.getClassLoader(), new Class<?>[] {aidl}, this::invoke));
  }

  private Object invoke(Object client, Method method, Object[] arguments) throws RemoteException {
    switch (method.getName()) {
      case "equals":
        return client == arguments[0];
      case "hashCode":
        return slot;
      case "toString":
        return "client of " + name;
      case "finishActivity":
        finishActivity(first(IBinder.class, arguments));
        return null;
      default:
        if (!method.getName().endsWith("NewIntent")) {
          throw Unsupported.exit("a guest's process does not answer " + method);
        }
        handleNewIntent(first(IBinder.class, arguments), first(Intent.class, arguments));
        return null;
    }
  }

  private static <T> T first(Class<T> type, Object[] arguments) {
    for (Object argument : arguments) {
      if (type.isInstance(argument)) {
        return type.cast(argument);
      }
    }
    return null;
  }

  private void checkAlive() throws DeadObjectException {
    if (isDead) {
      throw new DeadObjectException();
    }
  }
}
