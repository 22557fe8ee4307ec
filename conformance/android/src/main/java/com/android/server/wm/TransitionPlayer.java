package com.android.server.wm;

import android.os.Binder;
import android.os.IBinder;
import android.window.ITransitionPlayer;
import backstack.android.Level;
import backstack.android.device.MainThread;
import backstack.android.sandbox.StandIns;

/** The system UI's part in a transition: it starts each one, and ends it after its animation. */
public final class TransitionPlayer {
  public static final long ANIMATION_MILLIS = 300;

  private final WindowOrganizerController organizer;
  private final IBinder binder = new Binder();

  private TransitionPlayer(WindowOrganizerController organizer) {
    this.organizer = organizer;
  }

  static void register(WindowOrganizerController organizer) {
    Class<ITransitionPlayer> type = ITransitionPlayer.class;
    organizer.registerTransitionPlayer(
        StandIns.of(type.getName()).proxy(type, new TransitionPlayer(organizer)));
  }

  public IBinder binder() {
    return binder;
  }

  public void onRequested(IBinder transition) {
    MainThread.post(0, () -> Level.startTransition(organizer, transition));
  }

  public void onReady(IBinder transition) {
    MainThread.post(ANIMATION_MILLIS, () -> Level.finishTransition(organizer, transition));
  }
}
