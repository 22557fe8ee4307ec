package backstack;

import backstack.Backstack.ComponentName;
import backstack.Backstack.Token;
import java.io.File;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.logging.Logger;
import java.util.regex.Pattern;

/** The objects that are never taken apart: they do not change, or not so that it matters. */
final class Values {
  private static final List<Class<?>> TOLD_BY_TEXT =
      List.of(
          String.class,
          Boolean.class,
          Character.class,
          Byte.class,
          Short.class,
          Integer.class,
          Long.class,
          Float.class,
          Double.class,
          BigInteger.class,
          BigDecimal.class,
          Enum.class,
          Class.class,
          UUID.class,
          Locale.class,
          Pattern.class,
          URI.class,
          File.class,
          Path.class,
          Charset.class,
          Throwable.class,
          Token.class,
          Unchanging.class,
          ComponentName.class);

  /** Android's own, which fill caches as they are read. */
  private static final List<String> TOLD_BY_TEXT_IF_PRESENT =
      List.of("android.net.Uri", "android.content.ComponentName");

  /** A lock is free between events. */
  private static final List<Class<?>> TOLD_BY_CLASS =
      List.of(
          ClassLoader.class,
          Logger.class,
          PrintStream.class,
          Lock.class,
          ReadWriteLock.class,
          Connection.class,
          Installation.class);

  private static final ClassValue<Boolean> HAS_TEXT =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return type.getName().startsWith("java.time.")
              || TOLD_BY_TEXT.stream().anyMatch(it -> it.isAssignableFrom(type))
              || TOLD_BY_TEXT_IF_PRESENT.contains(type.getNestHost().getName())
                  && type.getNestHost().isAssignableFrom(type);
        }
      };

  private Values() {}

  static boolean includes(Class<?> type) {
    // Such as the lambda that `Comparator.comparing` gives.
    boolean isLambdaOfJdk = type.isHidden() && Contents.isClosed(type);
    return HAS_TEXT.get(type)
        || isLambdaOfJdk
        || type.getName().equals("android.os.HandlerThread")
        || TOLD_BY_CLASS.stream().anyMatch(it -> it.isAssignableFrom(type));
  }

  /** What tells it from the others of its class. */
  static String text(Object value) {
    if (value instanceof Enum<?> constant) {
      return constant.name();
    }
    return HAS_TEXT.get(value.getClass()) ? value.toString() : "";
  }
}
