package backstack.android.resolve;

import android.content.IntentFilter;
import android.os.PatternMatcher;
import backstack.android.Reflection;
import backstack.android.sandbox.Failures;
import backstack.android.sandbox.StandIns;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An {@code <intent-filter>} as it is recorded. */
record Filter(
    List<String> actions,
    List<String> categories,
    List<String> schemes,
    List<Pattern> parts,
    List<Authority> authorities,
    List<Pattern> paths,
    List<Group> groups,
    List<String> types,
    int priority) {

  /** {@code type} is one of {@link PatternMatcher}'s. */
  record Pattern(int type, String pattern) {}

  record Authority(String host, @Nullable Integer port) {}

  /** A {@code UriRelativeFilterGroup}. */
  record Group(boolean allows, List<Condition> conditions) {}

  /** A {@code UriRelativeFilter}, with its numbers for the path, the query and the fragment. */
  record Condition(int part, Pattern pattern) {}

  IntentFilter toAndroid() {
    IntentFilter filter = new IntentFilter();
    actions.forEach(filter::addAction);
    categories.forEach(filter::addCategory);
    schemes.forEach(filter::addDataScheme);
    parts.forEach(part -> filter.addDataSchemeSpecificPart(part.pattern, part.type));
    authorities.forEach(
        it -> filter.addDataAuthority(it.host, it.port == null ? null : "" + it.port));
    paths.forEach(path -> filter.addDataPath(path.pattern, path.type));
    groups.forEach(group -> Reflection.call(filter, "addUriRelativeFilterGroup", toAndroid(group)));
    for (String type : types) {
      try {
        filter.addDataType(type);
      } catch (IntentFilter.MalformedMimeTypeException e) {
        throw Failures.fail("Android refuses the type " + type, e);
      }
    }
    filter.setPriority(priority);
    return filter;
  }

  private static Object toAndroid(Group group) {
    Object made = construct("UriRelativeFilterGroup", group.allows ? 0 : 1);
    for (Condition it : group.conditions) {
      Object condition =
          construct("UriRelativeFilter", it.part, it.pattern.type, it.pattern.pattern);
      Reflection.call(made, "addUriRelativeFilter", condition);
    }
    return made;
  }

  /** By the public constructor, as these classes have others with as many parameters. */
  private static Object construct(String name, Object... arguments) {
    Class<?>[] types = {int.class, int.class, String.class};
    try {
      return StandIns.load("android.content." + name)
          .getConstructor(Arrays.copyOf(types, arguments.length))
          .newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw Failures.fail("cannot construct a " + name, e);
    }
  }
}
