package backstack.android.sandbox;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Path;
import java.util.Properties;

/** The build of Android on the class path. */
public final class AndroidJar {
  public static final Path PATH;

  /** The system properties of that build. */
  public static final Properties PROPERTIES = new Properties();

  static {
    URL properties = ClassLoader.getSystemResource("build.prop");
    try (InputStream stream = properties.openStream()) {
      PROPERTIES.load(stream);
      PATH = Path.of(((JarURLConnection) properties.openConnection()).getJarFileURL().toURI());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } catch (URISyntaxException e) {
      throw new IllegalStateException(e);
    }
  }

  public static final int API = Integer.parseInt(PROPERTIES.getProperty("ro.build.version.sdk"));

  private AndroidJar() {}

  /** Such as {@code android-all-14-robolectric-10818077}. */
  public static String build() {
    return PATH.getFileName().toString().replaceFirst("\\.jar$", "");
  }
}
