package backstack.android.device;

import android.content.ComponentName;
import android.content.Intent;
import android.net.Uri;
import backstack.android.protocol.Request.IntentFields;

/** The intents that requests stand for. */
public final class Intents {
  private Intents() {}

  /** What a tap on an icon sends. */
  public static Intent launcher(ComponentName component) {
    return Intent.makeMainActivity(component)
        .setFlags(Intent.FLAG_ACTIVITY_NEW_TASK | Intent.FLAG_ACTIVITY_RESET_TASK_IF_NEEDED);
  }

  static Intent explicit(Packages packages, IntentFields fields) {
    Intent intent =
        new Intent(fields.action())
            .setComponent(packages.component(fields.activity()))
            .setPackage(fields.packageName())
            .setDataAndType(fields.data() == null ? null : Uri.parse(fields.data()), fields.type())
            .setFlags(fields.flags());
    if (fields.categories() != null) {
      fields.categories().forEach(intent::addCategory);
    }
    return intent;
  }
}
