package backstack.kit;

import android.content.ActivityNotFoundException;
import android.content.Intent;
import android.content.pm.ResolveInfo;
import android.os.IBinder;
import android.os.Looper;
import android.os.RemoteException;
import android.util.AndroidRuntimeException;
import backstack.Backstack;
import backstack.Backstack.Container;
import backstack.Backstack.Host;
import backstack.Backstack.Refused;
import backstack.Backstack.Token;
import backstack.kit.loader.Unsupported;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/** One container on one phone. It does what the hooks in the guests' processes do. */
final class Session extends Container<Launch> {
  private interface Call {
    void make() throws RemoteException;
  }

  /** They need no further hook, though few containers would pass them. */
  private static final List<String> FURTHER_FEATURES =
      List.of("system-flags", "host-faults", "lost-callbacks", "dropped-reorders");

  private static Session current;

  final Packages packages;
  final Processes processes;
  final Tasks tasks;
  final AndroidContainer<Object> glue;
  private final MainLooper mainLooper;
  private final Queue<Call> postedToGuests = new ArrayDeque<>();

  private Session(Host<Launch> host, Class<?> glueClass, int slots) {
    super(host);
    packages = new Packages(host);
    processes = new Processes(host, packages, slots);
    tasks = new Tasks(host);
    mainLooper = new MainLooper(host);
    enter();
    glue = instantiate(glueClass);
    mainLooper.leave();
  }

  /** {@link Launcher} calls this. */
  @SuppressWarnings("deprecation") // Only the platform is meant to prepare the main looper.
  static void serve(Class<?> glueClass) {
    System.setOut(System.err);
    Looper.prepareMainLooper();
    Backstack.About about = instantiate(glueClass).about().ignoring("idle", "stopped", "records");
    for (String feature : about.features()) {
      if (!AndroidContainer.FEATURES.contains(feature) && !FURTHER_FEATURES.contains(feature)) {
        throw Unsupported.exit(
            "`about` declares `" + feature + "`, which the kit has no hooks for");
      }
    }
    if (about.swaps()) {
      throw Unsupported.exit("`about` declares swaps, which the kit has no hook for");
    }
    Backstack.<Launch>serve(about, host -> new Session(host, glueClass, about.slots()));
  }

  @SuppressWarnings("unchecked") // Its records of processes come from itself.
  private static AndroidContainer<Object> instantiate(Class<?> glueClass) {
    try {
      Constructor<?> constructor =
          glueClass.asSubclass(AndroidContainer.class).getDeclaredConstructor();
      constructor.setAccessible(true);
      return (AndroidContainer<Object>) constructor.newInstance();
    } catch (InvocationTargetException thrown) {
      throw new IllegalStateException(
          "the constructor of " + glueClass.getName() + " threw " + thrown.getCause(),
          thrown.getCause());
    } catch (ReflectiveOperationException | ClassCastException unfit) {
      throw Unsupported.exit(
          glueClass.getName()
              + " must extend AndroidContainer, and have a constructor without parameters");
    }
  }

  static Session current() {
    if (current == null) {
      throw Unsupported.exit(
          "no app is installed yet: the glue's constructor may only use Android.context()");
    }
    return current;
  }

  /** Zero before the first session. */
  static long uptimeMillis() {
    return current == null ? 0 : current.host.uptimeMillis();
  }

  Host<Launch> host() {
    return host;
  }

  private void enter() {
    current = this;
    mainLooper.enter();
    RuntimeStandIns.setApiLevel(host.apiLevel());
  }

  /** Makes a call into the container, and then lets every thread come to rest. */
  private void run(Call call) {
    enter();
    try {
      make(call);
    } finally {
      while (mainLooper.runNextMessage() || runNextPost()) {
        // Each may post more.
      }
      mainLooper.leave();
    }
  }

  private static void make(Call call) {
    try {
      call.make();
    } catch (RemoteException thrown) {
      throw new IllegalStateException("the container let " + thrown + " escape", thrown);
    }
  }

  private boolean runNextPost() {
    Call post = postedToGuests.poll();
    if (post != null) {
      make(post);
    }
    return post != null;
  }

