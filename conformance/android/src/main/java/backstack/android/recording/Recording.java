package backstack.android.recording;

import static backstack.android.sandbox.StandIns.patch;
import static backstack.android.sandbox.StandIns.replace;

import backstack.android.parcel.NativeParcel;
import backstack.android.parcel.Samples;
import backstack.android.resolve.RandomIntents;
import backstack.android.resolve.RandomPatterns;
import backstack.android.sandbox.AndroidJar;
import backstack.android.sandbox.Failures;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** What {@link Recorder} runs inside the sandbox. */
public final class Recording implements Runnable {
  private final Gson json = new GsonBuilder().disableHtmlEscaping().create();
  private final Path folder = Path.of(System.getProperty("folder"));
  private final int cases = Integer.parseInt(System.getProperty("cases"));

  public Recording() {}

  @Override
  public void run() {
    defineStandIns();
    write("parcels", Samples.all().stream());
    RandomPatterns patterns = new RandomPatterns(new Random(AndroidJar.API));
    write("patterns", Stream.generate(patterns::nextCase).limit(cases * 8L));
    RandomIntents intents = new RandomIntents(new Random(AndroidJar.API));
    write("intents", Stream.generate(intents::nextCase).limit(cases));
  }

  private static void defineStandIns() {
    NativeParcel.defineStandIn();
    replace("android.os.SystemProperties")
        .answers("get getInt getLong getBoolean", call -> property(call.arguments()));
    replace("android.util.Log").returns(false, "isLoggable").returns(0, "w");
    replace("android.util.Slog").returns(0, "w");
    patch("dalvik.system.VMRuntime")
        .answers(
            "newUnpaddedArray", call -> Array.newInstance(call.first(Class.class), call.lastInt()));
    patch("android.os.SystemClock").returns(0L, "uptimeMillis");
    patch("android.os.Process").returns(1, "myPid");
  }

  private static Object property(Object[] arguments) {
    return arguments.length > 1 ? arguments[1] : "";
  }

  private void write(String name, Stream<?> records) {
    List<String> lines = records.map(json::toJson).toList();
    Failures.check();
    try {
      Files.write(Files.createDirectories(folder).resolve(name + ".jsonl"), lines);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
