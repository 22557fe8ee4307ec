package backstack.android.parcel;

import static backstack.android.parcel.Filler.binder;
import static backstack.android.parcel.Filler.filled;

import android.content.ClipData;
import android.content.ComponentName;
import android.content.Intent;
import android.content.pm.ActivityInfo;
import android.content.pm.ApplicationInfo;
import android.net.Uri;
import android.os.Bundle;
import android.os.IBinder;
import android.os.Parcel;
import android.os.Parcelable;
import android.os.PersistableBundle;
import android.text.ParcelableSpan;
import android.text.SpannableString;
import android.text.TextUtils;
import android.util.Size;
import android.util.SparseArray;
import backstack.android.Reflection;
import backstack.android.sandbox.AndroidJar;
import backstack.android.sandbox.Failures;
import backstack.android.sandbox.StandIns;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Values as this level's own {@code writeToParcel} writes them. */
public final class Samples {
  public record Sample(String name, List<Integer> binders, String hex) {}

  /** By their ids in {@link TextUtils}, from 1. */
  private static final String SPANS =
      """
      AlignmentSpan$Standard ForegroundColorSpan RelativeSizeSpan ScaleXSpan StrikethroughSpan
      UnderlineSpan StyleSpan BulletSpan QuoteSpan LeadingMarginSpan$Standard URLSpan
      BackgroundColorSpan TypefaceSpan SuperscriptSpan SubscriptSpan AbsoluteSizeSpan
      TextAppearanceSpan Annotation SuggestionSpan SpellCheckSpan SuggestionRangeSpan EasyEditSpan
      LocaleSpan TtsSpan AccessibilityClickableSpan AccessibilityURLSpan LineBackgroundSpan$Standard
      LineHeightSpan$Standard AccessibilityReplacementSpan LineBreakConfigSpan NoWritingToolsSpan
      """;

  /** The classes that the decoder passes over without a length. */
  private static final String PARCELABLES =
      """
      accounts.Account app.PendingIntent content.ComponentName content.IntentSender
      content.pm.VersionedPackage graphics.Point graphics.PointF graphics.Rect graphics.RectF
      os.LocaleList os.Messenger os.ParcelUuid os.PersistableBundle os.ResultReceiver os.UserHandle
      util.SizeF
      """;

  private Samples() {}

  public static List<Sample> all() {
    return List.of(
        sample("values", values()),
        sample("newer-values", newerValues()),
        sample("intent-holders", intentHolders()),
        sample("built-uris", builtUris()),
        sample("spans", spans()),
        sample("parcelables", parcelables()),
        sample("filled-intent", filledIntent()),
        sample("filled-activity", filledActivity()),
        sample("inheriting-activity", inheritingActivity()),
        sample("alias", alias()),
        sample("proxy-extras", proxyExtras()));
  }

  private static Sample sample(String name, Parcelable value) {
    Parcel parcel = Parcel.obtain();
    value.writeToParcel(parcel, 0);
    NativeParcel written = NativeParcel.of(parcel);
    return new Sample(name, written.binders(), written.hex());
  }

  /** Each value under its place in the list, whatever its type. */
  private static Bundle numbered(Object... values) {
    Bundle bundle = new Bundle();
    for (int index = 0; index < values.length; index++) {
      Reflection.call(Reflection.get(bundle, "mMap"), "put", "" + index, values[index]);
    }
    return bundle;
  }

  private static Bundle values() {
    SparseArray<Object> sparse = new SparseArray<>();
    sparse.put(40, 2);
    return numbered(
        null,
        "é😀",
        -7,
        Map.of(5, "v"),
        Bundle.forPair("a", "b"),
        new Bundle(),
        Uri.parse("a:b"),
        (short) -2,
        1L << 33,
        1.5f,
        1.5,
        true,
        new StringBuilder("é😀"),
        List.of(false),
        sparse,
        new byte[] {1, 2, 3},
        new String[] {null, ""},
        binder(IBinder.class),
        new Parcelable[] {null, Bundle.forPair("a", "b")},
        new Object[] {3},
        new int[] {8, 9},
        new long[] {-1},
        (byte) -128,
        new boolean[] {false, true},
        new CharSequence[] {null},
        PersistableBundle.forPair("a", "b"),
        new Size(3, 4),
        new double[] {1.5});
  }

  /** Before API 33 these go as Serializables. */
  private static Bundle newerValues() {
    return numbered('A', new short[] {-3}, new char[] {'A'}, new float[] {1.5f});
  }

  /** From API 36 a Bundle notes whether an intent was put in, by some of these ways. */
  private static Bundle intentHolders() {
    Bundle[] holders = Stream.generate(Bundle::new).limit(5).toArray(Bundle[]::new);
    holders[0].putParcelable("k", new Intent());
    holders[1].putParcelableArray("k", new Intent[] {new Intent()});
    holders[2].putParcelableArrayList("k", new ArrayList<>(List.of(new Intent())));
    holders[3].putBundle("k", holders[0]);
    holders[4].putParcelable("k", new Intent());
    holders[4].putInt("k", 1);
    return numbered((Object[]) holders);
  }

