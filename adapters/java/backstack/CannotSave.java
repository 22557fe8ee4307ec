package backstack;

/** An error, so that it ends the process: it is no fault in what the container does for a guest. */
final class CannotSave extends Error {
  private static final long serialVersionUID = 1;

  CannotSave(String cause) {
    super(
        cause
            + ", which cannot be saved. If it never changes, get it from `host.constant`; or else"
            + " turn saving off",
        null,
        false,
        false);
  }
}
