package backstack.android.sandbox;

import backstack.android.sandbox.Call.Answer;
import backstack.android.sandbox.Call.Effect;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objenesis.ObjenesisHelper;
import org.objenesis.instantiator.ObjectInstantiator;

/**
 * What takes the place of one class or interface of Android.
 *
 * <p>Methods are given as names with spaces between, so that one entry serves every overload at
 * every level. A name may end in {@code *}; an exact name wins over that.
 */
public final class StandIn {
  /** What becomes of a method. */
  sealed interface Body {}

  /** Android's own code runs. */
  record Kept() implements Body {}

  /** Nothing happens. Only for a method that returns nothing, or its receiver. */
  record Ignored() implements Body {}

  /** Written into the method as a constant, which is much faster than an {@link Answered}. */
  record Constant(@Nullable Object value) implements Body {}

  record Answered(Answer answer) implements Body {}

  final String className;

  /** Whether a method that is not named fails, or else keeps Android's code. */
  final boolean replacesAll;

  private final Map<String, Body> bodies = new LinkedHashMap<>();
  private final Map<String, Body> proxyBodies = new HashMap<>();
  private @Nullable ObjectInstantiator<?> instantiator;

  StandIn(String className, boolean replacesAll) {
    this.className = className;
    this.replacesAll = replacesAll;
  }

  public StandIn keeps(String methods) {
    return define(methods, new Kept());
  }

  /** No result is made up: a call of one of these methods that needs a result still fails. */
  public StandIn ignores(String methods) {
    return define(methods, new Ignored());
  }

  public StandIn returns(@Nullable Object result, String methods) {
    boolean isLiteral = result == null || result instanceof Number || result instanceof Boolean;
    return isLiteral ? define(methods, new Constant(result)) : answers(methods, call -> result);
  }

  public StandIn answers(String methods, Answer answer) {
    return define(methods, new Answered(answer));
  }

  public StandIn runs(String methods, Effect effect) {
    return answers(
        methods,
        call -> {
          effect.of(call);
          return call.receiver();
        });
  }

  /** A new object of the class, on which no constructor has run. */
  public Object instance() {
    if (instantiator == null) {
      Class<?> type = StandIns.load(className);
      if (type.isInterface()) {
        // Without state, one proxy serves as all of them.
        Object shared = proxy(type, null);
        instantiator = () -> shared;
      } else {
        instantiator = ObjenesisHelper.getInstantiatorOf(type);
      }
    }
    return instantiator.newInstance();
  }

  /** A new implementation of the interface, whose calls have {@code state} as their receiver. */
  public <T> T proxy(Class<T> type, @Nullable Object state) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "equals" -> proxy == arguments[0];
                  case "hashCode" -> System.identityHashCode(proxy);
                  case "toString" -> className;
                  default -> invoke(proxy, method, new Call(state, arguments));
                }));
  }

  private @Nullable Object invoke(Object proxy, Method method, Call call) throws Throwable {
    return switch (proxyBodies.computeIfAbsent(method.getName(), this::bodyOf)) {
      case Answered answered -> answered.answer().to(call);
      case Constant constant -> constant.value();
      case Kept kept -> InvocationHandler.invokeDefault(proxy, method, call.arguments());
      case Ignored ignored when method.getReturnType() == void.class -> null;
      case null, default -> unexpected(method.getName(), method.getReturnType().getName()).to(call);
    };
  }

  Answer unexpected(String method, String returns) {
    return call -> {
      throw Failures.fail("unexpected call of " + className + "." + method);
    };
  }

  @Nullable Body bodyOf(String method) {
    Body exact = bodies.get(method);
    if (exact != null) {
      return exact;
    }
    for (Map.Entry<String, Body> entry : bodies.entrySet()) {
      String name = entry.getKey();
      if (name.endsWith("*") && method.startsWith(name.substring(0, name.length() - 1))) {
        return entry.getValue();
      }
    }
    return null;
  }

  private StandIn define(String methods, Body body) {
    for (String method : methods.split(" ")) {
      if (bodies.put(method, body) != null) {
        throw new IllegalArgumentException(className + "." + method + " is defined twice");
      }
    }
    return this;
  }
}