  /** Each twice: with a length of its own, if the level gives one, and among an intent's fields. */
  private static Bundle builtUris() {
    return numbered(
        Stream.of(
                new Uri.Builder()
                    .scheme("https")
                    .encodedAuthority("a.b:80")
                    .path("é/ x")
                    .appendQueryParameter("q", " ")
                    .build(),
                new Uri.Builder().path("relative").build(),
                Uri.fromParts("tel", "+1/2", "#"))
            .flatMap(uri -> Stream.of(uri, new Intent().setDataAndType(uri, "a/b")))
            .toArray());
  }

  private static Bundle spans() {
    String[] names = SPANS.split("\\s");
    int last = (Integer) Reflection.get(TextUtils.class, "LAST_SPAN");
    SpannableString text = new SpannableString("styled");
    for (int id = 1; id <= last; id++) {
      String name = names[id - 1];
      String folder = name.equals("Annotation") ? "android.text." : "android.text.style.";
      ParcelableSpan span = (ParcelableSpan) filled(StandIns.load(folder + name));
      if (span.getSpanTypeIdInternal() != id) {
        throw Failures.fail(name + " is not span " + id);
      }
      text.setSpan(span, 0, 1, 0);
    }
    return numbered(text, "after");
  }

  private static Bundle parcelables() {
    Parcelable[] items =
        Stream.of(PARCELABLES.split("\\s"))
            .map(
                name ->
                    name.equals("os.PersistableBundle")
                        ? PersistableBundle.forPair("a", "b")
                        : (Parcelable) filled(StandIns.load("android." + name)))
            .toArray(Parcelable[]::new);
    return numbered(items, "after");
  }

  private static Intent filledIntent() {
    Intent intent = filled(Intent.class);
    // Each would repeat all of the above.
    Reflection.set(intent, "mSelector", new Intent("selector"));
    Reflection.set(intent.getClipData().getItemAt(0), "mIntent", new Intent("item"));
    if (AndroidJar.API >= 33) {
      Reflection.set(intent, "mOriginalIntent", new Intent("original"));
    }
    return intent;
  }

  /** From API 37 it leaves out what it shares with its application, which here is nothing. */
  private static ActivityInfo filledActivity() {
    ActivityInfo info = inheritingActivity();
    ApplicationInfo application = info.applicationInfo;
    application.packageName = "applicationInfo.packageName";
    application.processName = "applicationInfo.processName";
    application.labelRes = "applicationInfo.labelRes".hashCode();
    application.icon = "applicationInfo.icon".hashCode();
    application.logo = "applicationInfo.logo".hashCode();
    application.banner = "applicationInfo.banner".hashCode();
    application.metaData = new Bundle(info.metaData);
    application.nonLocalizedLabel = info.nonLocalizedLabel = "nonLocalizedLabel";
    return info;
  }

  private static ActivityInfo inheritingActivity() {
    ActivityInfo info = filled(ActivityInfo.class);
    info.launchMode = ActivityInfo.LAUNCH_SINGLE_TASK;
    info.documentLaunchMode = ActivityInfo.DOCUMENT_LAUNCH_ALWAYS;
    info.applicationInfo.nonLocalizedLabel = info.nonLocalizedLabel = null;
    info.applicationInfo.metaData = info.metaData;
    return info;
  }

  /** An exported activity with the manifest's defaults. */
  static ActivityInfo freshActivity() {
    ApplicationInfo application = new ApplicationInfo();
    application.packageName = application.processName = application.taskAffinity = "p";
    application.targetSdkVersion = 36;
    if (AndroidJar.API >= 33) {
      Reflection.set(application, "createTimestamp", 0L);
    }
    ActivityInfo info = new ActivityInfo();
    info.applicationInfo = application;
    info.packageName = info.processName = info.taskAffinity = "p";
    info.name = "p.A";
    info.exported = true;
    return info;
  }

  private static ActivityInfo alias() {
    ActivityInfo info = freshActivity();
    info.targetActivity = info.name;
    info.name = "p.B";
    info.launchMode = ActivityInfo.LAUNCH_SINGLE_INSTANCE_PER_TASK;
    info.documentLaunchMode = ActivityInfo.DOCUMENT_LAUNCH_NEVER;
    info.taskAffinity = "p:x";
    info.processName = "p:y";
    info.flags = ActivityInfo.FLAG_NO_HISTORY;
    info.enabled = false;
    info.theme = android.R.style.Theme_Translucent;
    info.applicationInfo.uid = 10123;
    info.applicationInfo.targetSdkVersion = 27;
    return info;
  }

  private static Bundle proxyExtras() {
    ClipData.Item item = new ClipData.Item("text", "html", new Intent(), Uri.parse("c://a"));
    Intent target =
        new Intent("go")
            .setComponent(new ComponentName("p", "p.A"))
            .setDataAndType(Uri.parse("s://h/p"), "a/b")
            .setIdentifier("id")
            .addCategory("d")
            .addCategory("c")
            .addFlags(Intent.FLAG_ACTIVITY_NEW_TASK)
            .putExtra("page", 3)
            .putExtra("next", new Intent().setPackage("q"));
    target.setSelector(new Intent("selector"));
    target.setClipData(new ClipData("label", new String[] {"a/b"}, item));
    Bundle record = new Bundle();
    record.putBinder("binder", binder(IBinder.class));
    return new Intent()
        .putExtra("_B_|_user_id_", 2)
        .putExtra("_B_|_activity_info_", freshActivity())
        .putExtra("_B_|_target_", target)
        .putExtra("_B_|_activity_record_v_", record)
        .getExtras();
  }
}
