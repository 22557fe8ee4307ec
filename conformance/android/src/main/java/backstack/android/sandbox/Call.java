package backstack.android.sandbox;

import org.jspecify.annotations.Nullable;

/**
 * One call of a stand-in.
 *
 * @param receiver the object called, or the state that its proxy was given; null if static
 */
public record Call(@Nullable Object receiver, @Nullable Object[] arguments) {
  /** What a stand-in does when it is called. */
  public interface Answer {
    @Nullable Object to(Call call) throws Exception;
  }

  /** An {@link Answer} without a result. */
  public interface Effect {
    void of(Call call) throws Exception;
  }

  public <T> T self(Class<T> type) {
    return type.cast(receiver);
  }

  /** The first argument of a type, which stays right where levels add or reorder parameters. */
  public <T> T first(Class<T> type) {
    for (Object argument : arguments) {
      if (type.isInstance(argument)) {
        return type.cast(argument);
      }
    }
    throw Failures.fail("a stand-in was called without a " + type.getName());
  }

  public <T> T at(int index, Class<T> type) {
    return type.cast(arguments[index]);
  }

  public int intAt(int index) {
    return at(index, Number.class).intValue();
  }

  public int lastInt() {
    return intAt(arguments.length - 1);
  }
}
