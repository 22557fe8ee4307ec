package backstack.android.device;

import android.os.Process;

/** The process on whose behalf code runs, as {@code Binder} reports it. */
public record CallingIdentity(int uid, int pid) {
  public static final CallingIdentity SYSTEM = new CallingIdentity(Process.SYSTEM_UID, 500);

  private static CallingIdentity current = SYSTEM;

  public static CallingIdentity current() {
    return current;
  }

  /** Returns the identity before, as a token for {@link #restore}. */
  public long assume() {
    long token = (long) current.uid << 32 | current.pid;
    current = this;
    return token;
  }

  public static void restore(long token) {
    current = new CallingIdentity((int) (token >> 32), (int) token);
  }
}
