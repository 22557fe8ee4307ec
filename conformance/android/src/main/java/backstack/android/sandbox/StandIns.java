package backstack.android.sandbox;

import backstack.android.sandbox.Call.Answer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Every stand-in, by the name of its class. One must be defined before that class is loaded. */
public final class StandIns {
  private static final Map<String, StandIn> BY_CLASS = new HashMap<>();
  private static final Set<String> LOADED_CLASSES = new HashSet<>();
  private static final List<Answer> ANSWERS = new ArrayList<>();
  private static ClassLoader loader = ClassLoader.getSystemClassLoader();

  private StandIns() {}

  /** Replaces a whole class: its constructors do nothing, and a method not named is a failure. */
  public static StandIn replace(String className) {
    return define(new StandIn(className, true));
  }

  /** Replaces only the methods that are named. */
  public static StandIn patch(String className) {
    return define(new StandIn(className, false));
  }

  /** The stand-in that was defined for a class. */
  public static StandIn of(String className) {
    StandIn standIn = BY_CLASS.get(className);
    if (standIn == null) {
      throw Failures.fail("no stand-in for " + className);
    }
    return standIn;
  }

  /** A new object of a class that has a stand-in. */
  public static <T> T instance(Class<T> type) {
    return type.cast(of(type.getName()).instance());
  }

  /** Answers with an object of a class that some levels lack, or hide. */
  public static Answer instanceOf(String className) {
    return call -> of(className).instance();
  }

  /** A class of Android. */
  public static Class<?> load(String className) {
    try {
      return loader.loadClass(className);
    } catch (ClassNotFoundException e) {
      throw Failures.fail("Android has no " + className, e);
    }
  }

  /** Whether this level has the class. */
  public static boolean exists(String className) {
    return loader.getResource(className.replace('.', '/') + ".class") != null;
  }

  /** What the rewritten methods call. */
  public static @Nullable Object dispatch(
      int answer, @Nullable Object receiver, @Nullable Object[] arguments) throws Exception {
    return ANSWERS.get(answer).to(new Call(receiver, arguments));
  }

  static void loadWith(ClassLoader sandboxLoader) {
    loader = sandboxLoader;
  }

  /** Notes that a class is being loaded, and gives its stand-in if it has one. */
  static @Nullable StandIn onLoading(String className) {
    LOADED_CLASSES.add(className);
    return BY_CLASS.get(className);
  }

  /** Gives the number by which {@link #dispatch} finds an answer. */
  static int register(Answer answer) {
    ANSWERS.add(answer);
    return ANSWERS.size() - 1;
  }

  private static StandIn define(StandIn standIn) {
    String name = standIn.className;
    if (LOADED_CLASSES.contains(name) && !load(name).isInterface()) {
      throw new IllegalStateException(name + " was loaded before its stand-in was defined");
    }
    if (BY_CLASS.put(name, standIn) != null) {
      throw new IllegalArgumentException(name + " has two stand-ins");
    }
    return standIn;
  }
}
