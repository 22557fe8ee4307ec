package backstack.android.standins;

import static java.nio.charset.StandardCharsets.UTF_8;

import backstack.android.sandbox.AndroidJar;
import backstack.android.sandbox.Failures;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/** The behaviours that depend on an app's target SDK, as this build of Android lists them. */
final class CompatChanges {
  private static final Pattern CHANGE = Pattern.compile("<compat-change((?: \\w+=\"[^\"]*\")*)");
  private static final Pattern ATTRIBUTE = Pattern.compile("(\\w+)=\"([^\"]*)\"");

  /** The lowest target SDK that gets each change. */
  private static final Map<Long, Integer> ENABLED_SINCE = read();

  private CompatChanges() {}

  static boolean isEnabled(long change, int targetSdk) {
    Integer since = ENABLED_SINCE.get(change);
    if (since == null) {
      throw Failures.fail("this build does not list compatibility change " + change);
    }
    return targetSdk >= since;
  }

  private static Map<Long, Integer> read() {
    Map<Long, Integer> changes = new HashMap<>();
    try (ZipFile jar = new ZipFile(AndroidJar.PATH.toFile())) {
      for (ZipEntry entry : Collections.list(jar.entries())) {
        if (entry.getName().endsWith("_compat_config.xml")) {
          try (InputStream stream = jar.getInputStream(entry)) {
            Matcher change = CHANGE.matcher(new String(stream.readAllBytes(), UTF_8));
            while (change.find()) {
              add(change.group(1), changes);
            }
          }
        }
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return changes;
  }

  private static void add(String element, Map<Long, Integer> changes) {
    Map<String, String> attributes = new HashMap<>();
    ATTRIBUTE.matcher(element).results().forEach(it -> attributes.put(it.group(1), it.group(2)));
    int since =
        attributes.containsKey("disabled")
            ? Integer.MAX_VALUE
            : Math.max(
                Integer.parseInt(attributes.getOrDefault("enableSinceTargetSdk", "0")),
                Integer.parseInt(attributes.getOrDefault("enableAfterTargetSdk", "-1")) + 1);
    changes.put(Long.parseLong(attributes.get("id")), since);
  }
}
