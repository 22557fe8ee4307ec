package backstack.android.resolve;

import static android.os.PatternMatcher.PATTERN_ADVANCED_GLOB;
import static android.os.PatternMatcher.PATTERN_LITERAL;
import static android.os.PatternMatcher.PATTERN_PREFIX;
import static android.os.PatternMatcher.PATTERN_SIMPLE_GLOB;
import static android.os.PatternMatcher.PATTERN_SUFFIX;

import android.content.Intent;
import android.net.Uri;
import backstack.android.resolve.ActivityResolver.Entry;
import backstack.android.resolve.Filter.Authority;
import backstack.android.resolve.Filter.Condition;
import backstack.android.resolve.Filter.Group;
import backstack.android.resolve.Filter.Pattern;
import backstack.android.sandbox.AndroidJar;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Random activities with filters, random intents, and what Android resolves each to. */
public final class RandomIntents {
  public record Case(List<Activity> activities, List<Query> queries) {}

  record Activity(String packageName, List<Filter> filters) {}

  /**
   * An intent and Android's answers.
   *
   * @param passes the filters that it passes, counted through all the activities
   * @param candidates for a start, best first: each an activity's place and a priority
   */
  record Query(Implicit intent, List<Integer> passes, List<List<Integer>> candidates) {}

  record Implicit(
      @Nullable String action,
      List<String> categories,
      @Nullable String data,
      @Nullable String type,
      @Nullable String packageName) {
    Intent toAndroid() {
      Intent intent = new Intent(action).setPackage(packageName);
      categories.forEach(intent::addCategory);
      return intent.setDataAndType(data == null ? null : Uri.parse(data), type);
    }
  }

  private static final int QUERIES = 16;
  private static final String ACTIONS = "view|view|view|view|send|" + Intent.ACTION_PROCESS_TEXT;
  private static final String SCHEMES = "s|s|s|s|S|content|file|";
  private static final String TYPES = "a/b|a/b|a/c|a/*|d/b|*/*|*/b|A/b|a/b/*";
  private static final String HOSTS = "h|h|h|H|x.h|é|É|İ|i|ς|Σ|xΣ|[::1]|";
  private static final String PATHS =
      "|/|/a|/a|/a|/ab|/a/b|/é|/%C3%A9|/%61|/%|/%z|/%C3|\\a|/😀|/a:";
  private static final String QUERY_STRINGS =
      "||?|?a|?a=1|?b&a=1|?b;a=1|?a;b&|?a%26b|?&a|?&|?b&c;a";

  private final Choices choices;

  public RandomIntents(Random random) {
    choices = new Choices(random);
  }

  public Case nextCase() {
    // Filters of one kind compete for the same intents.
    boolean hasSchemes = !choices.oneIn(3);
    boolean hasTypes = choices.oneIn(2);
    Supplier<Filter> filter =
        () -> filter(hasSchemes != choices.oneIn(6), hasTypes != choices.oneIn(6));
    List<Activity> activities =
        choices.several(2, 4, () -> new Activity(choices.of("p|q"), choices.several(1, 2, filter)));

    ActivityResolver resolver = new ActivityResolver();
    List<Entry> entries = new ArrayList<>();
    List<Filter> filters = new ArrayList<>();
    for (int place = 0; place < activities.size(); place++) {
      Activity activity = activities.get(place);
      for (Filter declared : activity.filters) {
        filters.add(declared);
        entries.add(new Entry(place, activity.packageName, declared.toAndroid()));
      }
    }
    entries.forEach(resolver::add);
    Supplier<Query> query = () -> ask(resolver, entries, intentNear(choices.of(filters)));
    return new Case(activities, choices.several(QUERIES, QUERIES, query));
  }

  private static Query ask(ActivityResolver resolver, List<Entry> entries, Implicit implicit) {
    Intent intent = implicit.toAndroid();
    return new Query(
        implicit,
        IntStream.range(0, entries.size())
            .filter(place -> entries.get(place).match(intent) >= 0)
            .boxed()
            .toList(),
        resolver.query(intent).stream()
            .map(entry -> List.of(entry.activity(), entry.filter().getPriority()))
            .toList());
  }

