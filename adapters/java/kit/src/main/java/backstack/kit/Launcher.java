package backstack.kit;

import backstack.kit.loader.RewritingLoader;
import backstack.kit.loader.Unsupported;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;

/** Serves a container to {@code backstack}. Its one argument is the class of the glue. */
public final class Launcher {
  private Launcher() {}

  /**
   * The kit's classes are named, not loaded: this class loader has Android's natives unreplaced.
   */
  public static void main(String[] arguments) throws Throwable {
    if (arguments.length != 1) {
      throw Unsupported.exit(
          "usage: java backstack.kit.Launcher CLASS, where CLASS extends AndroidContainer");
    }
    String glue = arguments[0];
    List<String> standIns =
        List.of(
            "backstack.kit.RuntimeStandIns",
            "backstack.kit.ServiceStandIns",
            "backstack.kit.ThemeStandIns",
            glue);
    ClassLoader loader = RewritingLoader.ofClassPath(standIns);
    Thread.currentThread().setContextClassLoader(loader);
    Method serve =
        loader.loadClass("backstack.kit.Session").getDeclaredMethod("serve", Class.class);
    serve.setAccessible(true);
    try {
      serve.invoke(null, loader.loadClass(glue));
    } catch (InvocationTargetException wrapped) {
      throw wrapped.getCause();
    }
  }
}
