package backstack.kit;

import android.app.ActivityManager;
import android.app.IApplicationThread;
import android.content.ComponentName;
import android.content.Intent;
import android.os.IBinder;
import backstack.Backstack;
import backstack.Backstack.ProxyExtras;
import backstack.Backstack.Stub;
import backstack.Backstack.Token;
import backstack.StubIntent;
import backstack.kit.AndroidContainer.Guest;
import backstack.kit.loader.Unsupported;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** The container's starts, through whichever of Android's classes it makes them. */
final class Starts {
  private Starts() {}

  /** As the activity manager takes it. With no calling activity, Android adds {@code NEW_TASK}. */
  static int start(
      IApplicationThread caller,
      Intent intent,
      IBinder resultTo,
      String resultWho,
      int requestCode) {
    if (hasDied(caller)) {
      return ActivityManager.START_PERMISSION_DENIED;
    }
    Token source = ActivityToken.in(resultTo);
    if (intent.hasCategory(Intent.CATEGORY_HOME)) {
      Session.current().host().startHome();
    } else if (source == null) {
      Session.current().host().startStub(stubIntent(intent, Intent.FLAG_ACTIVITY_NEW_TASK));
    } else {
      Session.current().host().startStubFrom(stubIntent(intent, 0), source, resultWho, requestCode);
    }
    return ActivityManager.START_SUCCESS;
  }

  static int startAll(IApplicationThread caller, Intent[] intents, IBinder resultTo) {
    if (hasDied(caller)) {
      return ActivityManager.START_PERMISSION_DENIED;
    }
    Token source = ActivityToken.in(resultTo);
    List<StubIntent<Launch>> stubs = new ArrayList<>();
    for (Intent intent : intents) {
      stubs.add(
          stubIntent(
              intent, source == null && stubs.isEmpty() ? Intent.FLAG_ACTIVITY_NEW_TASK : 0));
    }
    Session.current().host().startStubs(stubs, source);
    return ActivityManager.START_SUCCESS;
  }

  static void startInTask(Intent intent, int taskId) {
    Session.current().host().startStubInTask(stubIntent(intent, 0), taskId);
  }

  private static Guest guestOf(Intent stub, AndroidContainer<?> glue) {
    try {
      Guest guest = glue.guestOf(stub);
      Objects.requireNonNull(guest.info(), "no ActivityInfo");
      Objects.requireNonNull(guest.intent(), "no Intent");
      return guest;
    } catch (RuntimeException thrown) {
      throw Unsupported.exit("`guestOf` cannot read the extras of " + stub + ": " + thrown);
    }
  }

  private static boolean hasDied(IApplicationThread caller) {
    return caller instanceof GuestProcess.ApplicationThread thread && thread.process.isDead;
  }

  private static StubIntent<Launch> stubIntent(Intent intent, int addedFlags) {
    AndroidContainer<?> glue = Session.current().glue;
    ComponentName component = intent.getComponent();
    Stub stub = component == null ? null : glue.stubOf(component.getClassName());
    if (stub == null) {
      throw Unsupported.exit(
          "the container started " + component + ", which `stubOf` does not take for a stub");
    }

    Guest guest = guestOf(intent, glue);
    Backstack.Intent target = Intents.toProtocol(guest.intent());
    // The info decides which activity is launched, whatever the intent names.
    target =
        target.withComponent(
            new Backstack.ComponentName(guest.info().packageName, guest.info().name));
    ProxyExtras<Launch> extras =
        new ProxyExtras<>(guest.userId(), target, new Launch(stub.slot(), intent));
    return new StubIntent<>(
        stub,
        intent.getFlags() | addedFlags,
        intent.getAction(),
        intent.getDataString(),
        intent.getType(),
        extras);
  }
}
