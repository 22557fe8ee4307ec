package backstack.android.protocol;

import com.google.gson.annotations.SerializedName;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One line of input. Each command reads only the keys that it needs. */
public record Request(
    @SerializedName("do") String command,
    @Nullable List<Declaration> activities,
    boolean recentsTrimming,
    boolean blocksBackgroundStarts,
    @Nullable List<GivenTask> given,
    @Nullable String activity,
    @Nullable Integer user,
    @Nullable Caller from,
    @Nullable List<IntentFields> intents,
    @Nullable Integer requestCode,
    boolean finishCaller,
    @Nullable Integer display,
    int instance,
    int resultCode,
    int task,
    @Nullable String container,
    @Nullable String process,
    @Nullable Until until) {

  /** How far Android runs before the reply. Without it, until nothing more happens. */
  public enum Until {
    /** Only the call itself is made. */
    @SerializedName("returned")
    RETURNED,
    /** Until an app has had lifecycle callbacks. */
    @SerializedName("called")
    CALLED
  }

  /** An activity or an alias, as a manifest declares it. */
  public record Declaration(
      String name,
      @SerializedName("package") @Nullable String packageName,
      @Nullable String launchMode,
      @Nullable String taskAffinity,
      @Nullable String documentLaunchMode,
      boolean noHistory,
      boolean allowTaskReparenting,
      boolean clearTaskOnLaunch,
      boolean finishOnTaskLaunch,
      boolean alwaysRetainTaskState,
      boolean relinquishTaskIdentity,
      boolean excludeFromRecents,
      boolean autoRemoveFromRecents,
      @Nullable Integer maxRecents,
      @Nullable String process,
      @Nullable Boolean enabled,
      @Nullable Boolean exported,
      boolean translucent,
      @Nullable String targetActivity,
      boolean launcher,
      @Nullable Integer targetSdk,
      @Nullable String sharedUserId) {}

  /** A task that exists at the start. */
  public record GivenTask(String root, boolean launcher, List<String> activities) {}

  /** Who starts an activity: an instance, a package's application context, or a task's app. */
  public record Caller(
      @Nullable Integer instance, @Nullable String context, @Nullable Integer task) {}

  /** An explicit intent. */
  public record IntentFields(
      String activity,
      int flags,
      @Nullable String action,
      @Nullable String data,
      @Nullable String type,
      @Nullable List<String> categories,
      @SerializedName("package") @Nullable String packageName) {}
}
