package backstack.android.resolve;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Random choices, which are the same on every JVM. */
record Choices(Random random) {
  boolean oneIn(int cases) {
    return random.nextInt(cases) == 0;
  }

  int between(int least, int most) {
    return least + random.nextInt(most - least + 1);
  }

  <T> T of(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }

  /** One of the options between the bars. Naming one twice makes it likelier. */
  String of(String options) {
    return of(List.of(options.split("\\|", -1)));
  }

  <T> List<T> several(int least, int most, Supplier<T> item) {
    return Stream.generate(item).limit(between(least, most)).toList();
  }

  String joined(int least, int most, String options) {
    return String.join("", several(least, most, () -> of(options)));
  }
}
