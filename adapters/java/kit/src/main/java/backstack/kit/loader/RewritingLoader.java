package backstack.kit.loader;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.JarURLConnection;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Properties;
import org.objectweb.asm.ClassReader;

/** Loads the class path a second time, and passes each class through the {@link Rewriter}. */
public final class RewritingLoader extends URLClassLoader {
  /** The stand-ins are written for this build's native methods, and it runs on Java 17. */
  private static final String ANDROID_LEVEL = "34";

  private final List<StandIn> standIns = new ArrayList<>();

  private RewritingLoader(List<URL> path) {
    super(path.toArray(URL[]::new), ClassLoader.getPlatformClassLoader());
  }

  /** With the stand-ins that these classes declare. */
  public static ClassLoader ofClassPath(List<String> standInClasses)
      throws IOException, ClassNotFoundException {
    // It goes first, as a Gradle test also has the SDK's jar, whose methods only throw.
    List<URL> path = new ArrayList<>(List.of(androidJar()));
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
      path.add(Path.of(entry).toUri().toURL());
    }
    RewritingLoader loader = new RewritingLoader(path);
    standInClasses.forEach(loader::addStandInsOf);
    // A stand-in that replaces nothing shows now, and not in the middle of a run.
    for (StandIn standIn : loader.standIns) {
      if (!standIn.owner().getClassName().startsWith("backstack.kit.")) {
        loader.loadClass(standIn.target().getClassName());
      }
    }
    return loader;
  }

  /** Those of its superclasses come first, so that its own take their place. */
  private void addStandInsOf(String className) {
    byte[] classFile = classFile(className);
    if (classFile == null) {
      throw Unsupported.exit("the class " + className + " is not on the class path");
    }
    String superclass = new ClassReader(classFile).getSuperName().replace('/', '.');
    if (!superclass.startsWith("java.")) {
      addStandInsOf(superclass);
    }
    standIns.addAll(StandIn.declaredIn(classFile));
  }

  private static URL androidJar() throws IOException {
    for (URL candidate : Collections.list(ClassLoader.getSystemResources("build.prop"))) {
      Properties build = new Properties();
      try (InputStream stream = candidate.openStream()) {
        build.load(stream);
      }
      if (ANDROID_LEVEL.equals(build.getProperty("ro.build.version.sdk"))
          && candidate.openConnection() instanceof JarURLConnection jar) {
        return jar.getJarFileURL();
      }
    }
    throw Unsupported.exit(
        "org.robolectric:android-all of API " + ANDROID_LEVEL + " is not on the class path");
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    byte[] original = classFile(name);
    if (original == null) {
      throw new ClassNotFoundException(name);
    }
    byte[] rewritten = Rewriter.rewrite(original, standIns);
    return defineClass(name, rewritten, 0, rewritten.length);
  }

  private byte[] classFile(String name) {
    try (InputStream stream = getResourceAsStream(name.replace('.', '/') + ".class")) {
      return stream == null ? null : stream.readAllBytes();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
