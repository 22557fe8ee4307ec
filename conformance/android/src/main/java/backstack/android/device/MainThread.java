package backstack.android.device;

import android.os.Handler;
import android.os.Looper;
import android.os.Message;
import backstack.android.Reflection;
import backstack.android.sandbox.Clock;
import backstack.android.sandbox.Failures;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One looper that stands for every thread of every process, so that each run is the same. */
public final class MainThread {
  /** Longer than any timeout of the window manager, and than its grace for background starts. */
  private static final long SETTLE_MILLIS = 12_000;

  private static final int MOST_MESSAGES = 100_000;

  private static final Handler HANDLER = new Handler(Looper.getMainLooper());
  private static final Idle IDLE = new Idle();

  private static long deadline;

  private MainThread() {}

  /** Unwinds {@code MessageQueue.next}, which otherwise waits for good. */
  private static final class Idle extends RuntimeException {
    private static final long serialVersionUID = 1;

    Idle() {
      super(null, null, false, false);
    }
  }

  /** Runs something in the system server after a delay. */
  public static void post(long delayMillis, Runnable task) {
    HANDLER.postDelayed(task, delayMillis);
  }

  /** Posts a task that {@link #cancel} can take back. */
  public static void post(long delayMillis, Object token, Runnable task) {
    HANDLER.postDelayed(task, token, delayMillis);
  }

  public static void cancel(Object token) {
    HANDLER.removeCallbacksAndMessages(token);
  }

  /** What the queue calls to wait for its next message. A negative timeout is endless. */
  public static void poll(int timeoutMillis) {
    if (timeoutMillis < 0 || Clock.uptimeMillis() + timeoutMillis > deadline) {
      throw IDLE;
    }
    Clock.advance(timeoutMillis);
  }

  /**
   * Lets time pass, and hands each message that falls due to {@code dispatcher}.
   *
   * @return false if {@code stops} ended it early
   */
  static boolean settle(Consumer<Message> dispatcher, BooleanSupplier stops) {
    long settled = Clock.uptimeMillis() + SETTLE_MILLIS;
    if (!loopUntil(settled, dispatcher, stops)) {
      return false;
    }
    Clock.advance(Math.max(0, settled - Clock.uptimeMillis()));
    return true;
  }

  /** Drops the messages of the device before. */
  static void clear() {
    loopUntil(Long.MAX_VALUE, message -> {}, () -> false);
  }

  private static boolean loopUntil(long end, Consumer<Message> dispatcher, BooleanSupplier stops) {
    deadline = end;
    for (int count = 0; count < MOST_MESSAGES; count++) {
      Message message = next();
      if (message == null) {
        return true;
      }
      dispatcher.accept(message);
      if (stops.getAsBoolean()) {
        return false;
      }
    }
    throw Failures.fail("Android does not settle");
  }

  private static @Nullable Message next() {
    try {
      return (Message) Reflection.call(Looper.myQueue(), "next");
    } catch (Idle idle) {
      return null;
    }
  }
}
