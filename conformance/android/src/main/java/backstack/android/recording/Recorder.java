package backstack.android.recording;

import backstack.android.sandbox.AndroidSandbox;
import java.util.List;

/**
 * Records how this level writes Parcels and resolves intents, as files of JSON lines.
 *
 * <p>The system property {@code folder} says where, and {@code cases} how many random cases each
 * file has. A shorter recording is the beginning of a longer one.
 */
public final class Recorder {
  private Recorder() {}

  public static void main(String[] arguments) throws ReflectiveOperationException {
    // No shadows: the bytes of Robolectric's Parcel are not a phone's.
    AndroidSandbox.run("backstack.android.recording.Recording", List.of());
  }
}
