package backstack.kit;

import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.os.IBinder;
import android.os.RemoteException;
import backstack.Backstack.About;
import backstack.Backstack.Stub;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The glue between the kit and a container's {@code ActivityStack}: each method is what one of the
 * container's hooks passes to its server process. The kit plays the rest of the guest's process.
 *
 * <p>A subclass has a constructor without parameters, and keeps its stacks in fields. See
 * docs/java.md.
 *
 * @param <P> the container's record of a process
 */
public abstract class AndroidContainer<P> {
  /** Those that guests meet, and that need no more of a container than this class asks. */
  public static final List<String> FEATURES =
      List.of(
          ("single-top single-task single-instance single-instance-per-task clear-top clear-task"
                  + " multiple-task reorder-to-front task-on-home previous-is-top launch-adjacent"
                  + " intent-package documents reset no-history relinquish aliases translucency"
                  + " results refusals users start-all move-tasks recents outside-activities screen"
                  + " process-death races extras result-data implicit-intents finish-task")
              .split(" "));

  private static final Pattern SLOT = Pattern.compile("\\D(\\d{1,4})$");
  private static final Set<String> TRANSLUCENT_NAMES =
      Set.of("Transparent", "Translucent", "Dialog");

  /** What a stub's extras say of the activity that is to be launched in its place. */
  public record Guest(int userId, ActivityInfo info, Intent intent) {}

  protected AndroidContainer() {}

  /**
   * It may not depend on any state. These containers keep whole intents, so a search takes longer
   * in step with the limit of {@code saving}.
   */
  protected About about() {
    return new About(getClass().getSimpleName(), "unversioned", 50, 0, 2000, FEATURES).saving(1);
  }

  /** Reads a stub's intent, with the container's own code. */
  protected abstract Guest guestOf(Intent stub);

  /**
   * Which stub a class is, or null if it is none. By default the number that ends its name is the
   * slot, and it is translucent if the name has "Transparent", "Translucent" or "Dialog".
   */
  protected Stub stubOf(String className) {
    Matcher slot = SLOT.matcher(className);
    boolean translucent = TRANSLUCENT_NAMES.stream().anyMatch(className::contains);
    return slot.find() ? new Stub(Integer.parseInt(slot.group(1)), translucent, 0) : null;
  }

  /** Called once for each process that starts. */
  protected abstract P newProcessRecord(GuestProcess process);

  /**
   * The intent has been resolved, and names its component. {@code resultTo} is the calling
   * activity, or null for a context. {@code requestCode} is -1 for none.
   */
  protected abstract void startActivity(
      int userId, Intent intent, IBinder resultTo, String resultWho, int requestCode)
      throws RemoteException;

  /** The user taps an icon. */
  protected void startFromLauncher(int userId, Intent intent) throws RemoteException {
    startActivity(userId, intent, null, null, -1);
  }

  protected void startActivities(int userId, Intent[] intents, IBinder resultTo)
      throws RemoteException {
    for (Intent intent : intents) {
      startActivity(userId, intent, resultTo, null, -1);
    }
  }

  protected abstract void onActivityCreated(P process, int taskId, IBinder token, Intent stub)
      throws RemoteException;

  protected void onActivityResumed(int userId, IBinder token) throws RemoteException {}

  protected abstract void onActivityDestroyed(int userId, IBinder token) throws RemoteException;

  /** Only a notice: the call then goes on to Android, with the guest's result. */
  protected void onFinishActivity(int userId, IBinder token) throws RemoteException {}

  /** True if the container has dealt with it. Otherwise the activity finishes, as a stub does. */
  protected boolean onBackPressed(int userId, IBinder token) throws RemoteException {
    return false;
  }

  protected void onProcessDied(P process) throws RemoteException {}
}
