package backstack.kit;

import android.os.Binder;
import android.os.Build;
import android.os.HandlerThread;
import android.os.Looper;
import android.os.Message;
import android.os.MessageQueue;
import android.os.Process;
import android.os.SystemClock;
import android.os.SystemProperties;
import android.util.Log;
import dalvik.system.VMRuntime;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.util.Properties;

/** The native halves of the classes that a container's stack uses. The rest is Android's code. */
final class RuntimeStandIns {
  private static final int UID = 10_100;
  private static final int PID = 1_000;
  private static final boolean PRINTS_LOG = System.getenv("BACKSTACK_SUBJECT_TRACE") != null;
  private static final Properties BUILD = buildProperties();

  private RuntimeStandIns() {}

  static void setApiLevel(int level) {
    if (Build.VERSION.SDK_INT != level) {
      try {
        Build.VERSION.class.getField("SDK_INT").setInt(null, level);
      } catch (ReflectiveOperationException failure) {
        throw new LinkageError("Build.VERSION.SDK_INT", failure);
      }
    }
  }

  private static Properties buildProperties() {
    try (InputStream stream = RuntimeStandIns.class.getResourceAsStream("/build.prop")) {
      Properties properties = new Properties();
      properties.load(stream);
      return properties;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Replaces(value = SystemProperties.class, methods = "native_get", keepsRest = true)
  static String property(String key, String ifAbsent) {
    return BUILD.getProperty(key, ifAbsent);
  }

  @Replaces(value = SystemProperties.class, methods = "native_get_int", keepsRest = true)
  static int property(String key, int ifAbsent) {
    return (int) property(key, (long) ifAbsent);
  }

  @Replaces(value = SystemProperties.class, methods = "native_get_long", keepsRest = true)
  static long property(String key, long ifAbsent) {
    String value = property(key, "");
    return value.isEmpty() ? ifAbsent : Long.parseLong(value);
  }

  @Replaces(value = SystemProperties.class, methods = "native_get_boolean", keepsRest = true)
  static boolean property(String key, boolean ifAbsent) {
    String value = property(key, "");
    return value.isEmpty() ? ifAbsent : value.equals("1") || value.equals("true");
  }

  @Replaces(VMRuntime.class)
  static boolean is64Bit() {
    return true;
  }

  @Replaces(VMRuntime.class)
  static Object newUnpaddedArray(Class<?> element, int length) {
    return Array.newInstance(element, length);
  }

  @Replaces(
      value = SystemClock.class,
      methods = {"uptimeMillis", "elapsedRealtime"})
  static long uptimeMillis() {
    return Session.uptimeMillis();
  }

  @Replaces(value = Log.class, methods = "println_native", keepsRest = true)
  static int println(int buffer, int priority, String tag, String message) {
    if (PRINTS_LOG) {
      System.err.println(tag + ": " + message);
    }
    return 0;
  }

  @Replaces(value = Log.class, keepsRest = true)
  static boolean isLoggable() {
    return PRINTS_LOG;
  }

  @Replaces(value = Log.class, methods = "logger_entry_max_payload_native", keepsRest = true)
  static int longestLogEntry() {
    return 4_000;
  }

  @Replaces(value = Binder.class, methods = "<init>", keepsRest = true)
  static void newBinder() {}

  @Replaces(value = Binder.class, keepsRest = true)
  static int getCallingUid() {
    return UID;
  }

  @Replaces(value = Binder.class, keepsRest = true)
  static int getCallingPid() {
    return PID;
  }

  @Replaces(value = Binder.class, keepsRest = true)
  static long clearCallingIdentity() {
    return 0;
  }

  @Replaces(value = Binder.class, keepsRest = true)
  static void restoreCallingIdentity() {}

  @Replaces(Process.class)
  static int myUid() {
    return UID;
  }

  @Replaces(Process.class)
  static int myPid() {
    return PID;
  }

  @Replaces(value = MessageQueue.class, keepsRest = true)
  static long nativeInit() {
    return 1;
  }

  @Replaces(
      value = MessageQueue.class,
      methods = {"nativePollOnce", "nativeWake", "nativeDestroy"},
      keepsRest = true)
  static void neverWait() {}

  /** A message in the pool would be handed out while a saved state still has it queued. */
  @Replaces(value = Message.class, keepsRest = true)
  static void recycleUnchecked() {}

  /** All runs on one thread, so that every run is the same. */
  @Replaces(HandlerThread.class)
  static Looper getLooper() {
    return Looper.getMainLooper();
  }

  @Replaces(HandlerThread.class)
  static void run() {}
}
