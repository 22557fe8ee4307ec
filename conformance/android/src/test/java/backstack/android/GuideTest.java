package backstack.android;

import backstack.android.sandbox.AndroidSandbox;

/** Fails unless Android does what the embedding guide says of calls that no scenario can make. */
public final class GuideTest {
  private GuideTest() {}

  public static void main(String[] arguments) throws ReflectiveOperationException {
    AndroidSandbox.run("backstack.android.device.GuideClaims");
  }
}
