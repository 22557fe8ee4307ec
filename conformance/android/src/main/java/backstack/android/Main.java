package backstack.android;

import backstack.android.sandbox.AndroidSandbox;

/** Answers requests on standard input with what Android does. */
public final class Main {
  private Main() {}

  public static void main(String[] arguments) throws ReflectiveOperationException {
    // Named as text, so that only the sandbox loads it, and with it Android's classes.
    AndroidSandbox.run("backstack.android.protocol.Server");
  }
}