  private Filter filter(boolean hasSchemes, boolean hasTypes) {
    List<String> categories = new ArrayList<>(sometimes(3, () -> choices.of("c|d")));
    if (!choices.oneIn(10)) {
      categories.add(Intent.CATEGORY_DEFAULT);
    }
    return new Filter(
        choices.several(1, 2, () -> choices.of(ACTIONS)),
        categories,
        hasSchemes ? choices.several(1, 2, () -> choices.of(SCHEMES)) : List.of(),
        sometimes(6, () -> pattern("//h|//h/a|a|/a|")),
        sometimes(hasSchemes ? 2 : 8, this::authority),
        sometimes(3, () -> pattern("/a|/a|/|/é|b|/\uFFFD|")),
        AndroidJar.API >= 35 ? sometimes(3, this::group) : List.of(),
        hasTypes ? choices.several(1, 2, () -> choices.of(TYPES)) : List.of(),
        choices.oneIn(3) ? choices.between(-1, 1) : 0);
  }

  private Authority authority() {
    String host = choices.oneIn(3) ? choices.of("*|*|*.h|*h|*Σ") : choices.of(HOSTS);
    return new Authority(host, choices.oneIn(4) ? choices.of(List.of(80, 80, 0)) : null);
  }

  private Group group() {
    Supplier<Condition> condition =
        () -> {
          int part = choices.between(0, 2);
          return new Condition(part, pattern(part == 0 ? "/a|/|" : "a|a|a=1|b|"));
        };
    return new Group(!choices.oneIn(3), choices.several(choices.oneIn(8) ? 0 : 1, 2, condition));
  }

  private Pattern pattern(String texts) {
    String text = choices.of(texts);
    return choices.of(
        List.of(
            new Pattern(PATTERN_LITERAL, text),
            new Pattern(PATTERN_PREFIX, text),
            new Pattern(PATTERN_SUFFIX, text),
            new Pattern(PATTERN_SIMPLE_GLOB, text + choices.of(".*|.|.*b")),
            new Pattern(PATTERN_ADVANCED_GLOB, text + choices.of("[a-b/]*|.+|.{0,1}"))));
  }

  /** An intent chosen freely would seldom match. */
  private Implicit intentNear(Filter filter) {
    boolean hasData = filter.schemes().isEmpty() ? choices.oneIn(4) : !choices.oneIn(10);
    boolean hasType = filter.types().isEmpty() == choices.oneIn(10);
    String oddType = choices.of(TYPES + "|*/*|a|*|a/|/b|/*|a/b/c|");
    return new Implicit(
        choices.oneIn(5) ? null : usually(filter.actions(), choices.of(ACTIONS)),
        sometimes(5, () -> usually(filter.categories(), "c")),
        hasData ? uriNear(filter) : null,
        hasType ? choices.oneIn(2) ? oddType : usually(filter.types(), oddType) : null,
        choices.oneIn(8) ? choices.of("p|q") : null);
  }

  private String uriNear(Filter filter) {
    if (choices.oneIn(10)) {
      return choices.joined(0, 6, "s|s:|:|/|//|h|a|?|#|@|\\|%|80");
    }
    List<String> hosts =
        filter.authorities().stream().map(it -> it.host().replace("*", choices.of("|x"))).toList();
    String authority =
        "//"
            + (choices.oneIn(8) ? choices.of("u@|u:1@|u@v@") : "")
            + usually(hosts, choices.of(HOSTS + "|%68"))
            + (choices.oneIn(3) ? choices.of(":80|:80|:080|:0|:|:x|:%380|:4294967376") : "");
    return (choices.oneIn(12) ? "" : usually(filter.schemes(), choices.of(SCHEMES)) + ":")
        + (choices.oneIn(8) ? choices.of("|a") : authority)
        + choices.of(PATHS)
        + choices.of(QUERY_STRINGS)
        + choices.of("|||#|#a|#%61|#b?a");
  }

  private String usually(List<String> options, String otherwise) {
    return options.isEmpty() || choices.oneIn(8) ? otherwise : choices.of(options);
  }

  private <T> List<T> sometimes(int oneIn, Supplier<T> item) {
    return choices.oneIn(oneIn) ? choices.several(1, 2, item) : List.of();
  }
}
