package backstack.android.sandbox;

/** Simulated time, which passes only when the runner says so. */
public final class Clock {
  /** Android reads a time near 0 as "long ago" in some places, and as "just now" in others. */
  private static final long BOOT_MILLIS = 1_000_000;

  private static final long EPOCH_MILLIS = 1_700_000_000_000L;

  private static long millis = BOOT_MILLIS;

  private Clock() {}

  public static long uptimeMillis() {
    return millis;
  }

  public static long nanoTime() {
    return millis * 1_000_000;
  }

  public static long currentTimeMillis() {
    return EPOCH_MILLIS + millis;
  }

  public static void advance(long by) {
    millis += by;
  }
}