  /** Such a finish passes the container's hook like any other. */
  void postFinish(int userId, IBinder binder) {
    Token token = ActivityToken.in(binder);
    if (token != null) {
      postedToGuests.add(() -> finish(userId, token, 0, null));
    }
  }

  void postNewIntent(IBinder binder, Intent intent) {
    Token token = ActivityToken.in(binder);
    Backstack.Intent sent = Intents.toProtocol(intent);
    if (token != null) {
      postedToGuests.add(() -> host.deliverNewIntent(token, sent));
    }
  }

  @Override
  public void startActivityLocked(
      int userId, Backstack.Intent intent, Token resultTo, int requestCode, String callingPackage) {
    startActivityLocked(userId, intent, resultTo, null, requestCode, callingPackage);
  }

  @Override
  public void startActivityLocked(
      int userId,
      Backstack.Intent given,
      Token resultTo,
      String resultWho,
      int requestCode,
      String callingPackage) {
    Intent intent = Intents.toAndroid(given);
    if (!resolve(intent, userId)) {
      // The hook leaves it to Android, which cancels the request for a result.
      if (resultTo != null && requestCode >= 0) {
        host.deliverResult(resultTo, resultWho, requestCode, 0, null);
      }
      throw new Refused("ActivityNotFound");
    }
    IBinder caller = ActivityToken.of(resultTo);
    if (caller == null && callingPackage == null) {
      runStart(() -> glue.startFromLauncher(userId, intent));
    } else {
      runStart(() -> glue.startActivity(userId, intent, caller, resultWho, requestCode));
    }
  }

  @Override
  public void startActivities(
      int userId,
      List<Backstack.Intent> given,
      Token resultTo,
      int requestCode,
      String callingPackage) {
    Intent[] intents = given.stream().map(Intents::toAndroid).toArray(Intent[]::new);
    for (Intent intent : intents) {
      resolve(intent, userId);
    }
    runStart(() -> glue.startActivities(userId, intents, ActivityToken.of(resultTo)));
  }

  private boolean resolve(Intent intent, int userId) {
    ResolveInfo resolved = packages.resolve(intent, userId);
    if (resolved != null) {
      intent.setClassName(resolved.activityInfo.packageName, resolved.activityInfo.name);
    }
    return resolved != null;
  }

  private void runStart(Call start) {
    try {
      run(start);
    } catch (ActivityNotFoundException refused) {
      throw new Refused("ActivityNotFound");
    } catch (SecurityException refused) {
      throw new Refused("Security");
    } catch (AndroidRuntimeException refused) {
      throw new Refused("AndroidRuntime");
    } catch (IllegalArgumentException refused) {
      throw new Refused("IllegalArgument");
    }
  }

  @Override
  public void onActivityCreated(int userId, int taskId, Token token, Launch launch) {
    if (launch == null) {
      return;
    }
    run(
        () -> {
          tasks.created(taskId, launch);
          Object process = processes.running(launch.slot).record;
          glue.onActivityCreated(process, taskId, ActivityToken.of(token), launch.stub());
        });
  }

  @Override
  public void onActivityResumed(int userId, Token token) {
    run(() -> glue.onActivityResumed(userId, ActivityToken.of(token)));
  }

  @Override
  public void onActivityDestroyed(int userId, Token token) {
    run(() -> glue.onActivityDestroyed(userId, ActivityToken.of(token)));
  }

  @Override
  public void onFinishActivity(int userId, Token token, int resultCode) {
    onFinishActivity(userId, token, resultCode, null);
  }

  @Override
  public void onFinishActivity(int userId, Token token, int resultCode, Backstack.Intent data) {
    run(() -> finish(userId, token, resultCode, data));
  }

  @Override
  public void onBackPressed(int userId, Token token) {
    run(
        () -> {
          if (!glue.onBackPressed(userId, ActivityToken.of(token))) {
            finish(userId, token, 0, null);
          }
        });
  }

  private void finish(int userId, Token token, int resultCode, Backstack.Intent data)
      throws RemoteException {
    glue.onFinishActivity(userId, ActivityToken.of(token));
    host.finish(token, resultCode, data);
  }

  @Override
  public void onProcessDied(int slot) {
    run(() -> glue.onProcessDied(processes.died(slot).record));
  }

  @Override
  public void onLaunchTimeout() {
    run(() -> {});
  }
}
