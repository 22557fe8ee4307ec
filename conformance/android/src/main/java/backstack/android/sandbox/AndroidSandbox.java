package backstack.android.sandbox;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.robolectric.annotation.Filter;
import org.robolectric.annotation.Implementation;
import org.robolectric.interceptors.AndroidInterceptors;
import org.robolectric.internal.bytecode.ClassDetails;
import org.robolectric.internal.bytecode.ClassInstrumentor;
import org.robolectric.internal.bytecode.ClassNodeProvider;
import org.robolectric.internal.bytecode.InstrumentationConfiguration;
import org.robolectric.internal.bytecode.Interceptors;
import org.robolectric.internal.bytecode.Sandbox;
import org.robolectric.internal.bytecode.ShadowInfo;
import org.robolectric.internal.bytecode.ShadowMap;
import org.robolectric.internal.bytecode.ShadowWrangler;
import org.robolectric.internal.bytecode.UrlResourceProvider;
import org.robolectric.sandbox.ShadowMatcher;
import org.robolectric.util.PerfStatsCollector;

/**
 * Robolectric's class loader, with only its shadows of resources and of Parcel.
 *
 * <p>Its other shadows, and the native methods that it instruments, answer with defaults in
 * silence. So every other class goes through {@link StandInRewriter} instead, which is also faster.
 */
public final class AndroidSandbox {
  private static final List<String> SHADOWS =
      List.of(
          AndroidJar.API >= 34 ? "ShadowArscAssetManager14" : "ShadowArscAssetManager10",
          "ShadowArscApkAssets9",
          "ShadowStringBlock",
          "ShadowXmlBlock",
          "ShadowVMRuntime",
          "ShadowParcel");

  private AndroidSandbox() {}

  /** Runs a {@link Runnable} class inside the sandbox. */
  public static void run(String className) throws ReflectiveOperationException {
    run(className, SHADOWS);
  }

  /** The same, with only these of Robolectric's shadows. */
  public static void run(String className, List<String> shadowNames)
      throws ReflectiveOperationException {
    List<Class<?>> shadows = new ArrayList<>();
    for (String name : shadowNames) {
      ClassLoader outside = AndroidSandbox.class.getClassLoader();
      shadows.add(Class.forName("org.robolectric.shadows." + name, false, outside));
    }
    ShadowMap shadowMap =
        new ShadowMap.Builder().addShadowClasses(shadows.toArray(Class<?>[]::new)).build();
    Set<String> shadowed =
        shadows.stream()
            .map(shadow -> ShadowMap.obtainShadowInfo(shadow).shadowedClassName)
            .collect(Collectors.toSet());

    PerfStatsCollector.getInstance().setEnabled(false);
    Interceptors interceptors = new Interceptors(AndroidInterceptors.all());
    Sandbox sandbox =
        new Sandbox(
            configuration(interceptors), new UrlResourceProvider(), new Instrumentor(shadowed));
    sandbox.configure(
        new ShadowWrangler(shadowMap, new LevelMatcher(), interceptors, List.of()), interceptors);

    ClassLoader loader = sandbox.getRobolectricClassLoader();
    Thread.currentThread().setContextClassLoader(loader);
    StandIns.loadWith(loader);
    ((Runnable) loader.loadClass(className).getConstructor().newInstance()).run();
  }

  private static InstrumentationConfiguration configuration(Interceptors interceptors) {
    InstrumentationConfiguration.Builder builder =
        InstrumentationConfiguration.newBuilder()
            .doNotAcquirePackage(AndroidSandbox.class.getPackageName())
            .doNotAcquirePackage("org.objectweb.asm.")
            .doNotAcquirePackage("org.robolectric.res.")
            .doNotAcquireClass(PerfStatsCollector.class)
            .doNotAcquirePackage("org.w3c.")
            .doNotAcquirePackage("org.xml.")
            .doNotAcquireClass("org.robolectric.shadow.api.ShadowPicker");
    List.of("android.", "com.android.", "dalvik.", "libcore.")
        .forEach(builder::addInstrumentedPackage);
    interceptors.getAllMethodRefs().forEach(builder::addInterceptedMethod);
    return builder.build();
  }

  private static final class Instrumentor extends ClassInstrumentor {
    private final Set<String> shadowed;

    Instrumentor(Set<String> shadowed) {
      this.shadowed = shadowed;
    }

    @Override
    public byte[] instrument(
        ClassDetails details, InstrumentationConfiguration config, ClassNodeProvider nodes) {
      return shadowed.contains(details.getName())
          ? super.instrument(details, config, nodes)
          : StandInRewriter.rewrite(details.getName(), details.getClassBytes());
    }
  }

  private static final class LevelMatcher implements ShadowMatcher {
    @Override
    public boolean matches(ShadowInfo shadow) {
      return shadow.supportsSdk(AndroidJar.API);
    }

    @Override
    public boolean matches(Method method) {
      Filter filter = method.getAnnotation(Filter.class);
      if (filter != null) {
        return covers(filter.minSdk(), filter.maxSdk());
      }
      Implementation implementation = method.getAnnotation(Implementation.class);
      return implementation == null || covers(implementation.minSdk(), implementation.maxSdk());
    }

    private static boolean covers(int first, int last) {
      return first <= AndroidJar.API && (last == -1 || AndroidJar.API <= last);
    }
  }
}
