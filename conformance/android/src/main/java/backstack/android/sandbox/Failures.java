package backstack.android.sandbox;

import org.jspecify.annotations.Nullable;

/** Remembers that the runner went wrong, because Android catches many exceptions and goes on. */
public final class Failures {
  private static @Nullable RunnerFailure first;

  private Failures() {}

  /** The runner went wrong, so what Android seemed to do is not an answer. */
  public static final class RunnerFailure extends Error {
    private static final long serialVersionUID = 1;

    private RunnerFailure(String message, @Nullable Throwable cause) {
      super(message, cause);
    }
  }

  /** Records a failure, and returns it for the caller to throw. */
  public static RunnerFailure fail(String message) {
    return fail(message, null);
  }

  /** Records a failure, and returns it for the caller to throw. */
  public static RunnerFailure fail(String message, @Nullable Throwable cause) {
    RunnerFailure failure = new RunnerFailure(message, cause);
    if (first == null) {
      first = failure;
    }
    return failure;
  }

  /** Throws the first failure since {@link #clear}, if any. */
  public static void check() {
    if (first != null) {
      throw first;
    }
  }

  /** The first failure since {@link #clear}. */
  public static @Nullable RunnerFailure first() {
    return first;
  }

  public static void clear() {
    first = null;
  }
}
