package backstack.kit.loader;

/**
 * Ends the process where the kit or the glue falls short. An exception would not do: containers
 * catch {@code Throwable} and go on, and would then be blamed for what follows.
 */
public final class Unsupported {
  private static final int FRAMES_SHOWN = 8;

  private Unsupported() {}

  /** Rewritten methods call this. */
  public static Error method(String name) {
    StringBuilder message = new StringBuilder(name + " has no stand-in: write one with @Replaces");
    StackWalker.getInstance()
        .walk(frames -> frames.skip(2).limit(FRAMES_SHOWN).toList())
        .forEach(frame -> message.append("\n  called from ").append(frame));
    return exit(message.toString());
  }

  /** Never returns. Its result is for {@code throw}, which tells the compiler so. */
  public static Error exit(String message) {
    System.err.println("backstack kit: " + message);
    System.exit(2);
    return new AssertionError(message);
  }
}
