package backstack.android.resolve;

import android.os.PatternMatcher;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Random globs, well formed or not, and the texts that {@link PatternMatcher} finds to match. */
public final class RandomPatterns {
  /** {@code matches} is null if Android refuses the pattern. */
  public record Case(int type, String pattern, @Nullable Map<String, Boolean> matches) {}

  private static final String SIMPLE = "a|a|b|.|.|*|.*|.*|\\|\\.|😀";
  private static final String ADVANCED =
      "a|a|b|.|.|*|+|[ab]|[^a]|[a-c]|{2}|{0,1}|{1,}|😀|[|]|^|-|\\|{|}|{2,1}|{-1,1}|{+1}|{,1}";

  private final Choices choices;

  public RandomPatterns(Random random) {
    choices = new Choices(random);
  }

  public Case nextCase() {
    boolean isSimple = choices.oneIn(2);
    int type = isSimple ? PatternMatcher.PATTERN_SIMPLE_GLOB : PatternMatcher.PATTERN_ADVANCED_GLOB;
    String pattern = choices.joined(0, 5, isSimple ? SIMPLE : ADVANCED);
    PatternMatcher matcher;
    try {
      matcher = new PatternMatcher(pattern, type);
    } catch (IllegalArgumentException | IndexOutOfBoundsException refused) {
      return new Case(type, pattern, null);
    }
    Map<String, Boolean> matches = new TreeMap<>();
    for (String text : choices.several(8, 8, () -> textNear(pattern))) {
      matches.put(text, matcher.match(text));
    }
    return new Case(type, pattern, matches);
  }

  /** A text chosen freely would seldom match. */
  private String textNear(String pattern) {
    StringBuilder text = new StringBuilder();
    for (int point : pattern.codePoints().toArray()) {
      String same = Character.toString(point);
      text.append(
          Character.isLetter(point) || choices.oneIn(4)
              ? choices.of(List.of(same, same, same, same + same, ""))
              : choices.of("||||a|a|b|😀"));
    }
    return text.toString();
  }
}
