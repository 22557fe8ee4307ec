package backstack.android.resolve;

import android.content.Intent;
import android.content.IntentFilter;
import android.content.pm.ActivityInfo;
import android.content.pm.ResolveInfo;
import backstack.android.Reflection;
import backstack.android.sandbox.AndroidJar;
import backstack.android.sandbox.StandIns;
import com.android.server.IntentResolver;
import java.util.Comparator;
import java.util.List;

/**
 * Android's {@link IntentResolver} over activities' filters, with the package manager's own order.
 *
 * <p>The package manager's subclass needs installed packages, so this one takes its place.
 */
final class ActivityResolver
    extends IntentResolver<ActivityResolver.Entry, ActivityResolver.Entry> {
  record Entry(int activity, String packageName, IntentFilter filter) {
    int match(Intent intent) {
      return filter.match(
          intent.getAction(),
          intent.getType(),
          intent.getScheme(),
          intent.getData(),
          intent.getCategories(),
          "resolver");
    }

    private ResolveInfo resolveInfo(Intent intent) {
      ResolveInfo info = new ResolveInfo();
      info.activityInfo = new ActivityInfo();
      info.activityInfo.packageName = packageName;
      info.priority = filter.getPriority();
      info.match = match(intent);
      return info;
    }
  }

  private static final boolean TAKES_SNAPSHOT = AndroidJar.API >= 33;

  @SuppressWarnings("unchecked")
  private static final Comparator<ResolveInfo> ORDER =
      (Comparator<ResolveInfo>)
          Reflection.get(
              StandIns.load(
                  AndroidJar.API >= 33
                      ? "com.android.server.pm.resolution.ComponentResolver"
                      : "com.android.server.pm.ComponentResolver"),
              "RESOLVE_PRIORITY_SORTER");

  void add(Entry entry) {
    if (TAKES_SNAPSHOT) {
      Reflection.call(this, "addFilter", null, entry);
    } else {
      Reflection.call(this, "addFilter", entry);
    }
  }

  /** The candidates for a start, best first. */
  List<Entry> query(Intent intent) {
    boolean defaultOnly = true;
    Object found =
        TAKES_SNAPSHOT
            ? Reflection.call(this, "queryIntent", null, intent, intent.getType(), defaultOnly, 0)
            : Reflection.call(this, "queryIntent", intent, intent.getType(), defaultOnly, 0);
    return ((List<?>) found)
        .stream()
            .map(Entry.class::cast)
            .sorted(Comparator.comparing(entry -> entry.resolveInfo(intent), ORDER))
            .toList();
  }

  /**
   * As in the package manager, an activity is listed for the first of its filters that is found.
   */
  @Override
  protected boolean allowFilterResult(Entry entry, List<Entry> found) {
    return found.stream().noneMatch(other -> other.activity == entry.activity);
  }

  @Override
  protected void sortResults(List<Entry> found) {
    // The order depends on the intent, so query sorts.
  }

  @Override
  protected boolean isPackageForFilter(String packageName, Entry entry) {
    return entry.packageName.equals(packageName);
  }

  @Override
  protected Entry[] newArray(int size) {
    return new Entry[size];
  }

  @Override
  protected IntentFilter getIntentFilter(Entry entry) {
    return entry.filter;
  }
}
