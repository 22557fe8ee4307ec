package backstack;

/**
 * A task's id and a time are plain numbers in a container's fields. One that saves is given them
 * with these offsets, which no count and no usual set of flags comes near, so that the fingerprint
 * can tell them from other numbers.
 */
final class Offsets {
  static final int TASK = 2_145_000_000;
  static final long TIME = 7_000_000_000_000_000L;

  private Offsets() {}

  /** The range ends short of {@link Integer#MAX_VALUE}, which is a usual constant. */
  static boolean isTask(long number) {
    return number >= TASK && number < TASK + 2_000_000L;
  }

  static boolean isTime(long number) {
    return number > TIME - (1L << 44) && number < TIME + (1L << 44);
  }
}
